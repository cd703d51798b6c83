package lanes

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

// passes is about how many solves a factor serves.
const passes = 25

func (f *family) rates() rates {
	if f.width == 1 {
		return singleRates
	}
	return laneRates
}

// work returns the rough nanoseconds that an ordered family takes in an iteration.
func (f *family) work() float64 {
	return float64(f.groups()) * (passes*f.passWork(len(f.tail)) + f.rates().product*f.laplacian.Work())
}

// passWork returns the rough nanoseconds of one group's solve, with flows on so many arcs.
func (f *family) passWork(arcs int) float64 {
	return f.rates().entry*float64(f.laplacian.Entries()) + f.rates().element*float64(f.nodes+arcs)
}

// panelWork returns the rough nanoseconds of a panel solve in one lane.
func (f *family) panelWork() float64 {
	return f.rates().panelEntry*float64(f.laplacian.Entries()) + f.rates().panelElement*float64(f.nodes+f.linked)
}
