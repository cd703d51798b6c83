package check

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func (n *network) dual(t *dual, point *model.Point) {
	n.priceCapacities(t, point)
	for _, tally := range n.priceAggregates(t, point) {
		t.join(&tally)
	}
}

// Shares returns what each aggregate adds to the bound of a point, or to the shortfall
// of a certificate.
func Shares(n *model.Network, point *model.Point, certificate bool, runner sparse.Runner) (shares []float64) {
	rules := &dual{costs: 1, unit: 1, horizon: math.MaxFloat64}
	if certificate {
		rules.costs = 0
	}
	for _, tally := range newNetwork(n, runner).priceAggregates(rules, point) {
		shares = append(shares, tally.objective)
	}
	return shares
}

// priceAggregates returns a tally for each aggregate, by the rules of t.
func (n *network) priceAggregates(t *dual, point *model.Point) []dual {
	paths := newPaths(n, point, t.costs)
	twin := n.twins(point.Aggregates)
	arcs, supplies := make([]dual, len(point.Aggregates)), make([]dual, len(point.Aggregates))
	searches := make([]search, n.runner.Workers())
	n.runner.Run(len(point.Aggregates), func(worker, i int) {
		b, s := &point.Aggregates[i], &searches[worker]
		onArcs, atNodes := t.fork(), t.fork()
		potential := func(v int32) float64 { return b.Potentials[v] }
		if b.Potentials == nil {
			s.run(paths, b, false)
			potential = s.potential
			paths.priceBounds(&onArcs, b, potential)
		} else if twin[i] == i {
			paths.priceArcs(&onArcs, b)
		}
		for _, k := range b.Members {
			priceSupplies(&atNodes, &n.Commodities[k], potential)
		}
		arcs[i], supplies[i] = onArcs, atNodes
	})
	for i := range arcs {
		supplies[i].join(&arcs[twin[i]])
	}
	return supplies
}

// twins returns for each aggregate itself, or an earlier one with the same list of
// potentials and the same arcs, and so the same reduced costs.
func (n *network) twins(aggregates []model.Aggregate) []int {
	twin, last := make([]int, len(aggregates)), map[*float64]int{}
	for i := range aggregates {
		b := &aggregates[i]
		twin[i] = i
		if len(b.Potentials) == 0 {
			continue
		}
		if j, known := last[&b.Potentials[0]]; known && sameUses(n.Network, &n.Commodities[b.Members[0]], &n.Commodities[aggregates[j].Members[0]]) {
			twin[i] = j
		}
		last[&b.Potentials[0]] = twin[i]
	}
	return twin
}

func (n *network) priceCapacities(t *dual, point *model.Point) {
	var worth sum // of the capacities at a level of 1
	price := func(price, capacity float64) {
		if n.LevelCost > 0 && !math.IsInf(capacity, 1) {
			worth.add(max(price, 0) * capacity)
			capacity = 0
		}
		t.price(-price, 0, 0, math.Inf(-1), capacity)
	}
	for a := range n.Arcs {
		price(point.ArcPrices[a], n.Arcs[a].Capacity)
	}
	for g := range n.Groups {
		price(point.GroupPrices[g], n.Groups[g].Capacity)
	}
	for v, p := range point.NodePrices {
		price(p, n.NodeCapacity(v))
	}
	if cost := t.costs * n.LevelCost; n.LevelCost > 0 {
		t.price(cost-worth.value, cost, worth.size, 0, math.Inf(1))
	}
}

func priceSupplies(t *dual, c *model.Commodity, potential func(int32) float64) {
	demand := math.NaN() // until it is needed
	for _, s := range c.Supplies {
		switch y := potential(s.Node); {
		case !s.Optional:
			t.price(y, 0, 0, s.Amount, s.Amount)
		case s.Amount < 0:
			t.add(-s.Amount * min(-y, t.costs*s.Penalty))
		case !(y >= 0):
			if math.IsNaN(demand) {
				_, demand = c.Totals()
			}
			t.add(y * min(s.Amount, demand)) // no node can supply more than all the demand
		}
	}
}

// priceWay tallies the flow from tail to head on an arc, within the bounds of its use.
func (p *Paths) priceWay(t *dual, use model.Term, head int32, fall float64) {
	cost, price := p.costs*use.Cost, p.priceOn(use.Arc, head)
	t.price(cost+price-fall, cost, price+math.Abs(fall), use.Lower, use.Upper)
}

// priceArcs tallies every arc of an aggregate that lists its potentials.
func (p *Paths) priceArcs(t *dual, b *model.Aggregate) {
	c, y := &p.Commodities[b.Members[0]], b.Potentials
	for use := range p.Uses(c) {
		arc := &p.Arcs[use.Arc]
		if !arc.TwoWay || !p.barred(c, arc.From) {
			p.priceWay(t, use, arc.To, y[arc.From]-y[arc.To])
		}
		if arc.TwoWay && !p.barred(c, arc.To) {
			p.priceWay(t, use, arc.From, y[arc.To]-y[arc.From])
		}
	}
}

// priceBounds tallies the arcs of an aggregate whose potentials come from shortest paths.
// No reduced cost is then below minus the bound dual, so only own bounds add anything.
func (p *Paths) priceBounds(t *dual, b *model.Aggregate, potential func(int32) float64) {
	c := &p.Commodities[b.Members[0]]
	for _, term := range c.Terms {
		if term.Lower != 0 {
			use, arc := p.use(c, term), &p.Arcs[term.Arc]
			p.priceWay(t, use, arc.To, potential(arc.From)-potential(arc.To))
		}
	}
	terms := c.Terms
	for i, a := range b.BoundDuals.Arcs {
		for len(terms) > 0 && terms[0].Arc < a {
			terms = terms[1:]
		}
		use := model.Term{Arc: a, Upper: math.Inf(1)}
		if len(terms) > 0 && terms[0].Arc == a {
			use = terms[0]
		}
		if use.Lower == 0 {
			t.price(-b.BoundDuals.Amounts[i], p.costs*p.use(c, use).Cost, 0, 0, use.Upper)
		}
	}
}

// use returns a term with the cost and the upper bound that hold from From to To.
func (n *network) use(c *model.Commodity, term model.Term) model.Term {
	arc := &n.Arcs[term.Arc]
	if !term.OwnCost {
		term.Cost = arc.Cost
	}
	if n.barred(c, arc.From) {
		term.Upper = min(term.Upper, 0)
	}
	return term
}
