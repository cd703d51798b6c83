package shape

import "github.com/braid/braid/internal/triangle"

// Relaxed is the factors (I − L) D (I − L)ᵀ of one Laplacian, stored in relaxed supernodes.
type Relaxed struct {
	*triangle.Supernodes
	// Entries holds L, and a spare cell. On a supernode's own rows it holds instead the
	// columns of (I − L)⁻¹, which say how a balance at each node passes to the others.
	Entries          []float64
	Pivots, Inverses []float64 // D and D⁻¹, a cell for each supernode
	ThinInverses     []float64

	// Workspaces with a cell for each slot, which are zero between calls. Work gathers a
	// supernode's updates. The sum of a cell of Passed is what earlier supernodes passed to the node.
	Work, Passed []float64
	Held         []float64 // a cell for each supernode, from the forward solve to the backward

	// These describe the supernode that is being factored.
	Sums, Degrees [Lanes]float64 // each column's weights below the supernode, and its node's degree
	Square        [Lanes * Lanes]float64
}

// Elimination is the pattern of a Laplacian's factor by columns, with the plan to compute it.
type Elimination struct {
	triangle.Pattern
	triangle.Schedule
	Front  []float64 // a workspace for one lane, longer than the longest column by Lanes
	Degree []float64 // a workspace with an element a node
}
