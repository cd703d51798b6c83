package changes

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Apply returns the base with the changes. The result shares every list that they leave alone.
// With delays, the problem is to be solved under an objective that counts them.
func (s Scenario) Apply(base *model.Problem, delays bool) model.Problem {
	changed := *base
	if base.LP != nil {
		changed.LP = new(*base.LP)
	} else {
		changed.Network = new(*base.Network)
	}
	e := editor{base: base, changed: &changed, delays: delays}
	named := map[target]bool{}
	for _, c := range s.changes {
		named[c.target] = true
	}
	for _, c := range s.changes {
		if c.part != all {
			e.apply(c)
			continue
		}
		for c.part = 0; c.part < c.quantity.count(base); c.part++ {
			if !named[c.target] && e.isAmongAll(c.target) {
				e.apply(c)
			}
		}
	}
	if base.Network != nil {
		e.scaleOwnCosts()
		changed.Network.Commodities = append(slices.Clip(changed.Network.Commodities), s.added...)
	}
	return changed
}

// An editor makes changes, each to another number, in a copy of the base.
type editor struct {
	base, changed *model.Problem
	delays        bool
	costFactors   map[int32]float64 // by arc
}

// edit returns the place of an element in a list, which it first copies if that is still the base's.
func edit[T model.Arc | model.Road | model.Group | model.Class | model.ClassArc | model.Commodity | model.Term | float64](list *[]T, base []T, i int) *T {
	if len(base) > 0 && &(*list)[0] == &base[0] {
		*list = slices.Clone(base)
	}
	return &(*list)[i]
}

func (e *editor) apply(c change) {
	set := func(list *[]float64, base []float64) {
		number := edit(list, base, c.part)
		*number = c.of(*number)
	}
	setLimit := func(list *[]float64, base []float64) {
		if *list == nil {
			*list = slices.Repeat([]float64{math.Inf(1)}, e.base.Network.Nodes)
		}
		set(list, base)
	}
	n, lp := e.changed.Network, e.changed.LP
	switch c.quantity {
	case arcCapacity:
		e.changeCapacity(c)
	case groupCapacity:
		group := edit(&n.Groups, e.base.Network.Groups, c.part)
		group.Capacity = c.of(group.Capacity)
	case nodeCapacity:
		setLimit(&n.NodeCapacities, e.base.Network.NodeCapacities)
	case outflow:
		setLimit(&n.Outflows, e.base.Network.Outflows)
	case arcCost:
		e.changeCost(c)
	case demand:
		changeDemand(edit(&n.Commodities, e.base.Network.Commodities, c.part), c)
	case rowLower:
		set(&lp.RowLower, e.base.LP.RowLower)
	case rowUpper:
		set(&lp.RowUpper, e.base.LP.RowUpper)
	case columnLower:
		set(&lp.Lower, e.base.LP.Lower)
	case columnUpper:
		set(&lp.Upper, e.base.LP.Upper)
	case columnCost:
		set(&lp.Cost, e.base.LP.Cost)
	}
}

// value returns a number of the base. That of a commodity is the sum of its demands.
func (e *editor) value(t target) float64 {
	n, lp := e.base.Network, e.base.LP
	switch t.quantity {
	case arcCapacity:
		if e.isNominal(t.part) {
			return n.Roads[t.part].Delay.Nominal
		}
		return n.Arcs[t.part].Capacity
	case groupCapacity:
		return n.Groups[t.part].Capacity
	case nodeCapacity:
		return n.NodeCapacity(t.part)
	case outflow:
		return n.Outflow(t.part)
	case arcCost:
		return n.RoadOf(t.part).Time
	case demand:
		_, demanded := n.Commodities[t.part].Totals()
		return demanded
	case rowLower:
		return lp.RowLower[t.part]
	case rowUpper:
		return lp.RowUpper[t.part]
	case columnLower:
		return lp.Lower[t.part]
	case columnUpper:
		return lp.Upper[t.part]
	}
	return lp.Cost[t.part]
}

// isAmongAll reports whether a change to all parts reaches a target. It gives no limit to a
// node, and no side to a row, that has none.
func (e *editor) isAmongAll(t target) bool {
	return !slices.Contains([]quantity{nodeCapacity, outflow, rowLower, rowUpper}, t.quantity) || !math.IsInf(e.value(t), 0)
}

// isNominal reports whether the only capacity that an arc has under the objective is its delay's nominal one.
func (e *editor) isNominal(a int) bool {
	road := e.base.Network.RoadOf(a)
	return e.delays && road.Delay.Kind != model.NoDelay && (road.Soft || math.IsInf(e.base.Network.Arcs[a].Capacity, 1))
}

func (e *editor) arc(a int) *model.Arc { return edit(&e.changed.Network.Arcs, e.base.Network.Arcs, a) }

func (e *editor) road(a int) *model.Road {
	return edit(&e.changed.Network.Roads, e.base.Network.Roads, a)
}

func (e *editor) changeCapacity(c change) {
	capacity, soft := c.of(e.value(c.target)), e.base.Network.RoadOf(c.part).Soft
	switch {
	case capacity == 0 || !e.isNominal(c.part):
		e.arc(c.part).Capacity = capacity
		if soft {
			e.road(c.part).Soft = false
		}
	case math.IsInf(capacity, 1): // no load is near the nominal capacity
		e.arc(c.part).Capacity = capacity
		e.road(c.part).Delay, e.road(c.part).Soft = model.Delay{}, false
	default:
		e.road(c.part).Delay.Nominal = capacity
		if soft {
			e.arc(c.part).Capacity = capacity
		}
	}
}

// changeCost changes what a file has in its column cost. The weighted toll and length come on top.
func (e *editor) changeCost(c change) {
	if arc := e.arc(c.part); e.base.Network.Roads == nil {
		arc.Cost = c.of(arc.Cost)
	} else {
		road := e.road(c.part)
		road.Time = c.of(road.Time)
		arc.Cost = e.base.Network.Weights.Cost(road)
	}
	if c.isFactor {
		if e.costFactors == nil {
			e.costFactors = map[int32]float64{}
		}
		e.costFactors[int32(c.part)] = c.amount
	}
}

// scaleOwnCosts applies the factors of the arcs' costs to those that classes and commodities have of their own.
func (e *editor) scaleOwnCosts() {
	if e.costFactors == nil {
		return
	}
	base, n := e.base.Network, e.changed.Network
	for i, class := range base.Classes {
		for j, own := range class.Arcs {
			if factor, scaled := e.costFactors[own.Arc]; scaled {
				edit(&edit(&n.Classes, base.Classes, i).Arcs, class.Arcs, j).Cost *= factor
			}
		}
	}
	for k, commodity := range base.Commodities {
		for j, term := range commodity.Terms {
			if factor, scaled := e.costFactors[term.Arc]; scaled && term.OwnCost {
				edit(&edit(&n.Commodities, base.Commodities, k).Terms, commodity.Terms, j).Cost *= factor
			}
		}
	}
}

// changeDemand changes the sum of a commodity's demands, and keeps their shares of it.
// Supplies that just meet the demands change with them. Others are a stock, and stay.
func changeDemand(k *model.Commodity, c change) {
	const rounding = 1e-9
	k.Supplies = slices.Clone(k.Supplies)
	if source, _, isOne := k.Ends(); isOne {
		k.SetAmount(c.of(source.Amount + source.Local))
		return
	}
	supplied, demanded := k.Totals()
	if demanded == 0 {
		return
	}
	factor, balanced := c.amount, math.Abs(supplied-demanded) <= rounding*demanded
	if !c.isFactor {
		factor /= demanded
	}
	for i := range k.Supplies {
		if s := &k.Supplies[i]; balanced || s.IsDemand() {
			s.Amount, s.Local = factor*s.Amount, factor*s.Local
		}
	}
}
