package check

import (
	"math"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

// twoRoads has 30 units of some size go by roads that take 10 + load and 20 + load/2.
func twoRoads(p model.Principle, size float64) *model.Network {
	n := &model.Network{Nodes: 2, Arcs: []model.Arc{{To: 1, Cost: 10, Capacity: math.Inf(1)}, {To: 1, Cost: 20, Capacity: math.Inf(1)}},
		Classes: []model.Class{{Size: size}}, Commodities: []model.Commodity{model.Demand("", 0, 1, 30/size)}}
	n.Commodities[0].Class = 1
	n.Road(0).Delay, n.Road(1).Delay = model.NewDelay(model.BPR, 10, 1, 1), model.NewDelay(model.BPR, 40, 1, 1)
	return n.Under(p)
}

func split(first, second, queue float64) *model.Point {
	return &model.Point{ArcPrices: []float64{queue, 0},
		Aggregates: []model.Aggregate{{Members: []int32{0}, Flow: model.Flow{Arcs: []int32{0, 1}, Amounts: []float64{first, second}}}}}
}

func TestTheGapUnderDelaysIsTheRelativeGap(t *testing.T) {
	for name, c := range map[string]struct {
		principle                model.Principle
		size, capacity           float64
		point                    *model.Point
		objective, gap, residual float64
	}{
		"both take 85/3":         {model.Equilibrium, 1, math.Inf(1), split(50.0/3, 40.0/3, 0), 1850.0 / 3, 0, 0},
		"they take 20 and 30":    {model.Equilibrium, 1, math.Inf(1), split(10, 20, 0), 650, 1 - 600.0/800, 0},
		"the same in lorries":    {model.Equilibrium, 2, math.Inf(1), split(5, 10, 0), 650, 1 - 600.0/800, 0},
		"a queue evens them":     {model.Equilibrium, 2, 10, split(5, 10, 10), 650, 0, 0},
		"a queue on a free road": {model.Equilibrium, 2, 12, split(5, 10, 10), 650, 20.0 / 800, 0},
		"lorries overload":       {model.Equilibrium, 2, 8, split(5, 10, 0), 650, 0.25, 2 / 8.01},
		"margins of 30 and 40":   {model.System, 1, math.Inf(1), split(10, 20, 0), 800, 1 - 900.0/1100, 0},
		"both margins are 110/3": {model.System, 1, math.Inf(1), split(40.0/3, 50.0/3, 0), 2350.0 / 3, 0, 0},
	} {
		n := twoRoads(c.principle, c.size)
		n.Arcs[0].Capacity = c.capacity
		m := Optimality(&model.Problem{Network: n}, c.point, nil)
		if !(math.Abs(m.Objective-c.objective) < 1e-10 && math.Abs(m.Gap-c.gap) < 1e-14 && math.Abs(m.PrimalResidual-c.residual) < 1e-14) {
			t.Errorf("%s: the measures are %+v, and should have %g, %g and %g", name, m, c.objective, c.gap, c.residual)
		}
	}
}

func TestAFullKleinrockArcIsNoOptimum(t *testing.T) {
	n := twoRoads(model.System, 1)
	n.Roads[0].Delay = model.NewDelay(model.Kleinrock, 10, 1, 0)
	for _, first := range []float64{10, 11} {
		if m := Optimality(&model.Problem{Network: n}, split(first, 30-first, 0), nil); m.Within(1e300) {
			t.Errorf("a load of %g has the measures %+v", first, m)
		}
	}
}

func TestAClassPaysForItsSizeUnderTheLinearObjective(t *testing.T) {
	n := twoRoads(model.Linear, 2)
	n.Groups = []model.Group{{Capacity: 20, Arcs: []int32{0}}}
	n.Classes[0].GroupSizes = []model.GroupSize{{Group: 0, Size: 4}}
	for price, optimal := range map[float64]bool{2.5: true, 5: false, 10: false} {
		point := split(5, 10, 0)
		point.GroupPrices = []float64{price}
		if m := Optimality(&model.Problem{Network: n}, point, nil); m.Objective != 250 || m.Within(1e-14) != optimal {
			t.Errorf("at the price %g the measures are %+v", price, m)
		}
	}
}
