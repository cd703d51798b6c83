package laplacian

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/internal/triangle"
)

// An Elimination is the pattern of the factors (I − L) D (I − L)ᵀ of a weighted
// graph Laplacian, whose nodes are eliminated in the order of their numbers.
type Elimination struct {
	plan       shape.Elimination
	width      int
	supernodes [][2]int32 // the first and the end of each supernode that is solved as dense
}

// NewElimination plans the factorisation of one lane. Column j of L has the
// ascending rows row[start[j]:start[j+1]], all above j and with all their fill.
// It keeps both slices, which must not change.
func NewElimination(memory *scratch.Stack, start, row []int32) *Elimination {
	p := triangle.Pattern{Start: start, Row: row}
	supernodes, longest := findSupernodes(p)
	front, degree := scratch.Zeroed[float64](memory, (longest/Lanes+2)*Lanes), scratch.Zeroed[float64](memory, p.Size())
	return &Elimination{shape.Elimination{Pattern: p, Schedule: p.Schedule(memory), Front: front, Degree: degree}, 1, supernodes}
}

// Clone returns an Elimination of width 1 or Lanes. It shares e's plan, and may
// be used at the same time as e.
func (e *Elimination) Clone(memory *scratch.Stack, width int) *Elimination {
	c := *e
	c.width = width
	c.plan.Front, c.plan.Degree = scratch.Zeroed[float64](memory, len(e.plan.Front)), scratch.Zeroed[float64](memory, e.plan.Size()*width)
	return &c
}

// Factor sets entries to L and pivots to D⁻¹, given the weight of each edge of g
// and its position in entries. work has an element a node.
//
// Each pivot is the sum of the weights that remain at its node, so nothing is
// subtracted and the factors keep full relative accuracy however the weights
// spread. D⁻¹ is 0 at an isolated node.
//
// Every node is grounded by one rounding error's worth of its degree.
// Otherwise the rounding error in a strong region's balance, pushed through an edge
// 1e16 times weaker, would swamp the region's potentials. The last node of a
// connected component is grounded by 1e-4 of its degree. That fixes the potentials'
// constant, and is loose enough that a weak last node keeps its own balance.
func (e *Elimination) Factor(entries, pivots, work []float64, g shape.Graph, position []int32, weight []float64) {
	clear(entries)
	clear(pivots)
	kernel.ForWidth(e.width).Assemble(g, entries, pivots, position, weight)
	kernel.ForWidth(e.width).Eliminate(&e.plan, entries, pivots, work, updateDense)
}

// Solve replaces the balances in values with potentials. The last node of each
// connected component takes up whatever its balances add up to.
func (e *Elimination) Solve(entries, pivots, values []float64) {
	if e.width == 1 {
		solveSingle(&e.plan, e.supernodes, entries, pivots, values)
		return
	}
	n, lanes := int32(e.plan.Size()), kernel.ForWidth(e.width)
	lanes.Forward(e.plan.Start, e.plan.Row, entries, values, 0, n)
	lanes.Backward(e.plan.Start, e.plan.Row, entries, pivots, values, 0, n)
}
