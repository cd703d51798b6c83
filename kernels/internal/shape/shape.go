// Package shape holds the sizes and argument types that all kernel variants share.
package shape

import "github.com/braid/braid/internal/triangle"

const (
	// Tile is the side of a dense tile.
	Tile = 16
	// Panel is the number of right-hand sides in a panel solve.
	Panel = 32
	// Lanes is the number of graphs side by side, and of floats in the longest vector.
	Lanes = 8
	// Bundle is the number of columns that one pass of an update covers.
	Bundle = 4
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

// Pivots mirrors kernels.Pivots.
type Pivots struct {
	Floors, Signs []float64
	Spare         float64
	Replaced      int
	Lost          bool
}

// BlockUpdate mirrors kernels.BlockUpdate.
type BlockUpdate struct {
	Target      []float64
	Base        int32
	Place       []int32
	Left, Right []float64
	Depth       int
	Rows        []int32
	First, End  int
	Work        []float64
}

// Elimination is the pattern of a Laplacian's factor, with the plan to compute it.
type Elimination struct {
	triangle.Pattern
	triangle.Schedule
	Front  []float64 // a workspace for one lane, longer than the longest column by Lanes
	Degree []float64 // a workspace with an element a node
}
