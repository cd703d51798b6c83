package shape

import "github.com/braid/braid/internal/triangle"

// SheafFactor is the factors (I − L) D (I − L)ᵀ of one Laplacian, in sheaves.
type SheafFactor struct {
	*triangle.Sheaves
	// Entries holds L, and a spare cell. On a sheaf's own rows it holds instead the
	// columns of (I − L)⁻¹, which say how a balance at each node passes to the others.
	Entries          []float64
	Pivots, Inverses []float64 // D and D⁻¹, a cell for each sheaf
	ThinInverses     []float64

	// Workspaces with a cell for each seat, which are zero between calls. Work gathers a
	// sheaf's updates. The sum of a cell of Passed is what earlier sheaves passed to the node.
	Work, Passed []float64
	Held         []float64 // a cell for each sheaf, from the forward solve to the backward

	// These are of the sheaf that is being factored.
	Sums, Degrees [Lanes]float64 // each column's weights below the sheaf, and its node's degree
	Square        [Lanes * Lanes]float64
}

// SheafTable lists one variant's kernels on sheaves.
type SheafTable struct {
	// UpdateSheaf adds to a sheaf's weights those that earlier sheaves give it, and sets
	// Sums, and Degrees to what they passed on.
	UpdateSheaf func(f *SheafFactor, sheaf int)
	// FinishSheaf multiplies the cells below the sheaf by Square, and passes Degrees on.
	FinishSheaf func(f *SheafFactor, sheaf int)
	// ForwardSheaves sets Held from the balances, and BackwardSheaves the potentials from that.
	ForwardSheaves, BackwardSheaves func(f *SheafFactor, values []float64)
	// PullPanel adds to row c of dst the listed rows of panel, each times lane c of its
	// cell. PushPanel is its transpose. Both read the float after the last cell.
	PullPanel func(dst, panel, cells []float64, rows []int32, columns int)
	PushPanel func(panel, src, cells []float64, rows []int32, columns int)
	// ScalePanelRow sets one row of a panel to another times a factor.
	ScalePanelRow func(dst, src []float64, factor float64)
	// ForwardThin and BackwardThin are the thin columns' steps of a panel solve.
	ForwardThin  func(f *SheafFactor, panel []float64, loaded []bool)
	BackwardThin func(f *SheafFactor, panel []float64, loaded, wanted []bool)
}
