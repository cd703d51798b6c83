package simplex

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A variable is an active column of the form, or an artificial one. A column is active if
// it starts above 0 or has been tried in a step. Every other column is at 0.
//
// An artificial variable is fixed at 0 and completes the basis: it joins a tree to the
// ground, or is the unit column of a linking row. Its cost is the given dual of its node
// or row, so the basis keeps the given duals wherever it leaves them undetermined.
type variable struct {
	x, lower, upper, cost float64
	noise                 float64 // how far rounding error may have moved x
	tail, head, link      int32   // both ends of a loose column are the ground
	block, column         int32   // the block is as in Form.ColumnsOf; an artificial variable has the column -1
	place                 int32   // its position in the working basis, or inForest or nonbasic
}

const (
	inForest = -1 - iota
	nonbasic
)

// interior reports whether a variable is strictly between its bounds.
func (v *variable) interior() bool { return v.lower < v.x && v.x < v.upper }

// simplex is a basis and its point.
type simplex struct {
	Settings
	*Memory
	ctx   context.Context
	form  *form.Form
	given *form.Values // NaN marks the primal values of the active columns
	vars  []variable
	start []int32 // where each block's variables begin, and then the loose ones; those added later follow
	basisForest
	workingBasis
	direction direction
	duals     duals
	balance   []estimate // scratch, by node

	rounding         float64      // the share of its terms by which a value may be wrong
	certificate, ray *form.Values // see Result

	work, pass, limit     int // pass is the work of going over the form once
	steps, pushes, pivots int // a step is a pivot, or moves a variable to its own bound
	dualPivots            int
	degenerate            int // the steps since the point last moved
}

// newSimplex activates the columns that are in use, and builds the first forest.
func newSimplex(ctx context.Context, m *Memory, f *form.Form, v *form.Values, settings Settings) *simplex {
	m.stack.Empty()
	m.workspaces = buffer.Resized(m.workspaces, settings.Runner.Workers())
	s := &simplex{Settings: settings, Memory: m, ctx: ctx, form: f, given: v, rounding: math.Ldexp(Rounding, -settings.Sharpen)}
	nodes, arcs := f.Size()
	s.pass = nodes + arcs + len(f.Loose.Link) + len(f.Links.Index)
	s.allow(s.Effort)
	s.basisForest = newBasisForest(f, &s.stack)
	s.workingBasis = newWorkingBasis(f)
	s.factors.Thorough = s.Thorough

	blocks := len(f.Blocks)
	start := make([]int32, blocks+2)
	s.Runner.Run(blocks+1, func(_, k int) {
		var count int32
		s.eachActive(k, func(int, bool) { count++ })
		start[k+1] = count
	})
	for k := range blocks + 1 {
		start[k+1] += start[k]
	}
	s.start = start
	s.vars = scratch.Take[variable](&s.stack, int(start[blocks+1])*9/8+len(f.RHS)/8)[:start[blocks+1]] // with room for those to come
	load := func(k int) {
		next := start[k]
		s.eachActive(k, func(j int, split bool) {
			s.activate(&s.vars[next], k, j, split)
			next++
		})
	}
	load(blocks)
	binding := s.bindingLinks(s.vars[start[blocks]:])
	builders := make([]forestBuilder, s.Runner.Workers())
	s.Runner.Run(blocks, func(worker, k int) {
		load(k)
		builders[worker].build(s, k, binding)
	})
	return s
}

// eachActive visits the columns that start active: those above 0, and the first column
// of each split free variable.
func (s *simplex) eachActive(k int, visit func(j int, split bool)) {
	c, x := s.form.ColumnsOf(k), s.given.Primal(k)
	for j := 0; j < len(c.Cost); j++ {
		if s.SplitFree && j+1 < len(c.Cost) && c.Cost[j] == -c.Cost[j+1] && s.opposite(k, j) {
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
	c := s.form.ColumnsOf(k)
	if k < len(s.form.Blocks) {
		if b := &s.form.Blocks[k]; b.Tail[j] != b.Head[j+1] || b.Head[j] != b.Tail[j+1] {
			return false
		}
	}
	rows, values := form.LinkEntries(s.form.Links, c.Link[j])
	otherRows, otherValues := form.LinkEntries(s.form.Links, c.Link[j+1])
	return c.Upper[j] > 0 && c.Upper[j+1] > 0 && slices.Equal(rows, otherRows) &&
		slices.EqualFunc(values, otherValues, func(a, b float64) bool { return a == -b })
}

// activate makes v the variable for column j of block k, and marks the column as active.
func (s *simplex) activate(v *variable, k, j int, split bool) {
	c, x := s.form.ColumnsOf(k), s.given.Primal(k)
	v.x, v.lower, v.upper, v.cost, v.noise = x[j], 0, c.Upper[j], c.Cost[j], 0
	v.tail, v.head, v.link, v.block, v.column, v.place = s.ground, s.ground, c.Link[j], int32(k), int32(j), nonbasic
	if k < len(s.form.Blocks) {
		v.tail, v.head = s.first[k]+s.form.Blocks[k].Tail[j], s.first[k]+s.form.Blocks[k].Head[j]
	}
	x[j] = math.NaN()
	if split {
		v.x -= x[j+1]
		v.lower = -c.Upper[j+1]
		x[j+1] = math.NaN()
	}
}

func (s *simplex) add(v variable) int32 {
	s.vars = append(s.vars, v)
	return int32(len(s.vars) - 1)
}

// store writes the point over the given one.
func (s *simplex) store() {
	chunk.Each(s.Runner, len(s.vars), func(from, to int) {
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.column >= 0 {
				x := s.given.Primal(int(v.block))
				x[v.column] = min(max(v.x, 0), v.upper)
				if v.lower < 0 {
					x[v.column+1] = min(max(-v.x, 0), -v.lower)
				}
			}
		}
	})
}

// superbasics lists the nonbasic variables that are between their bounds, loose ones first.
func (s *simplex) superbasics() []int32 {
	chunks := chunk.Count(len(s.vars))
	lists := make([][]int32, 2*chunks)
	chunk.Each(s.Runner, len(s.vars), func(from, to int) {
		var loose, arcs []int32
		for j := from; j < to; j++ {
			v := &s.vars[j]
			if v.place != nonbasic || !v.interior() {
				continue
			}
			if v.tail == s.ground {
				loose = append(loose, int32(j))
			} else {
				arcs = append(arcs, int32(j))
			}
		}
		lists[from/chunk.Size], lists[chunks+from/chunk.Size] = loose, arcs
	})
	return slices.Concat(lists...)
}

// negligible returns the share of a vector's largest entry up to which others count for nothing.
func (s *simplex) negligible(share float64) float64 {
	if s.Thorough {
		return 0
	}
	return share
}

func (s *simplex) allow(passes int) { s.limit = passes * (s.pass + leastPass) }

func (s *simplex) spent() int { return s.work + s.factors.Work }

// err says why the work must stop, if it must.
func (s *simplex) err() error {
	if s.spent() > s.limit || s.steps > mostSteps*s.pass {
		return errEffort
	}
	return s.ctx.Err()
}

// An accumulator is a sparse vector that is being summed.
type accumulator struct {
	slot    []int32 // each index's place in entries, plus one
	entries []lu.Entry
}

func (t *accumulator) add(index int32, value float64) {
	if at := t.slot[index]; at > 0 {
		t.entries[at-1].Value = lu.Difference(t.entries[at-1].Value, -value)
		return
	}
	t.entries = append(t.entries, lu.Entry{Index: index, Value: value})
	t.slot[index] = int32(len(t.entries))
}

// take empties the accumulator. It returns the entries that are above a share of the
// largest, which are valid until the next add, and the size of the largest.
func (t *accumulator) take(share float64) (entries []lu.Entry, largest float64) {
	for _, e := range t.entries {
		t.slot[e.Index] = 0
		if math.Abs(e.Value) > largest {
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
