package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A variable is a column of the form that has been taken in, or an artificial one.
// Every other column is at 0.
//
// An artificial variable is fixed at 0 and fills a gap in the basis: it ties a tree
// to the ground, or is the unit column of a row. Its cost is the dual that was given
// for its node or row, so the basis keeps those duals wherever it leaves them open.
type variable struct {
	x, lower, upper, cost float64
	noise                 float64 // how far rounding error may have moved x
	tail, head, link      int32   // both ends of a loose column are the ground
	block, column         int32   // the block after the last is the loose columns; -1 is an artificial column
	place                 int32   // its position in the matrix, or one of the two below
}

const (
	inForest = -1 - iota
	outside
)

func (v *variable) between() bool { return v.lower < v.x && v.x < v.upper }

// simplex is a basis and its point.
type simplex struct {
	Settings
	ctx   context.Context
	form  *form.Form
	given *form.Values // NaN marks the primal values of the columns that are taken in
	vars  []variable
	start []int32 // of each block's first variables, and the loose ones; those taken in later follow
	forest
	matrix
	direction direction
	duals     duals
	balance   []sum // scratch, by node

	work, pass, limit     int // pass is the work of going over the form once
	steps, pushes, pivots int
	standstill            int // the pivots since the point last moved
}

// leastPass lets small forms, where time is no object, take many passes.
const leastPass = 20_000

func newSimplex(ctx context.Context, f *form.Form, v *form.Values, settings Settings) *simplex {
	s := &simplex{Settings: settings, ctx: ctx, form: f, given: v}
	nodes, arcs := f.Size()
	s.pass = nodes + arcs + len(f.Loose.Link) + len(f.Links.Index)
	s.allow(s.Effort)
	s.forest, s.matrix = newForest(f), newMatrix(f, s.Runner.Workers())

	blocks := len(f.Blocks)
	start := make([]int32, blocks+2)
	s.Runner.Run(blocks+1, func(_, k int) {
		var count int32
		s.eachInUse(k, func(int, bool) { count++ })
		start[k+1] = count
	})
	for k := range blocks + 1 {
		start[k+1] += start[k]
	}
	s.start, s.vars = start, make([]variable, int(start[blocks+1])*9/8+len(f.RHS)/8)[:start[blocks+1]]
	load := func(k int) {
		next := start[k]
		s.eachInUse(k, func(j int, twin bool) {
			s.takeIn(&s.vars[next], k, j, twin)
			next++
		})
	}
	load(blocks)
	binding, planters := s.bindingLinks(s.vars[start[blocks]:]), make([]planter, s.Runner.Workers())
	s.Runner.Run(blocks, func(worker, k int) {
		load(k)
		planters[worker].plant(s, k, start[k], start[k+1], binding)
	})
	return s
}

// columns returns a block's columns, or the loose ones, and their given values.
func (s *simplex) columns(k int) (*form.Columns, []float64) {
	if k == len(s.form.Blocks) {
		return &s.form.Loose, s.given.Loose
	}
	return &s.form.Blocks[k].Columns, s.given.Flow[k]
}

// eachInUse visits the columns that are not at 0, and the first of each pair of twins.
func (s *simplex) eachInUse(k int, visit func(j int, twin bool)) {
	c, x := s.columns(k)
	for j := 0; j < len(c.Cost); j++ {
		if s.Twins && j+1 < len(c.Cost) && c.Cost[j] == -c.Cost[j+1] && s.opposite(k, j) {
			visit(j, true)
			j++
		} else if x[j] > 0 {
			visit(j, false)
		}
	}
}

// opposite reports whether a column's entries are the negatives of the next one's,
// and both can move.
func (s *simplex) opposite(k, j int) bool {
	c, _ := s.columns(k)
	if k < len(s.form.Blocks) {
		if b := &s.form.Blocks[k]; b.Tail[j] != b.Head[j+1] || b.Head[j] != b.Tail[j+1] {
			return false
		}
	}
	rows, values := s.entries(c.Link[j])
	otherRows, otherValues := s.entries(c.Link[j+1])
	return c.Upper[j] > 0 && c.Upper[j+1] > 0 && slices.Equal(rows, otherRows) &&
		slices.EqualFunc(values, otherValues, func(a, b float64) bool { return a == -b })
}

func (s *simplex) entries(link int32) (rows []int32, values []float64) {
	if link < 0 {
		return nil, nil
	}
	return s.form.Links.Col(int(link))
}

// takeIn makes v the variable for a column, and marks the column.
func (s *simplex) takeIn(v *variable, k, j int, twin bool) {
	c, x := s.columns(k)
	v.x, v.lower, v.upper, v.cost, v.noise = x[j], 0, c.Upper[j], c.Cost[j], 0
	v.tail, v.head, v.link, v.block, v.column, v.place = s.ground, s.ground, c.Link[j], int32(k), int32(j), outside
	if k < len(s.form.Blocks) {
		v.tail, v.head = s.first[k]+s.form.Blocks[k].Tail[j], s.first[k]+s.form.Blocks[k].Head[j]
	}
	if x[j] = math.NaN(); twin {
		v.x, v.lower, x[j+1] = v.x-x[j+1], -c.Upper[j+1], math.NaN()
	}
}

func (s *simplex) add(v variable) int32 {
	s.vars = append(s.vars, v)
	return int32(len(s.vars) - 1)
}

// eachChunk calls task for the chunks of the variables, side by side.
func (s *simplex) eachChunk(task func(vars []variable)) {
	chunk.Each(s.Runner, len(s.vars), func(from, to int) { task(s.vars[from:to]) })
}

// store writes the point over the given one.
func (s *simplex) store() {
	s.eachChunk(func(vars []variable) {
		for i := range vars {
			if v := &vars[i]; v.column >= 0 {
				_, x := s.columns(int(v.block))
				if x[v.column] = min(max(v.x, 0), v.upper); v.lower < 0 {
					x[v.column+1] = min(max(-v.x, 0), -v.lower)
				}
			}
		}
	})
}

// unplaced lists the variables that are neither basic nor at a bound, loose ones first.
func (s *simplex) unplaced() []int32 {
	chunks := chunk.Count(len(s.vars))
	lists := make([][]int32, 2*chunks)
	chunk.Each(s.Runner, len(s.vars), func(from, to int) {
		var loose, arcs []int32
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.place != outside || !v.between() {
				continue
			} else if v.tail == s.ground {
				loose = append(loose, int32(j))
			} else {
				arcs = append(arcs, int32(j))
			}
		}
		lists[from/chunk.Size], lists[chunks+from/chunk.Size] = loose, arcs
	})
	return slices.Concat(lists...)
}

func (s *simplex) allow(passes int) { s.limit = passes * (s.pass + leastPass) }

func (s *simplex) spent() int { return s.work + s.factors.Work }

// err says why the work must stop, if it must.
func (s *simplex) err() error {
	if s.spent() > s.limit {
		return errEffort
	}
	return s.ctx.Err()
}

// A tally is a sparse vector that is being summed.
type tally struct {
	slot    []int32 // each index's place in entries, plus one
	entries []lu.Entry
}

func (t *tally) add(index int32, value float64) {
	if at := t.slot[index]; at > 0 {
		t.entries[at-1].Value += value
		return
	}
	t.entries = append(t.entries, lu.Entry{Index: index, Value: value})
	t.slot[index] = int32(len(t.entries))
}

// take empties the tally. It returns the entries that are above a share of the
// largest, which are valid until the next add, and the size of the largest.
func (t *tally) take(share float64) (entries []lu.Entry, largest float64) {
	for _, e := range t.entries {
		if t.slot[e.Index] = 0; math.Abs(e.Value) > largest {
			largest = math.Abs(e.Value)
		}
	}
	entries = t.entries[:0]
	for _, e := range t.entries {
		if math.Abs(e.Value) > share*largest {
			entries = append(entries, e)
		}
	}
	t.entries = t.entries[:0]
	return entries, largest
}
