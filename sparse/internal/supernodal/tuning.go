package supernodal

// These numbers shape the blocks. They decide the rounding, so they are the same on every machine.
const (
	// panel is the most columns in a block. Wider blocks need fewer updates, but two strips
	// of this width still fit a 32 KB first-level cache.
	panel = 8 * tile

	// Amalgamation trades stored zeros against separate updates by this model of the
	// processor cycles in one factorisation and two solves. Only the ratios matter.
	columnCycles     = 60       // for a sparse column
	columnRowCycles  = 12       // for each of its rows
	columnPairCycles = 1.5      // for each entry that it updates
	blockCycles      = 500      // for a block
	blockRowCycles   = 30       // for each of its rows
	blockPairCycles  = 1        // for each entry that it updates
	storedCycles     = 2        // for each float that it stores
	productCycles    = 1.0 / 12 // for each multiply-add
)

// These numbers affect only the speed.
const (
	// line is the floats in a cache line. Every block starts on one, so no vector straddles two.
	line = 8
	// pollEvery is the number of sparse columns between two checks of the context, which
	// would otherwise cost as much as a short column.
	pollEvery = 1024
	// leastSharedWork is the multiply-adds below which a second worker gains nothing.
	leastSharedWork = 500_000
	// leastTaskCycles keeps a task well above the cost of handing it out.
	leastTaskCycles = 20_000
	// tasksPerWorker gives a level enough tasks to even out the errors of the cost model.
	tasksPerWorker = 2
	// subtreesPerWorker is larger, because the slowest subtree delays every level.
	subtreesPerWorker = 8
)
