package schur

// This file has the tuning of Castro's step. The levels matter most: they trade the work
// of building the preconditioner against conjugate gradient steps.

// A level says how much of S the adaptive preconditioner holds exactly. Level 0 is the
// diagonal alone, and topLevel is all of it.
const (
	topLevel = 8
	// At level 2, a row is tight if the blocks give its diagonal over tightShare times what
	// its slack does. Each level multiplies that by tightStep.
	tightShare, tightStep = 1.3, 0.3
	// At level 2, a slot is chosen if it has slotShare of a tight row's diagonal. Each
	// level multiplies that by slotStep.
	slotShare, slotStep = 2e-5, 0.03
	// From wholeRowLevel on, all the slots of a tight row are chosen.
	wholeRowLevel = 4
	// maxDenseRows bounds the dense factor to 1.6 GB.
	maxDenseRows = 20000
)

// Moves between levels.
const (
	// The level falls when it has cost retreat times as much as the one below. The margin
	// keeps two levels from alternating.
	retreat = 1.5
	// The remembered cost of a lower level grows by ageing in each iteration, as Θ spreads.
	ageing = 1.3
	// The level does not rise after an iteration of at most fewSteps, a step or two a solve.
	fewSteps = 6
	// It rises within a solve after leastPatience steps, and as many more as cost
	// patientBuilds builds, up to mostExtraPatience.
	leastPatience, patientBuilds, mostExtraPatience = 40, 2, 500
)

// Rough nanoseconds, by which the levels' costs are counted. They are the same on every
// machine, so that runs repeat.
const (
	EntryWork        = 1.4  // for an entry of a single block's factor in a solve
	linkWork         = 4    // for an entry of G in a product with S
	mergeWork        = 2.0  // to merge an entry of a panel
	denseWork        = 0.03 // for a multiply-add of the dense factorisation
	substitutionWork = 0.35 // for an entry in a solve with the dense factor
)

// The estimate of the diagonal of S.
const (
	// probes is the number of random vectors, each of which costs a solve with every block.
	// Three put an estimate within a factor of ten of the truth 96 times in 100.
	probes = 3
	// noiseShifts is the number of different probes that one vector of random signs holds.
	noiseShifts = 509
	// Loose columns with longColumn entries are left out of it, if there are at most fewLong.
	longColumn, fewLong = 32, 4
)

// Conjugate gradients.
const (
	// noiseFloor is the share of GΘGᵀ that is added to the diagonal of S. Products with
	// S cancel terms of that size, so what lies below it is rounding, of either sign.
	noiseFloor = 1e-14
	// restarts is the most times that a solve which needs refinement checks its true residual.
	restarts = 3
	// recycled is the number of search directions that one iteration's solves share. Each
	// saves steps in the later solves, and costs two vectors and a little in every step.
	recycled = 48
)

// The sizes of tasks. Larger ones cost less to hand out, and smaller ones share out more evenly.
const (
	// linkBatch is the number of multiply-adds in a task of a product with G.
	linkBatch = 4096
	// waveSize is the number of floats that panels may fill before they are merged.
	waveSize = 1 << 18
	// A choice with directPanels panels for each worker keeps them all busy by itself.
	directPanels = 3
)
