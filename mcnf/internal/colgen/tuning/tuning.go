// Package tuning holds the numbers that steer column generation. None can make an answer
// wrong, since the check decides that.
//
// A change in the last digits of any of them moves one city's work by up to a quarter, so
// judge a change by the geometric mean over many networks. Those marked "matters" made some
// network at least 1.4 times as slow when they were switched off. The others have a broad optimum.
package tuning

// The opening, by the method of multipliers.
const (
	// A round has Blocks blocks, with pivots between them. In each the multipliers are updated
	// Updates times, each after a pass over the cycles. The pivots matter: without
	// them, empty arcs of the trees block the shifts, and the prices run away.
	Blocks, Updates = 4, 3
	// An aggregate pivots between blocks if some chord has PivotFactor times the flow of the tree's arc.
	PivotFactor = 8.0
	// At twice its capacity, a row's price is its multiplier plus Stiffness times that and a mean
	// price. Stiffer rows are met more closely, but hold each shift back. One whose multiplier
	// keeps moving one way gets up to MostHaste times as stiff.
	Stiffness, MostHaste = 0.1, 10.0
	// In an update a multiplier grows by under Growth times itself and a mean price, since the
	// detours that it calls for are not yet in the subgraphs. It is climbing if a round multiplies it by Climb.
	Growth, Climb = 0.25, 2.0
	// A sweep adds the arcs whose gain is over OpeningGain of the mean saving for a variable,
	// and drops the idle chords with under IdleShare of their nodes' flow.
	OpeningGain, IdleShare = 0.3, 1e-9
	// The master takes over at the relative gap OpeningGap, after OpeningRounds, or after OpeningSetbacks
	// rounds that have not taken the gap below OpeningProgress times the least so far.
	OpeningGap, OpeningProgress    = 1e-4, 0.6
	OpeningRounds, OpeningSetbacks = 60, 4
	// A free weight starts where the level costs FirstLevelShare of what the flows do. It grows by
	// WeightGrowth whenever they could save under CaughtUp of the level's cost, until it is within
	// the factor NearWeight of LastLevelShare. A heavier one is slower, and a lighter one may miss the least level.
	FirstLevelShare, LastLevelShare    = 0.1, 4.0
	WeightGrowth, CaughtUp, NearWeight = 4.0, 0.3, 1.5
)

// The Lagrangian price heuristic, for aggregates with bounds of their own.
const (
	// A pass takes the aggregates in up to MostSlices. More follow the loads more closely, but
	// each passes over the rows. With under FewestSlices the prices only swing, and it is left out.
	FewestSlices, MostSlices = 4, 16
	// It makes FewestPasses, and up to MostPasses while some price is climbing: its row has been
	// overloaded for ClimbPasses, and it is over ClimbUnits typical costs. Matters for proofs of infeasibility.
	FewestPasses, MostPasses = 8, 24
	ClimbPasses, ClimbUnits  = 3, 4.0
	// Local passes also go on while the prices' worth falls by over Ebb in a pass, since they
	// overshoot until the detours are known.
	Ebb = 0.03
	// If their worth tops its peak by over Surge after EarlyPasses, the passes are local no
	// more. Matters for proofs of infeasibility.
	EarlyPasses, Surge = 6, 0.1
	// A row's miss counts up to LargestMiss. In a pass, a price plus the typical cost grows by
	// the gain times the miss, as a share of itself, but by no more than FastestGrowth.
	LargestMiss, FastestGrowth = 2.0, 2.0
	// Proportional is the controller's proportional gain over its integral gain. It damps the swings. Matters.
	Proportional = 0.5
	// The gain falls by the factor GainFall over the first passes, so that the last prices are the steadiest. Matters.
	GainFall = 3.0
	// LevelShare keeps the level just under what the priced rows carry, so that they stay overloaded.
	LevelShare = 0.98
)

// Shortest paths.
const (
	// Perturbation is the share of the typical cost that is added to every length, so that of
	// paths that tie, one with few arcs wins. A detour under Tie is only perturbations.
	Perturbation, Tie = 1e-12, 1e-9
	// Samples searches choose the method. If they scan over WideSearch of the arcs, a hierarchy
	// is built. It is used if it has fewer than SearchWork entries for each arc scanned, since
	// a search takes that many times as long for an arc as a sweep does for one lane of an entry.
	Samples, WideSearch, SearchWork = 8, 0.1, 60.0
	// An aggregate of at most CorridorSinks keeps a corridor, unless that has over CorridorNodes.
	CorridorSinks, CorridorNodes = 4, 1 << 13
	// A corridor is FirstWidth typical costs wide, which holds the ties, and then at least
	// SecondWidth. It is rebuilt at Widening times the detour that it could not vouch for.
	// Wider ones are rebuilt less often, but take more memory.
	FirstWidth, SecondWidth, Widening = 1e-6, 1.5, 1.5
	// A search is first tried in the part of its corridor that is Leeway times the last detour wide.
	Leeway = 1.2
	// With EvenGroups groups of aggregates for each worker, their sizes even out.
	EvenGroups = 4
)

// Columns. More arcs take fewer rounds, but make each step dearer.
const (
	// FewVariables, and VariablesPerRow for each row, cost too little to be worth dropping.
	FewVariables, VariablesPerRow = 1000, 2
	// A sweep adds the arcs whose gain is over GainFactor times μ, and in any case the best
	// ones, up to Quota times that many variables.
	GainFactor, Quota = 5.0, 0.4
	// Above the relative gap DropGap, a chord with under DropShare of its node's flow is dropped.
	// Nearer the optimum it would soon be needed again.
	DropGap, DropShare = 1e-3, 0.05
	// A chord whose reduced cost is under NearTie of the typical cost stays even if it is empty:
	// it keeps the prices from drifting where the other arcs leave them free. Matters on timetables.
	NearTie = 0.1
	// A chord takes the place of the tree's arc once it has SwapFactor times its flow. At 1 they swap back and forth. Matters.
	SwapFactor = 2.0
	// An artificial bypass starts at ArtificialDistances times its sink's distance, plus
	// ArtificialUnits typical costs. A cheaper one takes rounds to raise, and a dearer one blurs the master.
	ArtificialDistances, ArtificialUnits = 2.0, 4.0
	// A new chord starts with the flow at which its complementarity is FirstMus times μ, but with
	// at most FirstShare of the flow through its head. That flow counts as at least
	// LeastThrough of a mean demand, so that no variable starts at its bound. The last matters.
	FirstMus, FirstShare, LeastThrough = 2.0, 0.3, 1e-3
	// A new merge's own arc starts with at least LeastMerge of the flow through its node.
	LeastMerge = 0.1
	// An old one is moved to balance its node if that changes it by under the factor MergeMove. Matters on timetables.
	MergeMove = 2.0
)

// Rows and their boxes.
const (
	// A row comes in when its load is over NearlyFull of its capacity. Matters: at 1, each
	// round's steps overload rows that the master cannot see.
	NearlyFull = 0.85
	// A new row's price starts as if at least LeastRoom of its capacity were free.
	LeastRoom = 0.05
	// A price may first move by the root of the relative gap, as a share of itself. Where that is
	// small, it gets BoxFactor times as much room, up to BoxShare. Narrow boxes take rounds to move,
	// and in wide ones poor prices swing. Matters.
	BoxFactor, BoxShare = 10.0, 0.15
	// A price presses against a side of its box within this share of the box's width.
	Pressing = 0.2
)

// The master's steps.
const (
	// A round steps towards a total complementarity of GapShare of the gap that its sweep
	// found. Any closer to the boundary, the arcs of later sweeps would find no room to come in.
	GapShare = 0.3
	// If the sweep changed nothing, the target is at most CalmShare of μ. It is never over MostRise times μ.
	CalmShare, MostRise = 0.1, 1.5
	// The steps end within the factor NearTarget of the target, or after FewSteps. Where sweeps
	// are dear there is one more for every ArcsPerStep arcs that a sweep walks for one variable.
	NearTarget, FewSteps, ArcsPerStep = 2.0, 3, 8.0
	// Only a step longer than LongStep may be the last, since a short one leaves the new variables out of balance.
	LongStep = 0.5
	// Steps in which the loop breaks down are taken back, MostDivergences times.
	MostDivergences = 2
	// The capacity rows are solved loosely, by the gap over the tolerance to the power
	// Looseness, since the next sweep spoils them again.
	Looseness = 0.75
	// A batch has at least LeastBatch variables, of which a tree's arc is one in
	// TreeArcsPerVariable. Smaller ones suit more cores, up to WantedBatches, but each adds up all the rows.
	LeastBatch, TreeArcsPerVariable, WantedBatches = 1024, 32, 64
)

// The master's Newton systems.
const (
	// Loyalty is the factor in Θ by which a chord must beat an arc of the subgraph's own tree to
	// take its place in the preconditioner. Cycles on that tree need no adding up.
	Loyalty = 2.0
	// A row is tight, and so is factored, when its cycles give it over TightShare of what its slack and excess do.
	TightShare = 0.02
	// Up to DenseRows tight rows, a dense factor costs less than an ordering. Beyond, a sparse one
	// is used if it takes under SparseShare of the work, and else is not tried for SparsePause iterations.
	DenseRows, SparseShare, SparsePause = 800.0, 0.4, 8
	// EnergyFactor loosens the loop's bound on the energy of PCG's error. Matters: with no bound, steps are short.
	EnergyFactor = 10.0
	// MostPCGSteps bounds one solve, and Recycled the search directions that one iteration's solves share.
	MostPCGSteps, Recycled = 300, 64
	// Below the relative accuracy RefineBelow, rounding in the cores' solves matters, and they are repeated.
	RefineBelow = 1e-8
)

// Stalls and infeasibility.
const (
	// A round makes progress if it takes the gap below Progress times the least so far. After
	// MostSetbacks without, nothing is dropped and the least gain halves each round. Patience without is a stall.
	Progress, MostSetbacks, Patience = 0.9, 6, 25
	// The prices are tried as a certificate, which costs two sweeps, each time that the highest
	// ceiling has grown by Suspicion without halving the overload.
	Suspicion = 4.0
	// A cut is taken to be the rows whose prices are within the factor CutShare of the highest.
	CutShare = 6.0
	// On subgraphs of up to ExplainedArcs, the least overload is then found to ExplanationGap,
	// in at most ExplanationRounds. On larger ones the prices are only capped, lower by CapStep each time.
	ExplainedArcs, ExplanationGap, ExplanationRounds = 5000, 1e-7, 40
	CapStep                                          = 4.0
	// A unit on an artificial bypass then counts as BypassWeight units of overload, so that
	// capacities are blamed wherever they can be.
	BypassWeight = 1e4
)
