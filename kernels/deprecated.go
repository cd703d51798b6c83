package kernels

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/laplacian"
)

// These released names forward to parts of Braid's own factors. The packages that they
// forward to state their contracts.

// Pivots says which pivots FactorColumns accepts, and records those that it did not.
//
// Deprecated: Use sparse.Cholesky, sparse.LDL or sparse.DenseCholesky.
type Pivots = shape.Pivots

// FactorColumns factors up to Tile columns of a strip, from first on.
//
// Deprecated: Use sparse.Cholesky, sparse.LDL or sparse.DenseCholesky.
func FactorColumns(strip, signed []float64, first int, p *Pivots) {
	kernel.Active.FactorColumns(strip, signed, first, p)
}

// SolveColumns finishes the same columns in a strip below.
//
// Deprecated: Use sparse.Cholesky, sparse.LDL or sparse.DenseCholesky.
func SolveColumns(strip, signed []float64, first int) {
	kernel.Active.SolveColumns(strip, signed, first)
}

// ScaleColumns sets each column of the strip dst to that of strip times its factor.
//
// Deprecated: Use sparse.Cholesky, sparse.LDL or sparse.DenseCholesky.
func ScaleColumns(dst, strip, factors []float64) { kernel.Active.ScaleColumns(dst, strip, factors) }

// A BlockUpdate is the update of a block of a sparse factor by an earlier block.
//
// Deprecated: Use sparse.Cholesky or sparse.LDL.
type BlockUpdate shape.BlockUpdate

// Apply subtracts Left·Rightᵀ from the target, for the rows Rows[from:to].
func (u *BlockUpdate) Apply(from, to int) {
	kernel.Active.UpdateBlock((*shape.BlockUpdate)(u), from, to)
}

// ForwardLanes is a block's step in x = L⁻¹x, for Lanes vectors side by side.
//
// Deprecated: Use sparse.Cholesky.SolveManyTo.
func ForwardLanes(values, block []float64, rows []int32, columns int) {
	kernel.Active.ForwardLanes(values, block, rows, columns)
}

// BackwardLanes is the same block's step in x = L⁻ᵀx.
//
// Deprecated: Use sparse.Cholesky.SolveManyTo.
func BackwardLanes(values, block []float64, rows []int32, columns int) {
	kernel.Active.BackwardLanes(values, block, rows, columns)
}

// An Elimination plans the factors (I − L) D (I − L)ᵀ of a weighted graph Laplacian.
//
// Deprecated: Use sparse.Laplacian.
type Elimination laplacian.Elimination

// NewElimination plans one lane. Column j of L has the rows row[start[j]:start[j+1]].
//
// Deprecated: Use sparse.NewLaplacian.
func NewElimination(start, row []int32) *Elimination {
	return (*Elimination)(laplacian.NewElimination(nil, start, row))
}

// Clone returns an Elimination of width 1 or Lanes that shares e's plan.
func (e *Elimination) Clone(width int) *Elimination {
	return (*Elimination)((*laplacian.Elimination)(e).Clone(nil, width))
}

// Factor sets entries to L and pivots to D⁻¹, given each edge's weight and position in entries.
func (e *Elimination) Factor(entries, pivots, work []float64, g Graph, position []int32, weight []float64) {
	(*laplacian.Elimination)(e).Factor(entries, pivots, work, shape.Graph(g), position, weight)
}

// Solve replaces the balances in values with potentials.
func (e *Elimination) Solve(entries, pivots, values []float64) {
	(*laplacian.Elimination)(e).Solve(entries, pivots, values)
}

// A SheafFactor is the factor of a single Laplacian, stored in relaxed supernodes.
//
// Deprecated: Use sparse.Laplacian.
type SheafFactor = laplacian.Relaxed

// NewSheafFactor allocates the factor of g, or returns nil if it is too large.
//
// Deprecated: Use sparse.NewLaplacian.
func NewSheafFactor(start, row []int32, g Graph) *SheafFactor {
	return laplacian.NewRelaxed(start, row, shape.Graph(g))
}

// Panel is the number of right-hand sides in SolvePanel.
//
// Deprecated: Use sparse.Laplacian.
const Panel = shape.Panel

// SolvePanel is Elimination.Solve for one lane and Panel right-hand sides.
//
// Deprecated: Use sparse.Laplacian.
func SolvePanel(start, row []int32, entries, pivots, panel []float64, path []int32) {
	kernel.Active.SolvePanel(start, row, entries, pivots, panel, path)
}

// PanelDrops sets row a of dst to weight[a] times row tail[a] less row head[a] of panel.
//
// Deprecated: Use sparse.Laplacian.
func PanelDrops(dst, panel []float64, tail, head []int32, weight []float64) {
	kernel.Active.PanelDrops(dst, panel, tail, head, weight)
}

// PullLeast is the downward sweep of a shortest-path search from Lanes origins on a hierarchy.
//
// Deprecated: It serves only the column generation in package mcnf, and has no replacement.
func PullLeast(values []float64, start, row []int32, length []float64) {
	kernel.Active.PullLeast(values, start, row, length)
}
