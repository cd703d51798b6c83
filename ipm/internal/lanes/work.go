package lanes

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
