package cut_test

import (
	"math"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/cut"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Two rings of five nodes are joined by three links of capacity 1, 2 and 2, and each node
// sends 1 to each other. So 25 cross each way.
func TestFindsTheLinksBetweenTwoRings(t *testing.T) {
	for _, twoWay := range []bool{false, true} {
		n := &model.Network{Nodes: 10}
		link := func(u, v int32, capacity float64) {
			u, v = 3*u%10, 3*v%10 // so that the rings' numbers mix
			if n.Arcs = append(n.Arcs, model.Arc{From: u, To: v, Capacity: capacity, TwoWay: twoWay}); !twoWay {
				n.Arcs = append(n.Arcs, model.Arc{From: v, To: u, Capacity: capacity})
			}
		}
		for u := range int32(10) {
			link(u, u/5*5+(u+1)%5, 20)
			for v := range int32(10) {
				n.Commodities = append(n.Commodities, model.Demand("", u, v, 1))
			}
		}
		link(0, 5, 1)
		link(2, 6, 2)
		link(3, 9, 2)
		want := map[bool]float64{false: 5, true: 10}[twoWay]
		c := cut.Find(t.Context(), plain.Expand(n, 0), sparse.NewRunner(2))
		if c == nil || c.Level != want || c.Peak < want*(1-1e-12) {
			t.Fatalf("two-way %v: got %+v, want a level of %g", twoWay, c, want)
		}
		if priced := slices.DeleteFunc(c.Prices, func(p float64) bool { return p == 0 }); len(priced) != 3 {
			t.Errorf("two-way %v: %d capacities are in the cut", twoWay, len(priced))
		}
		n.Arcs[0].Capacity, n.Nodes = math.Inf(1), 11
		if n.Commodities = append(n.Commodities, model.Demand("", 0, 10, 1)); cut.Find(t.Context(), plain.Expand(n, 0), sparse.NewRunner(1)) != nil {
			t.Error("there is a cut, though a demand has no route")
		}
	}
}

// A zone with wide arcs to and from both ends of a bridge is no way round it.
func TestACentroidOpensNoCut(t *testing.T) {
	n := &model.Network{Nodes: 5, Centroids: []int32{2, 3, 4}, Commodities: []model.Commodity{model.Demand("", 2, 3, 6)}}
	for _, arc := range [][3]int32{{0, 1, 2}, {2, 0, 99}, {1, 3, 99}, {0, 4, 99}, {4, 1, 99}, {1, 4, 99}} {
		n.Arcs = append(n.Arcs, model.Arc{From: arc[0], To: arc[1], Capacity: float64(arc[2])})
	}
	if c := cut.Find(t.Context(), plain.Expand(n, 0), sparse.NewRunner(1)); c == nil || c.Level != 3 || c.Prices[0] != 1 {
		t.Errorf("got %+v", c)
	}
}
