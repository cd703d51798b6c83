package check

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

// timetable has arcs that lead forward, small cycles, dead ends, and centroids at both ends.
func timetable(r *rand.Rand) (*model.Network, []model.Aggregate) {
	const nodes = 200
	n := &model.Network{Nodes: nodes, Centroids: []int32{0, nodes - 1}}
	for v := range int32(nodes - 1) {
		for range r.IntN(5) {
			n.Arcs = append(n.Arcs, model.Arc{From: v, To: min(nodes-1, v+1+r.Int32N(12)), Cost: float64(r.IntN(3)) * r.Float64()})
		}
		if v > 3 && r.IntN(3) == 0 {
			n.Arcs = append(n.Arcs, model.Arc{From: v, To: v - r.Int32N(3), Cost: float64(r.IntN(2)) * r.Float64(), TwoWay: r.IntN(2) == 0})
		}
	}
	var aggregates []model.Aggregate
	for k := range int32(2*batchSize + 5) {
		c := model.Commodity{Supplies: []model.Supply{{Node: r.Int32N(20), Amount: 2}, {Node: 20 + r.Int32N(90), Amount: -1}, {Node: 110 + r.Int32N(90), Amount: -1}}}
		for a := 0; k%3 == 0 && a < len(n.Arcs); a += 1 + r.IntN(30) {
			c.Terms = append(c.Terms, model.Term{Arc: int32(a), OwnCost: true, Cost: r.Float64(), Upper: float64(r.IntN(3))})
		}
		for i := 1; k%4 == 0 && i < len(c.Supplies); i++ {
			c.Supplies[i].Optional, c.Supplies[i].Penalty = true, 2*r.Float64()
		}
		n.Commodities, aggregates = append(n.Commodities, c), append(aggregates, model.Aggregate{Members: []int32{k}})
	}
	return n, aggregates
}

func TestForwardPassFindsDijkstrasDistances(t *testing.T) {
	compared := 0
	for seed := range uint64(30) {
		n, aggregates := timetable(rand.New(rand.NewPCG(seed, 1)))
		p := newPaths(newNetwork(n, nil), &model.Point{}, 1, cohort{}, nil)
		var dijkstra search
		p.eachSearch(aggregates, func(s *search, i int) {
			b := &aggregates[i]
			s.run(p, b, false)
			if !s.mayPass(p, b) {
				t.Fatalf("seed %d: aggregate %d took no forward pass", seed, i)
			}
			dijkstra.run(p, b, true)
			for _, supply := range n.Commodities[i].Supplies {
				got, want := -s.potential(supply.Node), dijkstra.distance[s.place[supply.Node]]
				if supply.Optional {
					got, want = min(got, supply.Penalty), min(want, supply.Penalty)
				}
				if math.IsInf(want, 1) {
					continue
				}
				compared++
				if got != want {
					t.Fatalf("seed %d, aggregate %d: node %d is at %v, not %v", seed, i, supply.Node, got, want)
				}
			}
		})
	}
	if compared < 8000 {
		t.Errorf("only %d distances were compared", compared)
	}
}
