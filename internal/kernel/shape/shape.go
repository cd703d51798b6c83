// Package shape holds the sizes and argument types that all kernel variants share.
package shape

const (
	// Tile is the side of a dense tile.
	Tile = 16
	// Panel is the number of right-hand sides in a panel solve.
	Panel = 32
	// Lanes is the number of graphs side by side, and of floats in the longest vector.
	Lanes = 8
	// Quad is the number of columns that one pass of an update covers.
	Quad = 4
	// DenseRows is the number of rows from which a dense update beats a sparse one.
	DenseRows = 16
	// Blends is the number of ratio tests that Ratios makes.
	Blends = 5
	// Leak is the share of its degree by which each node of a Laplacian is grounded.
	Leak = 1e-17
	// Anchor is that share for the last node of a connected component.
	Anchor = 1e-4
)

// Pair mirrors kernels.Pair.
type Pair struct {
	Value, Dual, Step, DualStep []float64
	Sign                        float64
}

// Limits mirrors kernels.Limits.
type Limits struct {
	Primal, Dual         float64
	Linear, Cross, Mixed float64
}

// Graph mirrors kernels.Graph.
type Graph struct {
	Tail, Head []int32
	Width      int
}

// Pivots says which pivots FactorColumns accepts, and records those that it did not.
type Pivots struct {
	Floors []float64 // for each column, the bound ≥ 0 that its pivot times its sign must exceed
	Signs  []float64 // for each column, 1 or −1; nil means 1
	Spare  float64   // the size of a pivot that replaces a bad one; 0 makes the column zero

	Replaced int  // grows by the number of bad pivots
	Lost     bool // is set if one of them was NaN or infinite
}

// A BlockUpdate is the update of a block of a sparse factor by an earlier block.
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
