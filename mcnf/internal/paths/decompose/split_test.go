package decompose

import (
	"math"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

func arcs(ends ...int32) (list []model.Arc) {
	for i := 0; i < len(ends); i += 2 {
		list = append(list, model.Arc{From: ends[i], To: ends[i+1]})
	}
	return list
}

// The joint flow is too coarse to hold the small demand on the shared arc.
func TestEachDemandIsMetExactly(t *testing.T) {
	n := &model.Network{Nodes: 3, Arcs: arcs(0, 1, 1, 2), Commodities: []model.Commodity{model.Demand("", 0, 1, 1e17), model.Demand("", 0, 2, 1)}}
	flows := NewSplitter(n).Split(&model.Aggregate{Members: []int32{0, 1}, Flow: model.Flow{Arcs: []int32{0, 1}, Amounts: []float64{1e17, 1}}})
	if flows[0].On(0) != 1e17 || flows[0].On(1) != 0 || flows[1].On(0) != 1 || flows[1].On(1) != 1 {
		t.Errorf("got %v", flows)
	}
}

// Two sources feed two sinks through one node, and the first is a rounding error larger than its sink.
func TestRoundingLeavesNoRoute(t *testing.T) {
	n := &model.Network{Nodes: 5, Arcs: arcs(0, 2, 1, 2, 2, 3, 2, 4)}
	routes := NewSplitter(n).Routes(model.Flow{Arcs: []int32{0, 1, 2, 3}, Amounts: []float64{1000 + 3e-10, 700 - 3e-10, 1000, 700}})
	if len(routes) != 2 || math.Abs(routes[0].Amount-1000)+math.Abs(routes[1].Amount-700) > 1e-9 {
		t.Errorf("got %v", routes)
	}
}
