package master

// The rows' prices.
const (
	// A delay's tangent is trusted while the load changes by no more than the share trust.
	trust = 0.02
	// Where a delay starts vertically, it is given its slope at leastLoad of its nominal capacity.
	leastLoad = 1e-12
	// A kleinrock delay's edge starts at firstEdge of its nominal capacity. Each move leaves edgeShrink of the way there.
	firstEdge  = 0.8
	edgeShrink = 0.5
)

// The method of multipliers. Stiffer limits need fewer updates, and more sweeps for each.
const (
	firstFirmness = 1.0
	smallCapacity = 0.01
	slowProgress  = 0.5
	firming       = 2.0
	nearMiss      = 0.1
	minorMiss     = 0.1
	firmest       = 1e13
	leastFirmest  = 100.0
	rise          = 2.0
	// The multipliers are updated once the cycles' gap is slackShare of the limits', up to mostUpdates times a solve.
	// The cycles may be too few to keep a limit, and its multiplier then grows with each update.
	slackShare  = 0.3
	mostUpdates = 5
)

// The sweeps.
const (
	// Every fullEvery sweeps, one takes all the cycles, those that were pressed against a bound too.
	fullEvery = 4
	// A line search ends when overshoot of the gradient is left, or after mostTrials points.
	overshoot  = 0.2
	mostTrials = 40
	// Two moves count as one if the square of the sine between them is under dependent.
	dependent = 1e-10
)
