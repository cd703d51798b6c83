package normal

import "github.com/braid/braid/internal/order"

// The factor's regularisation. More of it keeps pivots safe, but the factor is then a worse
// preconditioner, and solves take more steps.
const (
	// regularisation is the share of itself by which the diagonal is raised. Without it,
	// a row whose pivot is lost to rounding is dropped, and its residual stays for good.
	regularisation = 1e-13
	// columnRegularisation is the same for the augmented system's columns. It is smaller, since
	// what refinement leaves of it is a dual residual.
	columnRegularisation = 1e-14
	// lostPivot is the share of its terms below which a pivot of the augmented system is only
	// rounding error, and is replaced by their sum.
	lostPivot = 1e-15
)

// Refinement.
const (
	// margin is the share of the error that Accuracy allows at which a solve ends. Steps
	// are cheap beside the factor, and Accuracy knows nothing of the rows' scales.
	margin = 1e-4
	// A solve takes at most maxSteps, and gives up after patience steps that do not halve the error.
	maxSteps, patience = 50, 10
	// The augmented system's steps cost more, and one that gains nothing is seldom followed by one that does.
	augmentedMargin, augmentedPatience = 1e-2, 2
	// dualWeight multiplies its dual error. That is measured against the largest dual slack,
	// which can be far above the costs.
	dualWeight = 100
)

// The choice between the normal equations and the augmented system. Work is counted in
// multiply-adds on dense tiles.
const (
	// productWork is that of one product in forming AΘAᵀ, and solveWork that of an
	// iteration's solves for each entry of the factor.
	productWork, solveWork = 10, 50
	// trialWork is that of ordering the augmented system, for each of its entries.
	trialWork = 5000
	// leastGain is the factor in work that the augmented system must save, since its solves
	// need more refinement.
	leastGain = 2
	// Up to fewProducts, AAᵀ is always worth forming. Beyond, it is not if the column of the
	// mean entry is longer than denseLength.
	fewProducts, denseLength = 1e6, 100
)

// augmentedEffort orders the augmented system, whose long rows and columns are hubs. A
// dissection saves about a fifth of the work of some twenty factorisations.
var augmentedEffort = order.Effort{PerEdge: 10_000, PerEntry: 250, MeanFill: true}

// Rounds of scaling, each a pass or two over the matrix.
const (
	// geometricRounds undo most of a poor choice of units.
	geometricRounds = 10
	// ruizRounds settle within a few percent.
	ruizRounds = 8
)
