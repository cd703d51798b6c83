// Package laplacian factors weighted graph Laplacians NΘNᵀ, where N is a graph's incidence
// matrix and Θ holds a weight for each edge. A [Factor] is stored by columns, as an
// [Elimination] plans them, or for one lane with heavy fill in [Relaxed] supernodes.
// A [Transfer] computes a dense part of the inverse.
package laplacian

import (
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/internal/triangle"
)

const (
	// Lanes is the number of Laplacians that a batched factor holds side by side.
	Lanes = shape.Lanes
	// Panel is the number of right-hand sides in a panel solve.
	Panel = shape.Panel
	// relaxedWork is the multiply-adds for each entry above which a single factor is
	// faster in relaxed supernodes than by columns.
	relaxedWork = 8
)

// A Pattern is a graph with the pattern of its factor. Any number of factors may share it.
type Pattern struct {
	triangle.Pattern
	parent []int32 // the elimination tree
	graph  shape.Graph
	memory *scratch.Stack

	// These serve factors that are stored by columns, and are made for the first of them.
	planned     sync.Once
	position    []int32 // of each edge in L
	elimination *Elimination
}

// positions returns the place of each edge among a factor's entries. Loops share a spare place.
func positions(memory *scratch.Stack, g shape.Graph, spare int, find func(column, row int32) int32) []int32 {
	position := scratch.Take[int32](memory, len(g.Tail))
	for e, tail := range g.Tail {
		position[e] = int32(spare)
		if head := g.Head[e]; tail != head {
			position[e] = find(min(tail, head), max(tail, head))
		}
	}
	return position
}

// A Factor is what sparse.LaplacianFactor describes, and a pointer to that converts to it.
type Factor struct {
	pattern         *Pattern
	width           int
	relaxed         *Relaxed // if not nil, the fields below are unused
	elimination     *Elimination
	entries, pivots []float64
}

// NewFactor allocates a factor of width 1 or Lanes.
func (p *Pattern) NewFactor(width int) *Factor {
	f := &Factor{pattern: p, width: width}
	if width == 1 && p.Work() > relaxedWork*float64(len(p.Row)) {
		f.relaxed = NewRelaxed(p.Start, p.Row, p.graph)
	}
	if f.relaxed != nil {
		return f
	}
	p.planned.Do(func() {
		p.position = positions(p.memory, p.graph, len(p.Row), p.Position)
		p.elimination = NewElimination(p.memory, p.Start, p.Row)
	})
	f.elimination = p.elimination.Clone(p.memory, width)
	f.entries, f.pivots = scratch.Zeroed[float64](p.memory, (len(p.Row)+1)*width), scratch.Zeroed[float64](p.memory, p.Size()*width)
	return f
}

// Factor computes the factor for the given weights. work is a node vector.
func (f *Factor) Factor(weight, work []float64) {
	switch p := f.pattern; {
	case len(weight) != len(p.graph.Tail)*f.width || len(work) < p.Size()*f.width:
		panic(mat.ErrShape)
	case f.relaxed != nil:
		f.relaxed.Factor(weight)
	default:
		f.elimination.Factor(f.entries, f.pivots, work, p.graph, p.position, weight)
	}
}

// Solve replaces the balances b with potentials.
func (f *Factor) Solve(b []float64) {
	switch {
	case len(b) != f.pattern.Size()*f.width:
		panic(mat.ErrShape)
	case f.relaxed != nil:
		f.relaxed.Solve(b)
	default:
		f.elimination.Solve(f.entries, f.pivots, b)
	}
}
