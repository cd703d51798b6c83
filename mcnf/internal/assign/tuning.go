package assign

// Which cycles a round pursues. Each is a share of the excess cost that the round is expected to find.
const (
	// A round is expected to leave expectedShare of the last one's gap, and the start to leave a gap of firstGap.
	expectedShare = 0.3
	firstGap      = 0.1
	// A way counts as shortest if it is longer by no more than tieShare of the mean excess of a trip.
	tieShare = 0.1
	// Flow on a longer way is left alone if it loses no more than gainShare of the mean excess of a way.
	gainShare = 1.0
)

// How hard the master is solved.
const (
	// It stops at masterShare of the round's gap,
	masterShare = 0.01
	// or when it has passed over masterWork entries for each way of the bushes, and leastWork more.
	masterWork = 10.0
	leastWork  = 2e6
	// Its bounds are renewed, and it is solved again, up to mostShifts times a round.
	mostShifts = 3
)

// The origins are first loaded in startSlices turns. More make a better start, and each refreshes the hierarchy.
const startSlices = 8

// No arc is shorter than shortest times the mean trip. That is too little to show in a gap of 1e-12,
// and enough that the distances along a path seldom tie, which would call for Dijkstra's method.
const shortest = 0x1p-46

// A hierarchy may take hierarchyWork steps to build for each origin and arc, and have hierarchyEntries for each arc.
const hierarchyWork, hierarchyEntries = 100.0, 50.0

// When a solve ends.
const (
	// A point goes to the check at toleranceShare of the tolerance, since the two round differently.
	toleranceShare = 0.9
	// The hard limits are suspect after suspicion rounds in which the overload has not halved,
	suspicion = 8
	// and the solve has stalled after patience rounds in which the larger of that and the gap has not.
	patience = 30
)
