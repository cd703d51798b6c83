package objective

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// dominance is how many times the level is to outweigh the cost. With less, the level's
// prices would not stand out; with far more, the cost would be in the last digits.
var dominance = map[goal.Goal]float64{goal.Congestion: 8, goal.MaxFlow: 64}

func powerOfTwo(v float64) float64 {
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, exponent-1)
}

// typicalCapacity returns a power of two near the median capacity. As the cost of the
// level, it makes the objective an amount of flow, and the prices about 1.
func typicalCapacity(n *model.Network) float64 {
	capacities := slices.Sorted(n.Capacities())
	if len(capacities) == 0 {
		return 1
	}
	return powerOfTwo(capacities[len(capacities)/2])
}

// sampledOrigins is enough for a weight, which is a ratio of two sums over them and only has to be of the right order.
const sampledOrigins = 64

// guessWeight returns a weight for the level, from the cost of some shortest paths. It
// is not sound if there is nothing to weigh, or if a cycle is negative, since the cost
// might then fall without end as the level rises.
func guessWeight(g goal.Goal, user, level *model.Network, tolerance float64, runner sparse.Runner) (weight float64, sound bool) {
	served, demand := goal.Congestion.Weighted(user, 0), 0.0
	if served.HasNegativeCost() {
		if plain.Expand(served, tolerance).Reduce(runner).HasNegativeCost() {
			return 1, false
		}
		dropSigns(served)
	}
	point := &model.Point{ArcPrices: make([]float64, len(user.Arcs)), GroupPrices: make([]float64, len(user.Groups))}
	aggregates := plain.Expand(served, tolerance).Aggregates
	for i := 0; i < len(aggregates); i += 1 + len(aggregates)/sampledOrigins {
		point.Aggregates = append(point.Aggregates, model.Aggregate{Members: aggregates[i]})
		for _, k := range aggregates[i] {
			_, amount := served.Commodities[k].Totals()
			demand += amount
		}
	}
	weight = dominance[g] * sum(check.Shares(served, point, false, runner))
	if g == goal.MaxFlow {
		weight /= demand
	} else { // at a price of 1 on every capacity, the bound is a level of the right order
		point.NodePrices, point.OutflowPrices = make([]float64, len(user.NodeCapacities)), make([]float64, len(user.Outflows))
		var worth float64
		eachCapacity(level, point, func(capacity float64, price *float64) { *price, worth = 1, worth+capacity })
		weight *= worth / sum(check.Shares(level, point, false, runner))
	}
	if !(weight > 0 && weight < model.Infinite) {
		return 1, false
	}
	return powerOfTwo(weight), true
}

// dropSigns leaves a goal's network only the sizes of its costs.
func dropSigns(n *model.Network) {
	for a := range n.Arcs {
		n.Arcs[a].Cost = math.Abs(n.Arcs[a].Cost)
	}
	model.EditTerms(n.Commodities, func(t *model.Term) { t.Cost = math.Abs(t.Cost) })
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// eachCapacity visits the finite capacities with their prices.
func eachCapacity(n *model.Network, p *model.Point, visit func(capacity float64, price *float64)) {
	for i, price := range p.CapacityPrices(n) {
		if capacity := n.Capacity(i); !math.IsInf(capacity, 1) {
			visit(capacity, price)
		}
	}
}

// levelDuals turns the duals of a weighted problem into duals for the level alone. It
// rounds them to multiples of 1/denominator of the penalty, or of the highest price,
// unless the denominator is 0. Whatever comes out is a bound, if perhaps a weak one.
func levelDuals(g goal.Goal, level *model.Network, p *model.Point, weight, denominator float64) *model.Point {
	if g == goal.Congestion {
		weight = highestPrice(level, p)
	}
	q := *p
	q.Aggregates = slices.Clone(p.Aggregates)
	for i := range q.Aggregates {
		anchor(level, &q.Aggregates[i])
	}
	rounded := mapped(&q, func(v float64) float64 {
		v /= weight
		if !(math.Abs(v) < model.Infinite) {
			return 0
		} else if denominator == 0 {
			return v
		}
		return math.Round(v*denominator)/denominator + 0
	})
	var worth float64
	eachCapacity(level, rounded, func(capacity float64, price *float64) { worth += capacity * *price })
	if g == goal.Congestion && worth > 0 {
		return scaled(rounded, goal.PriceUnit(p)/worth)
	}
	return rounded
}

// anchor leaves an aggregate's potentials to shortest paths, and counts them from the
// first anchor unless some supply may stay.
func anchor(n *model.Network, b *model.Aggregate) {
	c := &n.Commodities[b.Members[0]]
	b.Anchors = slices.Clone(b.Anchors)
	if b.Potentials != nil && len(b.Members) == 1 {
		for _, s := range c.Supplies {
			if s.Amount > 0 {
				b.Anchors = append(b.Anchors, model.Anchor{Node: s.Node, Potential: b.Potentials[s.Node]})
			}
		}
	}
	b.Potentials = nil
	if !c.HasOptions() {
		for i := len(b.Anchors) - 1; i >= 0; i-- {
			b.Anchors[i].Potential -= b.Anchors[0].Potential
		}
	}
}

// peakOf returns the highest load over a positive capacity.
func peakOf(n *model.Network, p *model.Point) (peak float64) {
	for i, load := range p.CapacityLoads(n) {
		if capacity := n.Capacity(i); capacity > 0 {
			peak = max(peak, load/capacity)
		}
	}
	return peak
}

// scaled returns a point with its duals multiplied by a positive factor.
func scaled(p *model.Point, factor float64) *model.Point {
	return mapped(p, func(v float64) float64 { return v * factor })
}

// mapped returns a point with each of its duals changed.
func mapped(p *model.Point, change func(float64) float64) *model.Point {
	all := func(values []float64) []float64 {
		values = slices.Clone(values)
		for i, v := range values {
			values[i] = change(v)
		}
		return values
	}
	q := &model.Point{Aggregates: slices.Clone(p.Aggregates), Level: p.Level, ArcPrices: all(p.ArcPrices), GroupPrices: all(p.GroupPrices), NodePrices: all(p.NodePrices),
		OutflowPrices: all(p.OutflowPrices), LowerPrices: all(p.LowerPrices)}
	for i := range q.Aggregates {
		b, boundDuals := &q.Aggregates[i], q.Aggregates[i].BoundDuals
		b.Potentials, b.Anchors, b.BoundDuals = all(b.Potentials), slices.Clone(b.Anchors), model.Flow{}
		for j := range b.Anchors {
			b.Anchors[j].Potential = change(b.Anchors[j].Potential)
		}
		for j, a := range boundDuals.Arcs {
			b.BoundDuals.Add(a, change(boundDuals.Amounts[j]))
		}
	}
	return q
}
