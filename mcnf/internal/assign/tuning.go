package assign

// Which cycles a round pursues. These are shares of the excess cost that the round is expected to find.
const (
	// That is expectedShare of the last round's. After the start it is firstGap of all that the flows pay,
	// and resumedGap after a start from an earlier point.
	expectedShare = 0.3
	firstGap      = 0.1
	resumedGap    = 1e-4
	// A way counts as shortest if it is longer by no more than tieShare of the mean excess of a trip.
	tieShare = 0.1
	// Flow on a longer way is left alone if it loses no more than gainShare of the mean excess of a way.
	gainShare = 1.0
	// A way that has been emptied keeps its cycle while it is longer by no more than nearShare times the mean
	// excess of a trip. This one matters most: at 0, a city takes half as many rounds again, and hard limits thrice as many.
	nearShare = 100.0
)

// How hard the master is solved. Harder saves rounds, but its sweeps run on one thread.
const (
	// It stops at masterShare of the round's gap,
	masterShare = 0.04
	// or when it has used half of the work that is left. A round may pass over masterWork entries for each
	// way of the bushes, and leastWork more.
	masterWork = 14.0
	leastWork  = 6e6
	// Its bounds are renewed, and it is solved again, up to mostShifts times a round.
	mostShifts = 8
	// The first updatingShifts of those solves may each update the multipliers mostUpdates times. The
	// rest let the flows settle, since a stiff limit has a wild price if a step falls short.
	updatingShifts = 3
	mostUpdates    = 5
)

// Where the master is small beside a round, it pays to be thorough. tieShare, gainShare and masterShare are
// then multiplied by a laxity: the work of laxSweeps sweeps over that of a round, but at least leastLaxity.
// A round counts slotWork for each way of a bush, and 1 for each arc in each pass of the lanes.
const (
	laxSweeps   = 10.0
	leastLaxity = 0.02
	slotWork    = 10.0
)

// The origins are first loaded in startSlices turns. More make a better start, and each refreshes the hierarchy.
const startSlices = 8

// Every arc is given some length, so that the distances along a path seldom tie. A tie calls for Dijkstra's method.
const (
	// It is shortestShare of the tolerance times the mean trip, and at least shortest times that trip.
	shortestShare = 1e-4
	shortest      = 0x1p-46
	// The start needs no precision, and takes startShortest of the mean arc.
	startShortest = 1e-6
)

// A cycle takes cycleBytes, and entryBytes for each entry, with its copies in the workers' catalogues.
const cycleBytes, entryBytes = 200, 16

// When a solve ends.
const (
	// A point goes to the check at toleranceShare of the tolerance, since the two round differently.
	toleranceShare = 0.9
	// The hard limits are suspect after suspicion rounds in which the overload has not halved,
	suspicion = 8
	// and the solve has stalled after patience rounds in which the larger of that and the gap has not.
	patience = 30
)
