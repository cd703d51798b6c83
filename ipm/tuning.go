package ipm

// This file has the loop's tuning. The accuracy of the Newton systems matters most, since
// it trades conjugate gradient steps against iterations. The step lengths come next.

// Defaults of the Settings.
const (
	defaultTolerance  = 1e-8
	defaultIterations = 500
	defaultCorrectors = 2 // each costs a solve
)

// The accuracy of the Newton systems. Looser solves take fewer steps, but the residuals
// then fall more slowly than μ.
const (
	// energyShare of μ, for each row, is the energy that a solve's error may have. That
	// barely disturbs the complementarity.
	energyShare = 0.04
	// errorShare of the relative gap is the error that a row may keep, relative to its size.
	errorShare = 0.2
	// The early gaps are near 1 and say little, so fallFactor times μ over the first μ
	// takes the gap's place if it is smaller.
	fallFactor = 100.0
	// predictorError multiplies the errors of the predictor, which only steers the corrector.
	predictorError = 2.0

	// A primal residual is stuck if a step of at least longStep leaves stuckShare of it,
	// and it is over stuckGap times the gap.
	longStep, stuckShare, stuckGap = 0.7, 0.5, 0.03
	// Each time that happens, the errors allowed are multiplied by leniencyCut, down to
	// leastLeniency of the usual ones.
	leniencyCut, leastLeniency = 0.2, 0.04

	// A solve may leave an error of slackError times a slack's leeway in its row, and the
	// slack absorbs any residual under slackReset times the leeway. So slackError must be
	// the smaller, and slackReset under 1 to keep the slack inside its bounds.
	slackError, slackReset = 0.35, 0.5
	// Below the gap lateGap, the typical size of x leaves out the slacks, but keeps at
	// least leastSquares of the sum of squares.
	lateGap, leastSquares = 1e-5, 1e-3
)

// Mehrotra's direction, which aims at the complementarity σμ.
const (
	// maxSigma keeps σ low after a short predictor. The centrality correctors restore
	// centrality more cheaply than an iteration spent on it.
	maxSigma = 0.15
	// Near the end, σ is raised as far as finalSigma so as not to aim at a gap below finalAim
	// times the tolerance. Going further only worsens the last systems' conditioning.
	finalAim, finalSigma = 0.1, 0.3
	// The second-order term is weighted by the predictor's two step lengths to the power
	// damping, since it is meaningless when they are tiny.
	damping = 0.1
)

// Gondzio's centrality correctors, which trade solves for longer steps.
const (
	// longEnough is the step length that needs neither a corrector nor an overshoot.
	longEnough = 0.92
	// A corrector aims at steps that are longer by reach. Another follows only if they
	// grew by worthwhile on average.
	reach, worthwhile = 0.7, 0.1
	// It corrects the pairs whose complementarity is outside these multiples of the target.
	lowComplementarity, highComplementarity = 0.5, 40.0
	// weightSpacing is the distance between the weights that are tried for a corrector.
	weightSpacing = 0.25
)

// The step. A longer one gains more now, but leaves the next iterate less central.
const (
	// A step goes between these shares of the way to the boundary: more as μ falls faster.
	leastShare, mostShare = 0.97, 0.9999

	// An overshoot lengthens a step α by these shares of min(1 − α, reachOver·α).
	primalOver, dualOver, reachOver = 0.88, 0.5, 3
	// A variable that would cross its bound keeps leastKept of its distance, or up to mostKept
	// if that brings its pair's complementarity nearer to keptComplementarity times μ.
	leastKept, mostKept, keptComplementarity = 0.2, 0.5, 0.5
	// Below the gap overshootGap, the residuals that an overshoot leaves cost more than it gains.
	overshootGap = 1e-6
	// Overshoots pause after more than overshootPatience iterations without progress.
	overshootPatience = 2
)

// The cold start. One too far from the bounds costs an iteration or two, and one too near
// can cost them all.
const (
	// roughFit is the share of each right-hand side that the least-norm point may miss.
	// The shift that follows is far larger.
	roughFit = 0.05
	// With linking rows the shifts are multiplied by these, or the first steps are short.
	linkedShiftX, linkedShiftZ = 2, 3
	// On a general matrix, the shift is startMargin times the worst violation of a bound.
	startMargin = 15
	// An upper bound over remote times the typical x says nothing about the size of x,
	// unless the iterates stall with its variable at outgrown times the start's shift.
	remote, outgrown = 1e8, 1e3
)

// Regularisation. More of it conditions the Newton systems better, but shortens the moves.
const (
	// The primal regularisation ρ is proximal times xᵀz/xᵀx. It caps Θ, so that the Schur
	// complement keeps digits that its largest terms would swamp, and it slows only the
	// variables that are far above the rest.
	proximal = 1e-2
	// generalProximal takes its place on a general matrix, whose variables differ more in size.
	generalProximal = 1e-4
	// There ρ is at least leastRho, and the dual regularisation δ is dualProximal, in the units
	// of the first point. They keep x and y from following rounding error along an unbounded face.
	leastRho, dualProximal = 1e-15, 1e-16
	// The smaller half of a split free variable is held to freeShare of the typical first x,
	// or to the difference of the halves if that is more.
	freeShare = 1e-2
)

// The end of a solve. More patience rescues slow problems, but delays a Stalled on infeasible ones.
const (
	// A stall is patience iterations in which neither μ nor a residual falls below
	// progressFactor times its lowest value.
	patience, progressFactor = 15, 0.9
	// A measure below negligible times the tolerance can fall for ever and do no good, so
	// its fall is no progress.
	negligible = 1e-4
	// blowUp is a growth in μ that only divergence gives.
	blowUp = 1e12
	// Settings.Accept is shown points with residuals up to acceptSlack times the tolerance,
	// since the loop scales them more crudely, and includes those of slack columns.
	acceptSlack = 1e4
)
