package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// leastCut returns the most that can go from node 0 to the last node, by trying every cut.
func leastCut(n *Network) float64 {
	least := math.Inf(1)
	for side := 1; side < 1<<(n.Nodes-1); side += 2 {
		var capacity float64
		for _, arc := range n.Arcs {
			if from, to := side>>arc.From&1, side>>arc.To&1; from > to || arc.TwoWay && from != to {
				capacity += arc.Capacity
			}
		}
		least = min(least, capacity)
	}
	return least
}

func TestATrimmedDemandIsAboveWhatCanArriveButNotFar(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := &Network{Nodes: 6, Commodities: []Commodity{Demand("", 0, 5, 1e18)}}
		n.Commodities[0].AllowShortfall(1)
		for range 14 {
			capacity := []float64{0, math.Inf(1), r.Float64(), 1e6 * r.Float64()}[r.IntN(4)]
			n.Arcs = append(n.Arcs, Arc{From: r.Int32N(6), To: r.Int32N(6), Capacity: capacity, TwoWay: r.IntN(5) == 0})
		}
		if seed%2 == 1 {
			n.Classes, n.Commodities[0].Class = []Class{{Size: math.Pow10(r.IntN(9) - 4)}}, 1
		}
		before := slices.Clone(n.Commodities[0].Supplies)
		most, demand := min(leastCut(n)/n.Class(n.Commodities[0].Class).Size, 1e18), -n.Trimmed().Commodities[0].Supplies[1].Amount
		if demand <= most && demand != 1e18 || demand > headroom*max(2*14*most, 1) || !slices.Equal(before, n.Commodities[0].Supplies) {
			t.Fatalf("seed %d: %g can arrive, and the demand is %g", seed, most, demand)
		}
	}
}
