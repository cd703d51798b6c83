package presolve

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

var infinity = math.Inf(1)

// rowStage removes redundant linking rows, turns a singleton row into its variable's upper
// bound, and fixes the loose columns that are left in no row.
type rowStage struct {
	from        *form.Form
	rows, loose []int32 // those kept
	caps        []rowCap
	upper       []float64 // of the loose columns, with their caps
	slacks      []slackOf // of the rows removed
}

// A slackOf is the slack of a removed row, which postsolve recomputes.
type slackOf struct {
	row, column int32
	entry       float64
}

// A rowCap is a row that became a variable's upper bound.
type rowCap struct {
	row, block, arc int32 // block -1 is the loose columns
	entry           float64
}

// A rowActivity describes the entries of one row, but for its slack.
type rowActivity struct {
	count       int
	block, arc  int32   // the last of them; block -1 is the loose columns
	entry       float64 // its entry in the row
	low, high   float64 // the least and greatest activity
	slackColumn int32
	slack       float64 // the entry of the row's slack: a costless column with no bound and no other entry
}

// reduceRows reports whether it has fixed a loose column at 0, which may free more rows.
func (r *Reduction) reduceRows(runner sparse.Runner) (fixed bool) {
	f := r.Form
	s, g := &rowStage{from: f, upper: slices.Clone(f.Loose.Upper)}, &form.Form{Blocks: slices.Clone(f.Blocks), Offset: f.Offset}
	renamed := slices.Repeat([]int32{-1}, len(f.RHS))
	g.Loose, g.RHS = form.NewColumns(nil, len(f.Loose.Link)), make([]float64, 0, len(f.RHS))
	s.rows, s.loose = make([]int32, 0, len(f.RHS)), make([]int32, 0, len(f.Loose.Link))
	own := make([]bool, len(f.Blocks)) // g has its own copy of the block's bounds
	for i, row := range surveyRows(f, runner) {
		rhs := f.RHS[i]
		switch {
		case row.count == 0, row.slack > 0 && row.high <= rhs, row.slack < 0 && row.low >= rhs: // redundant
		case row.count == 1 && row.slack*row.entry > 0:
			upper := s.upper
			if row.block >= 0 {
				b := &g.Blocks[row.block]
				if !own[row.block] {
					own[row.block] = true
					b.Upper = slices.Clone(b.Upper)
				}
				upper = b.Upper
			}
			if bound := max(0, rhs/row.entry); bound < upper[row.arc] {
				upper[row.arc] = bound
				s.caps = append(s.caps, rowCap{int32(i), row.block, row.arc, row.entry})
			}
		default:
			renamed[i] = int32(len(s.rows))
			s.rows = append(s.rows, int32(i))
			g.RHS = append(g.RHS, rhs)
		}
		if renamed[i] < 0 && row.slack != 0 {
			s.slacks = append(s.slacks, slackOf{int32(i), row.slackColumn, row.slack})
		}
	}
	table := form.NewLinkTable(len(s.rows))
	link := table.Import(f.Links, renamed)
	g.Links = table.Links
	for j, old := range f.Loose.Link {
		cost, upper := f.Loose.Cost[j], s.upper[j]
		if link[old+1] < 0 {
			g.Offset += cost * bestValue(cost, upper)
		} else if upper > 0 {
			g.Loose.Add(link[old+1], cost, upper)
			s.loose = append(s.loose, int32(j))
		} else {
			fixed = fixed || f.Loose.Upper[j] > 0
		}
	}
	if len(s.rows) == len(f.RHS) && len(s.loose) == len(f.Loose.Link) {
		return false
	}
	runner.Run(len(g.Blocks), func(_, k int) {
		b := &g.Blocks[k]
		b.Link = make([]int32, len(b.Link))
		for a, old := range f.Blocks[k].Link {
			b.Link[a] = link[old+1]
		}
	})
	r.Form = g
	r.stages = append(r.stages, s)
	return fixed
}

// A linkUsage describes the variables that have one link, and are not fixed at 0.
type linkUsage struct {
	count      int
	block, arc int32   // the last of them; block -1 is the loose columns
	high       float64 // the sum of their bounds
}

func (u *linkUsage) note(block, arc int, upper float64) {
	if upper > 0 {
		u.count, u.high, u.block, u.arc = u.count+1, u.high+upper, int32(block), int32(arc)
	}
}

// surveyLinks returns each link's usage by the arcs. Stripes of the blocks are surveyed side by side.
func surveyLinks(f *form.Form, runner sparse.Runner) []linkUsage {
	const arcsPerLink = 8 // in a stripe, at least, so that joining the stripes costs little
	first, arcs := []int{0}, 0
	for k := range f.Blocks {
		if arcs >= max(chunk.Size, arcsPerLink*f.Links.Cols) {
			first, arcs = append(first, k), 0
		}
		arcs += len(f.Blocks[k].Link)
	}
	stripes := make([][]linkUsage, len(first))
	first = append(first, len(f.Blocks))
	runner.Run(len(stripes), func(_, i int) {
		links := make([]linkUsage, f.Links.Cols)
		for k := first[i]; k < first[i+1]; k++ {
			b := &f.Blocks[k]
			for a, link := range b.Link {
				if link >= 0 {
					links[link].note(k, a, b.Upper[a])
				}
			}
		}
		stripes[i] = links
	})
	for _, stripe := range stripes[1:] {
		for link, u := range stripe {
			if all := &stripes[0][link]; u.count > 0 {
				*all = linkUsage{all.count + u.count, u.block, u.arc, all.high + u.high}
			}
		}
	}
	return stripes[0]
}

func surveyRows(f *form.Form, runner sparse.Runner) []rowActivity {
	links, rows := surveyLinks(f, runner), make([]rowActivity, len(f.RHS))
	for j, link := range f.Loose.Link {
		if link >= 0 && f.Loose.Cost[j] == 0 && f.Loose.Upper[j] == infinity {
			if index, values := f.Links.Col(int(link)); len(index) == 1 && rows[index[0]].slack == 0 {
				rows[index[0]].slack, rows[index[0]].slackColumn = values[0], int32(j)
				continue
			}
		}
		if link >= 0 {
			links[link].note(-1, j, f.Loose.Upper[j])
		}
	}
	for link, l := range links {
		if l.count == 0 {
			continue
		}
		index, values := f.Links.Col(link)
		for p, i := range index {
			row := &rows[i]
			row.count += l.count
			row.block, row.arc, row.entry = l.block, l.arc, values[p]
			row.low, row.high = row.low+min(0, values[p]*l.high), row.high+max(0, values[p]*l.high)
		}
	}
	return rows
}

func (s *rowStage) restore(v *form.Values) *form.Values {
	f := s.from
	loose := make([]float64, len(f.Loose.Link))
	for j := range loose {
		loose[j] = bestValue(f.Loose.Cost[j], s.upper[j])
	}
	for k, j := range s.loose {
		loose[j] = v.Loose[k]
	}
	v.Loose = loose
	v.Dual = scatter(v.Dual, s.rows, len(f.RHS))
	if len(s.slacks) > 0 {
		left := f.Unmet(v)
		for _, slack := range s.slacks {
			loose[slack.column] = max(0, left[slack.row]/slack.entry)
		}
	}
	// A variable's negative reduced cost becomes the dual of its last cap, which is the tightest.
	for _, c := range slices.Backward(s.caps) {
		columns, drop := &f.Loose, 0.0
		if c.block >= 0 {
			b, y := &f.Blocks[c.block], v.Potential[c.block]
			columns, drop = &b.Columns, y[b.Tail[c.arc]]-y[b.Head[c.arc]]
		}
		reduced := columns.Cost[c.arc] - drop
		rows, values := f.Links.Col(int(columns.Link[c.arc]))
		for p, i := range rows {
			reduced -= values[p] * v.Dual[i]
		}
		v.Dual[c.row] = min(reduced, 0) / c.entry
	}
	return v
}

func (s *rowStage) restrict(v *form.Values) *form.Values {
	v.Loose, v.Dual = gather(v.Loose, s.loose), gather(v.Dual, s.rows)
	return v
}
