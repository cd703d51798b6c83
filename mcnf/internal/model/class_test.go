package model

import (
	"math"
	"slices"
	"testing"
)

func TestUnderFoldsAClassIntoItsCommoditiesTerms(t *testing.T) {
	inf := math.Inf(1)
	n := &Network{Nodes: 2, Arcs: slices.Repeat([]Arc{{To: 1, Cost: 10, Capacity: 5}}, 4)}
	n.Road(0).Toll, n.Road(1).Length, n.Road(3).Soft = 2, 3, true
	n.SetWeights(Weights{Toll: 1, Distance: 0.5})
	n.Classes = []Class{{Size: 2, OwnTollWeight: true, TollWeight: 4, Arcs: []ClassArc{{Arc: 1, Cost: 20}, {Arc: 2, Barred: true}}}}
	n.Commodities = []Commodity{{}, {Class: 1},
		{Class: 1, Terms: []Term{{Arc: 0, Upper: 7}, {Arc: 1, OwnCost: true, Cost: 1, Upper: inf}, {Arc: 2, Upper: inf}}},
		{Class: 1, Restricted: true, Terms: []Term{{Arc: 1, Upper: inf}, {Arc: 3, Upper: inf}}}}
	want := [][]Term{nil, {{0, true, 18, 0, inf}, {1, true, 21.5, 0, inf}, {Arc: 2}},
		{{0, true, 18, 0, 7}, {1, true, 1, 0, inf}, {Arc: 2}},
		{{1, true, 21.5, 0, inf}, {Arc: 3, Upper: inf}}}
	for principle, capacity := range map[Principle]float64{Linear: 5, Equilibrium: inf} {
		u := n.Under(principle).Under(principle)
		for k, terms := range want {
			if got := u.Commodities[k].Terms; !slices.Equal(got, terms) {
				t.Errorf("commodity %d has the terms %v, not %v", k, got, terms)
			}
		}
		if u.Arcs[0].Cost != 12 || u.Arcs[2].Capacity != 5 || u.Arcs[3].Capacity != capacity {
			t.Errorf("under principle %d the arcs are %v", principle, u.Arcs)
		}
	}
	if n.Commodities[1].Terms != nil || n.Arcs[3].Capacity != 5 {
		t.Error("the user's network has changed")
	}
}
