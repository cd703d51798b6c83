package main

import (
	"math"
	"testing"

	"github.com/braid/braid/mcnf"
)

// TestVariations reads each variation back and solves it. On a ring of 100 nodes, one unit
// goes from each of the first three nodes to the node three arcs on.
func TestVariations(t *testing.T) {
	const nodes = 100
	ring := new(network)
	for v := range mcnf.Node(nodes) {
		ring.arcs = append(ring.arcs, arc{v, (v + 1) % nodes, 400, math.Inf(1)})
	}
	for v := range mcnf.Node(3) {
		ring.demands = append(ring.demands, demand{from: v, to: v + 3, amount: 1, penalty: math.Inf(1)})
	}
	for _, c := range []struct {
		name                        string
		vary                        variation
		arcs, commodities, negative int
		least, most                 float64 // of the cost
	}{
		{"zero", zeroCosts, nodes, 3, 0, 0, 0},
		{"negative", negativeCost, nodes, 3, 1, 2399, 3600},
		{"own", ownCosts, nodes, 3, 0, 3600, 7200},
		{"sources", severalSources, nodes, 1, 0, 3600, 3600},
		{"penalty", penalties, nodes, 3, 0, 3000, 3000},
		{"closed", closedArcs, nodes + 1, 3, 0, 3600, 3600},
		{"unchanged by the others", unchanged, nodes, 3, 0, 3600, 3600},
	} {
		t.Run(c.name, func(t *testing.T) {
			folder := t.TempDir()
			if err := ring.writeVaried(folder, c.vary); err != nil {
				t.Fatal(err)
			}
			p, err := mcnf.ReadFile(folder, mcnf.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			size, negative := p.Size(), 0
			for a := range mcnf.Arc(size.Arcs) {
				if p.Cost(a) < 0 {
					negative++
				}
			}
			if size.Arcs != c.arcs || size.Commodities != c.commodities || negative != c.negative {
				t.Errorf("it has %+v, and %d negative costs", size, negative)
			}
			s, err := mcnf.Solve(t.Context(), p, mcnf.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			if s.Status != mcnf.Optimal || s.Objective < c.least-1e-3 || s.Objective > c.most+1e-3 {
				t.Errorf("it is %s at %v, want a cost from %v to %v", s.Status, s.Objective, c.least, c.most)
			}
		})
	}
}
