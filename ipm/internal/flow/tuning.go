package flow

const (
	// stepsPerFactor is about how many multiply-adds an arc costs in one iteration's
	// conjugate gradients. Auto factors from the start if that is cheaper.
	stepsPerFactor = 300
	// stepWork is the multiply-adds that an arc costs in one step.
	stepWork = 3
	// Auto looks for an ordering again when the steps' cost has grown by retryGrowth, which
	// keeps the cost of the failed searches in proportion.
	retryGrowth = 2
	// flowSteps bounds one solve. The forest repairs whatever error is left.
	flowSteps = 2000
	// repairShare is the energy that the repair may have on one arc, as a multiple of what
	// Accuracy allows a row on average. More saves steps, but disturbs the complementarity.
	repairShare = 3.0
)
