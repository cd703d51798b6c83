// Package shape holds the sizes and argument types that all kernel variants share.
package shape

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

// Elimination mirrors kernels.Elimination.
type Elimination struct {
	Start, Row           []int32
	UpdateStart, Updates []int32
	Width                int
	Supernodes           [][2]int32
	Front                []float64
}
