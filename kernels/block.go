package kernels

import "github.com/braid/braid/kernels/internal/shape"

// The kernels here compute and use a factor LSLᵀ, where S is a diagonal of signs.
// A block of L is strips of equally many columns, one after another. Its first rows
// are those of its own columns, with the inverse of each diagonal entry in its place.

// Pivots says what FactorColumns takes for a pivot, and records what it met.
type Pivots struct {
	Floors []float64 // for each column, what its pivot times its sign must be above; not negative
	Signs  []float64 // for each column, 1 or −1; nil means 1
	Spare  float64   // the size of a pivot that replaces a bad one; 0 makes the column zero

	Replaced int  // grows by the number of bad pivots
	Lost     bool // is set if one of them was NaN or infinite
}

// FactorColumns finishes the columns of strip from first on, at most Tile of them,
// whose diagonal starts in the strip's top row. The columns before first are
// finished, and signed holds them times their signs. It gets the new ones likewise,
// and may be strip itself if there are no signs.
func FactorColumns(strip, signed []float64, first int, p *Pivots) {
	active.FactorColumns(strip, signed, first, (*shape.Pivots)(p))
}

// SolveColumns finishes the same columns in a strip below, given the signed strip
// that FactorColumns left.
func SolveColumns(strip, signed []float64, first int) { active.SolveColumns(strip, signed, first) }

// ScaleColumns sets each column of the strip dst to that of strip times its factor.
func ScaleColumns(dst, strip, factors []float64) { active.ScaleColumns(dst, strip, factors) }

// A BlockUpdate subtracts from a block of a sparse factor what an earlier block gives it.
type BlockUpdate struct {
	Target []float64
	Base   int32   // the matrix column that is the target's first
	Place  []int32 // for each matrix row, where it starts in Target

	Left, Right []float64 // the earlier block, and the same times its signs
	Depth       int       // its number of columns
	Rows        []int32   // its ascending matrix rows
	First, End  int       // Rows[First:End] are columns of the target; only their strips of Right are read

	Work []float64 // End − First + 8 columns of a strip
}

// Apply subtracts Left·Rightᵀ from the target, for the rows Rows[from:to], where
// from ≥ First. It may change entries above the target's diagonal too. An entry gets
// the same bits however the rows are shared among calls, and calls that meet
// different strips of the target may run at the same time.
func (u *BlockUpdate) Apply(from, to int) { active.UpdateBlock((*shape.BlockUpdate)(u), from, to) }

// ForwardLanes is a block's step in x = L⁻¹x, for Lanes vectors side by side in
// values. The block has the given matrix rows, of which the first are its columns,
// and these are adjacent. A block of one column needs no padding to whole strips.
func ForwardLanes(values, block []float64, rows []int32, columns int) {
	active.ForwardLanes(values, block, rows, columns)
}

// BackwardLanes is the same block's step in x = L⁻ᵀx.
func BackwardLanes(values, block []float64, rows []int32, columns int) {
	active.BackwardLanes(values, block, rows, columns)
}
