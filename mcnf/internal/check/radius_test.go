package check

import (
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

// The flow goes from node 0 over node 1 to node 2. A long free chain leaves node 1, and is
// the first thing that a search finds there.
func TestASearchStopsWhereTheFlowShowsThatNothingIsFarther(t *testing.T) {
	const chain = 100
	n := &model.Network{Nodes: 3 + chain, Commodities: []model.Commodity{model.Demand("", 0, 2, 5)}}
	n.Arcs = []model.Arc{{From: 0, To: 1, Capacity: 5}, {From: 1, To: 2, Capacity: open}, {From: 1, To: 3, Capacity: open}}
	for v := int32(3); v < 2+chain; v++ {
		n.Arcs = append(n.Arcs, model.Arc{From: v, To: v + 1, Capacity: open})
	}
	for _, price := range []float64{0, 7} {
		point := &model.Point{ArcPrices: make([]float64, len(n.Arcs))}
		point.ArcPrices[0] = price
		b := &model.Aggregate{Members: []int32{0}, Flow: model.Flow{Arcs: []int32{0, 1}, Amounts: []float64{5, 5}}}
		var s search
		s.run(newPaths(newNetwork(n, nil), point, 1, cohort{}, nil), b, false)
		if len(s.reached) > 2 || s.potential(2) != -price {
			t.Errorf("at a price of %g it reached %d nodes, and the sink's potential is %g", price, len(s.reached), s.potential(2))
		}
	}
}
