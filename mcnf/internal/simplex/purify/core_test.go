package purify

import (
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

func coreOf(arcs []model.Arc, supplies []model.Supply, flows []float64) *Core {
	n := &model.Network{Nodes: 8, Arcs: arcs, Commodities: []model.Commodity{{Supplies: supplies}}}
	b := model.Aggregate{Members: []int32{0}}
	for a, x := range flows {
		b.Flow.Add(int32(a), x)
	}
	return new(Workspace).NewCore(plain.Expand(n, 0), &plain.Point{Aggregates: []model.Aggregate{b}, Prices: make([]float64, len(arcs))}, sparse.NewRunner(1))
}

func TestCoreHasOneArcAChainAndOnlyTheRowsThatCanFill(t *testing.T) {
	// Two ways lead from 0 to 3. One passes a demand at 1, and one at 5 hangs from its node 2.
	c := coreOf([]model.Arc{
		{From: 0, To: 1, Cost: 1, Capacity: 12}, {From: 1, To: 2, Cost: 2, Capacity: 14}, {From: 2, To: 3, Cost: 4, Capacity: 9},
		{From: 0, To: 4, Cost: 3, Capacity: 11}, {From: 4, To: 3, Cost: 3, Capacity: 4}, {From: 2, To: 5, Capacity: 2},
	}, []model.Supply{{Node: 0, Amount: 13}, {Node: 1, Amount: -1}, {Node: 5, Amount: -2}, {Node: 3, Amount: -10}}, []float64{9, 8, 6, 4, 4, 2})
	b := &c.Form.Blocks[0]
	if !slices.Equal(b.Cost, []float64{7, 6}) || !slices.Equal(b.Supply, []float64{10, -10}) || !slices.Equal(c.Values.Flow[0], []float64{6, 4}) {
		t.Fatalf("the block is %+v, with the flows %v", b, c.Values.Flow)
	}
	if !slices.Equal(c.Form.RHS, []float64{9, 9, 4}) || !slices.Equal(c.Values.Loose, []float64{3, 3, 0}) {
		t.Errorf("the rows have the room %v and the slacks %v", c.Form.RHS, c.Values.Loose)
	}
	c.Values.Flow[0] = []float64{0, 10}
	lifted := c.Lift(c.Values, false).Aggregates[0]
	if !slices.Equal(lifted.Flow.Amounts, []float64{3, 2, 10, 10, 2}) || !slices.Equal(lifted.Spare, []int32{2}) {
		t.Errorf("the lifted bundle is %+v", lifted)
	}
}

func TestCoreKeepsACycleThatHasNoJunction(t *testing.T) {
	c := coreOf([]model.Arc{{From: 0, To: 1, Capacity: 9}, {From: 2, To: 3, Capacity: 5}, {From: 3, To: 4, Capacity: 9}, {From: 4, To: 2, Capacity: 9}},
		[]model.Supply{{Node: 0, Amount: 1}, {Node: 1, Amount: -1}}, []float64{1, 5, 5, 5})
	if !Cycles(c.Form, c.Values, sparse.NewRunner(1)) {
		t.Error("no circle was found")
	}
	if flow := c.Lift(c.Values, false).Aggregates[0].Flow; !slices.Equal(flow.Arcs, []int32{0}) {
		t.Errorf("the flow is %+v", flow)
	}
}
