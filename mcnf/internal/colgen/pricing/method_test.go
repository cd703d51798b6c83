package pricing

import (
	"math"
	"testing"

	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Each rider gets off at once, but may get off at any later time, so that its
// stretch is long and its search short. High prices then send the search to the last period,
// where getting off has no capacity.
func TestCorridorsGiveWayToTheSequenceWhenPricesRise(t *testing.T) {
	const periods, riders, end = 3000, 16, 3000
	m := &model.Network{Nodes: periods + 1}
	for v := range int32(periods - 1) {
		m.Arcs = append(m.Arcs, model.Arc{From: v, To: v + 1, Cost: 1, Capacity: math.Inf(1)}, model.Arc{From: v, To: end, Cost: 1, Capacity: 0.5})
	}
	m.Arcs = append(m.Arcs, model.Arc{From: periods - 1, To: end, Cost: 1, Capacity: math.Inf(1)})
	far := 0.0 // what all pay to go by the last period
	for v := range int32(riders) {
		m.Commodities = append(m.Commodities, model.Commodity{Supplies: []model.Supply{{Node: v, Amount: 1}, {Node: end, Amount: -1}}})
		far += float64(periods - v)
	}
	p, n := newPricer(plain.Expand(m, 1e-8))
	if err := p.ChooseMethod(t.Context()); err != nil {
		t.Fatal(err)
	}
	var high rows.Prices
	for row, capacity := range n.Rows.Capacity {
		if capacity < infinity {
			high = append(high, rows.Price{Row: int32(row), Value: 2 * periods})
		}
	}
	for i, want := range []struct {
		prices    rows.Prices
		bound     float64
		corridors bool // after the sweep
	}{{nil, riders, true}, {high[:2], riders + 3, true}, {high, far, false}, {high, far, false}, {nil, riders, false}} {
		p.SetPrices(n, want.prices)
		all, err := p.Sweep(t.Context(), Sweep{Mode: BoundOnly})
		if err != nil || math.Abs(all.Bound-want.bound) > 1e-9*want.bound || p.HasCorridors() != want.corridors || p.inLanes() == want.corridors {
			t.Errorf("sweep %d: bound %v, not %v; corridors %v; %v", i, all.Bound, want.bound, p.HasCorridors(), err)
		}
	}
}

func newPricer(from *plain.Network) (*Pricer, *subgraph.Network) {
	g := paths.NewGraph(from.Nodes, from.Tail, from.Head, from.Centroids)
	n := &subgraph.Network{Graph: g, Rows: &from.Rows, Arcs: int32(from.Arcs()), Tariffs: from.Tariffs(), CostWeight: 1, Unit: 1}
	aggregates := make([]subgraph.Aggregate, len(from.Aggregates))
	for k := range aggregates {
		new(subgraph.Loader).Load(&aggregates[k], from, g, k)
	}
	p := new(Pricer)
	p.Reset(n, aggregates, nil, sparse.NewRunner(0))
	p.MaxBytes = 1 << 30
	return p, n
}
