package lanes

// These numbers choose which blocks share lanes. Sharing saves instructions and index
// streams, but each block pays for the arcs and the fill of the others.
const (
	// maxPadding is the most lane elements that a family may store for each real
	// arc. Beyond it, vectors cost more in memory traffic than lanes save.
	maxPadding = 3.5
	// A block joins a family only if the family has at least 1/leastOverlap of its arcs.
	leastOverlap = 3
	// fewestMembers is the number of filled lanes from which a group's vectors and solves pay.
	fewestMembers = 3
	// Blocks whose sizes differ by less than the ratio sizeClass tend to keep their order,
	// since neighbours are often alike.
	sizeClass = 1.2
	// A family with under snugFit times the arcs of its median member surely gains from
	// lanes, which saves the trial ordering of that member.
	snugFit = 1.15
	// passes is about how many solves a factor serves. It weighs them against the factorisation.
	passes = 25
)

// rates are the rough nanoseconds that a group spends on the parts of its factor. They
// decide between designs, so they are the same on every machine.
type rates struct {
	entry, element           float64 // in a solve: for an entry of the factor, and for a node or an arc
	panelEntry, panelElement float64 // the same in a panel solve
	product                  float64 // for a multiply-add of a factorisation
}

var (
	laneRates   = rates{entry: 8, element: 8, panelEntry: 2.5, panelElement: 2.5, product: 1.5}
	singleRates = rates{entry: 0.9, element: 6, panelEntry: 1.5, panelElement: 4, product: 0.2}
)
