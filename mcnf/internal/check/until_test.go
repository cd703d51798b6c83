package check

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func TestLateCheckMeasuresTheFlowsAndProvesNothing(t *testing.T) {
	problem := &model.Problem{Network: &model.Network{Nodes: 2, Arcs: []model.Arc{{From: 0, To: 1, Cost: 3, Capacity: 5}},
		Commodities: []model.Commodity{{Supplies: []model.Supply{{Node: 0, Amount: 2}, {Node: 1, Amount: -2}}}}}}
	point := &model.Point{ArcPrices: []float64{0}, Aggregates: []model.Aggregate{{Members: []int32{0}, Flow: model.Flow{Arcs: []int32{0}, Amounts: []float64{2}}}}}
	ctx, cancel := context.WithCancel(t.Context())
	runner := Hurried{Runner: sparse.NewRunner(1)}
	under := func(grace time.Duration) model.Measures {
		return Optimality(problem, point, runner.Until(ctx, grace))
	}
	if m := under(0); !m.Within(0) {
		t.Errorf("in time: %+v", m)
	}
	cancel()
	if m := under(time.Hour); !m.Within(0) {
		t.Errorf("within the grace: %+v", m)
	}
	if m := under(0); m.Objective != 6 || m.PrimalResidual != 0 || !math.IsNaN(m.DualObjective) || m.Within(1) {
		t.Errorf("late: %+v", m)
	}
}
