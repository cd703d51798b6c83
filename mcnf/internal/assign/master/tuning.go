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
	// A limit's stiffness is its firmness times a typical price over its capacity. The firmness starts at
	// firstFirmness, and a capacity counts as at least smallCapacity of a typical load.
	firstFirmness = 2.0
	smallCapacity = 0.01
	// The multipliers are updated once the cycles' gap is slackShare of the limits'.
	slackShare = 0.3
	// In one round a multiplier may grow to rise times itself plus a trip. While the cycles are too few to
	// keep a limit, it would otherwise grow with each update.
	rise = 2.0
	// A multiplier crawls if an update changes what its limit is missed by less than the share crawl. That happens
	// where two limits are nearly the same. It counts from minorMiss tolerances to nearMiss, as shares of the capacity.
	crawl     = 0.1
	minorMiss = 0.1
	nearMiss  = 0.1
	// The firmness is then multiplied by firming, and each round it is divided by relaxing.
	firming  = 2.0
	relaxing = 4.0
	// It stops growing at firmest tolerances, or at leastFirmest, since it magnifies the rounding of a load.
	firmest      = 1e13
	leastFirmest = 100.0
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
