package kernels

import "github.com/braid/braid/kernels/internal/shape"

// Panel is the number of right-hand sides in SolvePanel.
const Panel = shape.Panel

// An Elimination is the pattern of the factors (I − L) D (I − L)ᵀ of a weighted
// graph Laplacian, whose nodes are eliminated in the order of their numbers.
type Elimination struct {
	// Column j of L has the ascending rows Row[Start[j]:Start[j+1]], all above j.
	Start, Row []int32
	// Updates[UpdateStart[j]:UpdateStart[j+1]] lists the columns that update
	// column j, in triples: the first of some adjacent columns, their number, and
	// how many rows follow row j in each of them, which must be the same rows.
	UpdateStart, Updates []int32
	Width                int // 1 or Lanes
	// The rest is for Width 1. Supernodes lists, ascending, the first and the end of
	// runs of columns that Solve may treat as dense: each column's rows are the next
	// column and that column's rows. None may have an entry among the first Lanes.
	Supernodes [][2]int32
	// Front is a workspace, longer than the longest column by Lanes.
	Front []float64
}

// Factor sets entries to L and pivots to D⁻¹, given the weight of each edge of g
// and its position in entries. work has an element a node.
//
// Each pivot is the sum of the weights that remain at its node, so nothing is
// subtracted and the factors keep full relative accuracy however the weights
// spread. The last node of a connected component has pivot 0, and D⁻¹ is 0 there.
// Every other node is tied to the ground by one rounding error's worth of its
// degree. Otherwise the rounding error in a strong region's balance, pushed through
// an edge 1e16 times weaker, would swamp the region's potentials.
func (e *Elimination) Factor(entries, pivots, work []float64, g Graph, position []int32, weight []float64) {
	clear(entries)
	clear(pivots)
	lanesOf(e.Width).Assemble(shape.Graph(g), entries, pivots, position, weight)
	lanesOf(e.Width).Eliminate((*shape.Elimination)(e), entries, pivots, work, updateDense)
}

// Solve replaces the balances in values with potentials that are 0 at the last
// node of each connected component.
func (e *Elimination) Solve(entries, pivots, values []float64) {
	if e.Width == 1 {
		e.solveSingle(entries, pivots, values)
		return
	}
	n := int32(len(e.Start) - 1)
	lanesOf(e.Width).Forward(e.Start, e.Row, entries, values, 0, n)
	lanesOf(e.Width).Backward(e.Start, e.Row, entries, pivots, values, 0, n)
}

// SolvePanel is Solve for one lane and Panel right-hand sides, stored side by
// side. path lists, ascending, the nodes with a nonzero balance and their
// ancestors in the elimination tree; it must not be empty. Potentials are computed
// from node path[0] on.
func (e *Elimination) SolvePanel(entries, pivots, panel []float64, path []int32) {
	active.SubstitutePanel(e.Start, e.Row, entries, pivots, panel, path)
}

// PanelDrops sets row a of dst to weight[a] times the difference between rows
// tail[a] and head[a] of panel. Rows have Panel values.
func PanelDrops(dst, panel []float64, tail, head []int32, weight []float64) {
	active.PanelDrops(dst, panel, tail, head, weight)
}
