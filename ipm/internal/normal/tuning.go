package normal

// The factor's regularisation. More of it keeps pivots safe, but the factor is then a worse
// preconditioner, and solves take more steps.
const (
	// regularisation is the share of itself by which the diagonal is raised. Without it,
	// a row whose pivot is lost to rounding is dropped, and its residual stays for good.
	regularisation = 1e-13
	// denseRegularisation is the same for the dense columns' part of the diagonal. It is
	// larger since the other columns alone may be singular.
	denseRegularisation = 1e-10
)

// Refinement by conjugate gradients.
const (
	// margin is the share of the error that Accuracy allows at which a solve ends. Steps
	// are cheap beside the factor, and Accuracy knows nothing of the rows' scales.
	margin = 1e-4
	// A solve takes at most maxSteps, and gives up after patience steps that do not halve the error.
	maxSteps, patience = 50, 10
)

// Dense columns. Each one that is taken out saves fill, but costs a solve in each
// factorisation, a vector, and some stability.
const (
	// A dense column has at least leastDense entries, and denseRatio times the mean.
	leastDense, denseRatio = 300, 10
	// There are at most mostDense, and no more than one for every entriesPerDense entries
	// of the shortest.
	mostDense, entriesPerDense = 400, 4
)

// Rounds of scaling, each a pass or two over the matrix.
const (
	// geometricRounds undo most of a poor choice of units.
	geometricRounds = 10
	// ruizRounds settle within a few percent.
	ruizRounds = 8
)
