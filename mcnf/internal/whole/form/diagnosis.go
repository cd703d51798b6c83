package form

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/kernels"
)

// linkPenalty is the cost of missing a linking row. It is above that of leaving
// a unit undelivered, which is 1, so that capacities bind and get prices.
const linkPenalty = 2

// Elastic returns the elastic (phase 1) problem, which minimises the violation of f's rows.
// It always has an optimum. If that is 0, its values are feasible for f; if not, its duals
// are a Farkas certificate. Its nodes and variables are f's and then some more: each block
// gets a hub, through which a unit goes undelivered at a cost of 1.
func (f *Form) Elastic() *Form {
	table := NewLinkTable(len(f.RHS))
	table.Import(f.Links, nil) // keeps the numbers, since the links are distinct
	e := &Form{Loose: withoutCosts(f.Loose), RHS: f.RHS}
	for i := range int32(len(f.RHS)) {
		e.Loose.Add(i, linkPenalty, math.Inf(1))
		e.Loose.Add(table.Sum(-1, i, -1), linkPenalty, math.Inf(1))
	}
	e.Links = table.Links
	hubLabel := int32(0)
	for _, b := range f.Blocks {
		for _, label := range b.Label {
			hubLabel = max(hubLabel, label+1)
		}
	}
	for _, b := range f.Blocks {
		hub := int32(len(b.Supply))
		c := Block{Label: append(slices.Clone(b.Label), hubLabel), Supply: append(slices.Clone(b.Supply), 0),
			Tail: slices.Clone(b.Tail), Head: slices.Clone(b.Head), Columns: withoutCosts(b.Columns)}
		for v, s := range b.Supply {
			c.Supply[hub] -= s
			if s > 0 {
				c.AddArc(int32(v), hub, -1, 0.5, math.Inf(1))
			} else if s < 0 {
				c.AddArc(hub, int32(v), -1, 0.5, math.Inf(1))
			}
		}
		e.Blocks = append(e.Blocks, c)
	}
	return e
}

// withoutCosts copies columns without their costs.
func withoutCosts(c Columns) Columns {
	return Columns{slices.Clone(c.Link), make([]float64, len(c.Cost)), slices.Clone(c.Upper)}
}

// Recession returns the problem of finding the cheapest direction of recession of f, with
// at most 1 in each variable. A negative optimum is an unbounded ray.
func (f *Form) Recession() *Form {
	recession := func(c Columns) Columns {
		upper := make([]float64, len(c.Upper))
		for j, u := range c.Upper {
			if math.IsInf(u, 1) {
				upper[j] = 1
			}
		}
		return Columns{c.Link, c.Cost, upper}
	}
	d := &Form{Loose: recession(f.Loose), Links: f.Links, RHS: make([]float64, len(f.RHS))}
	for _, b := range f.Blocks {
		b.Supply, b.Columns = make([]float64, len(b.Supply)), recession(b.Columns)
		d.Blocks = append(d.Blocks, b)
	}
	return d
}

// MayDescend reports whether some variable has a negative cost and no upper bound,
// as every ray needs.
func (f *Form) MayDescend() bool {
	for k := range len(f.Blocks) + 1 {
		c := f.ColumnsOf(k)
		for j, cost := range c.Cost {
			if cost < 0 && math.IsInf(c.Upper[j], 1) {
				return true
			}
		}
	}
	return false
}

// Keeping returns f without its costs, and with only the given linking rows, which ascend.
func (f *Form) Keeping(rows []int) *Form {
	g, renamed := new(Form), slices.Repeat([]int32{-1}, len(f.RHS))
	for k, i := range rows {
		renamed[i], g.RHS = int32(k), append(g.RHS, f.RHS[i])
	}
	table := NewLinkTable(len(rows))
	link := table.Import(f.Links, renamed)
	g.Links, g.Blocks, g.Loose = table.Links, slices.Clone(f.Blocks), f.Loose
	for k := range len(g.Blocks) + 1 {
		c := g.ColumnsOf(k)
		*c = withoutCosts(*c)
		for j, old := range c.Link {
			c.Link[j] = link[old+1]
		}
	}
	return g
}

// Minimax returns the problem of minimising the largest violation of some linking rows, in
// units of 1/dual[i] for row i, where dual is from a certificate. The other linking rows
// are left out. Its duals are a certificate too, but on a vertex of the set of those, and so
// on few rows (Gleeson and Ryan, 1990). The elastic problem's spread over every conflict.
func (f *Form) Minimax(rows []int, dual []float64) *Form {
	g, table := f.Keeping(rows), NewLinkTable(len(rows))
	table.Import(g.Links, nil) // keeps the numbers, since the links are distinct
	units, random := make([]float64, len(rows)), rand.New(rand.NewPCG(1, 1))
	for k, i := range rows {
		units[k] = (1 + random.Float64()) / dual[i] // at random, so that no two vertices tie
		g.Loose.Add(table.Sum(-1, int32(k), -math.Copysign(1, dual[i])), 0, math.Inf(1))
	}
	g.Loose.Add(table.Find(scratch.Identity(nil, len(rows)), units), 1, math.Inf(1))
	g.Links = table.Links
	return g
}

// HeavyRows returns the linking rows whose largest term under the duals is over a share of the largest of all.
func (f *Form) HeavyRows(dual []float64, share float64) (rows []int) {
	terms := make([]float64, len(dual))
	for p, i := range f.Links.Index {
		terms[i] = max(terms[i], math.Abs(dual[i]*f.Links.Value[p]))
	}
	floor := share * kernels.MaxAbs(terms)
	for i, term := range terms {
		if term > floor {
			rows = append(rows, i)
		}
	}
	return rows
}
