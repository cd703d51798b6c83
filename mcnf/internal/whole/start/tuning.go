package start

// A start trades what it keeps of its point against centrality. Small shifts keep more, but
// leave the point so near its bounds that the first steps are short.

// Shift raises every flow by flowShift times the mean flow, besides its share of the
// violations, and every dual slack by costShift times the root mean square of the costs.
const flowShift, costShift = 2.5, 0.4

// Reopen, the warm start.
const (
	// Even an unchanged problem's optimum is moved this far inside, in units of the
	// mean flow and the mean cost, and none is moved further than a cold start stands.
	leastFlowShift, mostFlowShift = 0.25, 1.0
	leastCostShift, mostCostShift = 0.008, 0.3
	// The flow shift grows by flowResponse times the relative change in the data. Costs count
	// by the square root of theirs, since a small change in them reroutes whole flows.
	flowResponse = 10.0
	// The cost shift grows by costResponse times the relative change in demands and capacities.
	costResponse = 6.0
	// A problem with no interior has unbounded optimal duals, which block every step once the
	// flows must move. The old duals are dropped if the relative residual is over unchanged, and
	// some reduced cost is over wildDuals times the largest cost.
	wildDuals, unchanged = 30.0, 1e-6
)

// Correct, the paper's start.
const (
	// boundaryShare is λ, the share of the longest feasible step that is taken. A larger one
	// meets the linking rows better, but ends nearer to a bound.
	boundaryShare = 0.9
	// projectionError is the share of the largest residual that the projection may leave in a row.
	projectionError = 1e-10
	// slackWeight is a slack's weight in the projection, where a flow's is 1. It leaves a
	// consistent system's solution unchanged to six digits, and keeps any other regular.
	slackWeight = 1e-8
)

// Where phase 1 ends.
const (
	// The warm start takes from phase 1 little more than the scale of the flows and
	// potentials: a point nearer its optimum is further from the coupled one.
	WarmGap, WarmIterations = 0.9, 6
	// PaperGap and PaperCentring are those of Lim, Lee and Park (2004).
	PaperGap, PaperCentring = 1e-3, 1
)
