package simplex

// Tolerances. Each is relative, so none depends on the problem's units. A larger one
// hides small true amounts and costs, and a smaller one lets rounding error drive pivots.
const (
	// Rounding is the share of its terms' sizes by which a sum may be wrong: some tens
	// of rounding errors.
	Rounding = 1e-14
	// rootNoise is how many times more is allowed at the root of a tree, whose supply may
	// be a sum of thousands of like amounts that all round the same way.
	rootNoise = 100
	// optimality is the share of its terms within which a reduced cost counts as 0.
	optimality = 1e-13
	// dropTolerance is the share of a direction's largest entry below which others are dropped.
	dropTolerance = 1e-12
	// pivotTolerance is the share of that entry that a variable needs to leave the basis.
	pivotTolerance = 1e-9
	// finestShare of the least cost that is paid must show in the reduced costs. Where the
	// duals are too large for that, superbasic variables are priced by their directions.
	finestShare = 1e-2
)

// The first basis.
const (
	// A loose column is left unscaled if its largest entry is within unscaledPowers powers
	// of two of 1. That spares most forms a copy.
	unscaledPowers = 4
	// An arc in a binding row counts as if it had bindingHandicap powers of two less room.
	// Outside the forest it is that row's natural pivot, and inside it puts the row on every
	// cycle through it. A larger handicap gives sparser factors, but more pivots in phase 1.
	bindingHandicap = 10
)

// The values of the basic variables.
const (
	// Iterative refinement takes at most refinements solves. It ends once a correction is
	// below refinedShare of the largest value, which leaves an error below Rounding.
	refinements, refinedShare = 3, 1e-4
	// noiseProbes random errors are sent through the working basis to learn how it magnifies
	// them. Each costs a solve, and one alone might cancel.
	noiseProbes = 3
	// A value snaps to a decimal only if the unit of its last place is decimalMargin times
	// the noise, so that it is unlikely to be that near by chance.
	decimalMargin = 1e3
	// superbasicDigits is how many digits of its distance from a bound a superbasic variable
	// keeps. Fewer give shorter flows, but move the point further.
	superbasicDigits = 7
)

// The dual simplex method. Costs are in units of the typical cost of the columns in use.
const (
	// The shortlist takes the cheapest listedShare of the moves that cost more than tiedCost, and all
	// that cost less. A longer list makes each pivot dearer, and a shorter one misses moves that
	// should have entered. The share is found on about sampledMoves, and under that many all are listed.
	listedShare, tiedCost, sampledMoves = 0.04, 1e-3, 2000
	// The list is drawn up anew after the work of listingPasses, of which that takes two or three.
	listingPasses = 30
	// A list for a long step also takes the nearestMoves with the least ratios in its row.
	nearestMoves = 200
	// No move is listed at a cost under perturbation, or else ties would stall the method. A
	// larger one saves dual pivots among near ties, and leaves phase 2 more to undo.
	perturbation = 1e-7
	// The ratio test may take a reduced cost harrisSlack below 0 for the sake of a larger pivot.
	harrisSlack = 1e-10
	// leastRate is the entry of a pivot row up to which it is rounding error. The entries of
	// arcs are 1 or so, and scaleLoose makes the others like them.
	leastRate = 1e-11
	// A pivot from the row and from the column may differ by pivotMismatch of itself.
	pivotMismatch = 1e-6
	// A row is chosen anew if its weight turns out more than weightSurprise times its estimate.
	weightSurprise = 2
	// Each violation takes pivotsPerViolation at the least, since mending one makes others.
	// The method gives up as soon as the effort that is left cannot pay for those.
	pivotsPerViolation = 2
)

// Effort. Work is counted in entries handled, so the result does not depend on the clock.
// A pass is the work of going over the form once.
const (
	// leastPass is added to each pass that is allowed, so small forms may take many.
	leastPass = 20_000
	// A method that takes mostSteps for each entry of the form is going round in rounding error.
	mostSteps = 20
	// proofPasses may go into pricing the inactive columns, unless Settings.Prove is set.
	// More of them end with exact duals more often.
	proofPasses = 12
	// A list of candidates is given up once those that made no step have wasted wastedPasses.
	// If none has made a step, phase 2 also waits for leastWaste, since it then claims the optimum.
	wastedPasses, leastWaste = 4, 100 * leastPass
	// rounds bounds how often rounding error may force the phases to be run again. The first
	// round is nearly always the last.
	rounds = 8
	// Between two pricings, phase 1 takes steps that cost up to filterWidth times the cheapest
	// so far. A wider filter saves pricings, but leaves phase 2 more to undo.
	filterWidth = 4
)
