package solve

import "time"

// Crossover.
const (
	// vertexResidual is the primal residual that a vertex is promised to be within. One
	// beyond looseVertex is put down to a loose tolerance, and not to the data.
	vertexResidual, looseVertex = 1e-10, 1e-8
	// crossoverTries is how many optimal points may fail before one is returned as it is.
	crossoverTries = 3
	// earlyGap is where the first try is made. On the speed suite a looser gap costs
	// about as much in repairs as it saves in iterations.
	earlyGap = 3e-6
	// faceEffort and vertexEffort bound the first try, in passes over the form, of
	// which an iteration takes ten or more. Each failure doubles them.
	faceEffort, vertexEffort = 100, 20_000
	// blurred is the traces' share of the cost from which more iterations are cheaper
	// than the repairs, on a form of more than smallForm arcs.
	blurred, smallForm = 3e-5, 2000
)

// reoptimiseEffort bounds the pivots from an earlier basis, in passes over the form. That
// is about the work of the interior-point restart which follows if they run out.
const reoptimiseEffort = 1000

// Recoveries.
const (
	// nearlyFeasible is the primal residual up to which a stalled point tells the size of the optimum.
	nearlyFeasible = 1e-4
	// The simplex method starts afresh from a vertex that fails the check, pivotTries times in all.
	// Each time it halves its estimates of rounding error sharpening times. At sharpest they are one rounding.
	pivotTries, sharpening, sharpest = 6, 2, 6
	// explanationGap is how closely the least violation is found before its certificate is put into words.
	explanationGap = 1e-7
	// provable is the least primal residual that a certificate could tell from rounding error.
	provable = 1e-13
	// A row is only noise in that certificate if its terms are below noiseShare of the largest.
	// In the minimax problem's, the duals are shares of those that add up to about 1, and
	// one below vertexShare is taken for 0. What is left must still pass the check.
	noiseShare, vertexShare = 1e-6, 1e-6
)

// ceilings are the highest costs to try, as multiples of the objective per unit of the
// largest amount. A low one is more accurate, but may make a penalty worth paying.
var ceilings = [...]float64{1e3, 1e6, 1e1}

// CheckGrace is how long a check may go on with its bound after a time limit or an interrupt.
const CheckGrace = time.Second
