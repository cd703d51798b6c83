package objective

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/solve"
)

// denominators are those to which prices are rounded in search of a proof. The prices
// of a cut are whole, and those of a few cuts together are simple fractions.
var denominators = []float64{1, 2, 3, 4, 12}

const (
	// Prices are rounded only if none is further than roundingSlack from a multiple.
	roundingSlack = 0.35
	// The rows whose prices are under levelPrice of the highest are taken to serve the costs alone.
	levelPrice = 1.0 / 128
)

// proveLevel looks for prices that prove the level of the optimum under a weight, and accepts
// that optimum if it finds them. Its own prices are those of the level times the weight, plus
// a small part that is due to the costs. Often that part can be rounded away. If not, the level
// is solved for again, with only the few rows whose prices are high.
func (p *pursuit) proveLevel(both *solve.Result) error {
	duals := levelDuals(p.Goal, p.level, both.Point, p.weight, 0)
	top := highestPrice(p.level, duals)
	unit := top
	if p.Goal == goal.MaxFlow {
		unit = 1
	}
	for _, denominator := range denominators {
		miss := 0.0
		eachLimit(p.level, duals, func(price float64) { miss = max(miss, math.Abs(math.Remainder(price/unit*denominator, 1))) })
		if miss < roundingSlack && p.accept(both, levelDuals(p.Goal, p.level, both.Point, p.weight, denominator)) {
			p.logf("its prices, rounded to multiples of 1/%g, prove the level", denominator)
			return nil
		}
	}
	p.logf("the level of %s, under the capacities with high prices", p.Goal)
	result, err := p.solveLevel(relaxed(p.level, duals, levelPrice*top), duals)
	switch {
	case err != nil:
		return err
	case result.Status == solve.Limit || result.Status == solve.Interrupted:
		both.Status, both.Message = result.Status, result.Message
		p.endEarly(both, both.Point)
	case result.HasPoint():
		p.accept(both, result.Point)
	}
	return nil
}

// highestPrice returns that of the positive capacities. It is never 0, so that it can divide.
func highestPrice(n *model.Network, p *model.Point) float64 {
	highest := math.SmallestNonzeroFloat64
	eachLimit(n, p, func(price float64) { highest = max(highest, price) })
	return highest
}

// eachLimit visits the prices of the capacities that are positive and finite.
func eachLimit(n *model.Network, p *model.Point, visit func(price float64)) {
	eachCapacity(n, p, func(capacity float64, price *float64) {
		if capacity > 0 {
			visit(*price)
		}
	})
}

// relaxed returns a copy of a network without the positive capacities whose prices are under least.
func relaxed(n *model.Network, p *model.Point, least float64) *model.Network {
	r := n.CloneGraph()
	lift := func(capacity *float64, price float64) {
		if *capacity > 0 && price < least {
			*capacity = math.Inf(1)
		}
	}
	for a := range r.Arcs {
		lift(&r.Arcs[a].Capacity, p.ArcPrices[a])
	}
	for g := range r.Groups {
		lift(&r.Groups[g].Capacity, p.GroupPrices[g])
	}
	for v := range r.NodeCapacities {
		lift(&r.NodeCapacities[v], p.NodePrices[v])
	}
	for v := range r.Outflows {
		lift(&r.Outflows[v], model.PriceAt(p.OutflowPrices, v))
	}
	return r
}
