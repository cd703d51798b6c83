package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

func (n *network) dual(t *dual, point *model.Point, found *activity) {
	n.priceCapacities(t, point, found)
	n.priceLeastLoads(t, point, found)
	for i, tally := range n.priceCohorts(t, point, found) {
		t.join(&tally, n.Weight(n.classOf(&point.Aggregates[i])))
	}
}

// priceCohorts returns a tally for each aggregate, by the rules of t. What belongs to none goes into t.
func (n *network) priceCohorts(t *dual, point *model.Point, found *activity) []dual {
	tallies := make([]dual, len(point.Aggregates))
	var delays []float64
	if found != nil {
		delays = found.delayPrices
	}
	for _, c := range n.cohorts(point.Aggregates) {
		paths := newPaths(n, point, t.costs, c, delays)
		paths.priceShortcuts(t, found)
		for i, tally := range paths.priceAggregates(t, c, found) {
			tallies[c.places[i]] = tally
		}
	}
	return tallies
}

// Shares returns what each aggregate adds to the bound of a point, or to the shortfall
// of a certificate. Penalties count on what goes unserved, even in a network with Rewards.
func Shares(n *model.Network, point *model.Point, certificate bool, runner sparse.Runner) (shares []float64) {
	charged := *n
	charged.Rewards = false
	rules := &dual{gauge: gauge{unit: 1}, costs: 1, horizon: math.MaxFloat64}
	if certificate {
		rules.costs = 0
	}
	for _, tally := range newNetwork(&charged, runner).priceCohorts(rules, point, nil) {
		shares = append(shares, tally.objective.floor())
	}
	return shares
}

// priceAggregates returns a tally for each aggregate of a cohort, by the rules of t.
func (p *cohortPaths) priceAggregates(t *dual, c cohort, found *activity) []dual {
	twin := p.twins(c.aggregates)
	arcs, supplies := make([]dual, len(c.aggregates)), make([]dual, len(c.aggregates))
	guided := p.priceGuided(t, c, found, supplies)
	if !slices.Contains(guided, false) {
		return supplies
	}
	p.eachSearch(c.aggregates, func(s *search, i int) {
		if guided[i] {
			return
		}
		b := &c.aggregates[i]
		if b.Potentials == nil && p.late() {
			arcs[i], supplies[i] = t.fork(), t.fork()
			supplies[i].objective, supplies[i].residual = sumOf(math.NaN()), math.Inf(1)
			return
		}
		onArcs, atNodes := t.fork(), t.fork()
		var left residuals
		if found != nil {
			left = found.aggregates[c.places[i]]
		}
		potential := func(v int32) sum { return sumOf(b.Potentials[v]) }
		switch {
		case b.Potentials == nil && t.refine:
			potential = s.refined(p, b)
			p.priceBounds(&onArcs, b, potential)
		case b.Potentials == nil:
			s.run(p, b, false, left.ends...)
			potential = func(v int32) sum { return p.lifted(v, s.potential(v)) }
			p.priceBounds(&onArcs, b, potential)
		case twin[i] == i:
			p.priceArcs(&onArcs, b)
		}
		for _, k := range b.Members {
			p.priceSupplies(&atNodes, k, potential)
		}
		if found != nil {
			p.admit(&atNodes, b, left, potential)
		}
		arcs[i], supplies[i] = onArcs, atNodes
	})
	for i := range arcs {
		supplies[i].join(&arcs[twin[i]], 1)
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

func (n *network) priceCapacities(t *dual, point *model.Point, found *activity) {
	cost := t.costs * n.LevelCost
	level := sum{high: cost} // its reduced cost
	for row, place := range point.CapacityPrices(n.Network) {
		price := *place
		if price == 0 {
			continue
		}
		var load sum
		if found != nil && row < len(found.rows) {
			load = found.rows[row]
		}
		capacity := n.Capacity(row)
		if n.scaled(capacity) {
			level.addProduct(-max(price, 0), capacity)
			load.addProduct(-point.Level, capacity)
			capacity = 0
		}
		t.price(sumOf(-price), 0, math.Inf(-1), capacity)
		if price > 0 { // the paths took any other as 0
			t.admit(-price, load, math.Inf(-1), capacity)
		}
	}
	if n.LevelCost > 0 {
		t.price(level, cost, 0, math.Inf(1))
		if level.value() < 0 && found != nil { // the best level is no higher than the point's
			t.objective.addScaled(point.Level, level)
		} else {
			t.admit(level.value(), sumOf(point.Level), 0, math.Inf(1))
		}
	}
}

func (n *network) priceLeastLoads(t *dual, point *model.Point, found *activity) {
	for a, price := range point.LowerPrices {
		if price == 0 {
			continue
		}
		lower := n.Arcs[a].Lower
		if lower == 0 { // it has none, and a commodity's own bounds may allow a negative load
			lower = math.Inf(-1)
		}
		t.price(sumOf(price), 0, lower, math.Inf(1))
		if price > 0 && found != nil { // the paths took any other as 0
			t.admit(price, found.rows[a], lower, math.Inf(1))
		}
	}
}

// priceSupplies tallies the supplies and demands of commodity k.
func (n *network) priceSupplies(t *dual, k int32, potential func(int32) sum) {
	usable := usable{commodity: &n.trimmed[k]}
	for i, s := range n.trimmed[k].Supplies {
		switch y := potential(s.Node); {
		case !s.Optional && y.high == 0: // as at most sources
		case !s.Optional:
			t.objective.addScaled(s.Amount, y)
		case s.Amount < 0:
			penalty, charged := t.costs*s.Penalty, -n.Commodities[k].Supplies[i].Amount
			if n.Rewards {
				charged = 0
			}
			if !(y.less(-penalty).value() <= 0) { // it pays to serve all that could arrive
				t.objective.addScaled(s.Amount, y)
				t.objective.addScaled(penalty, difference(charged, -s.Amount))
			} else {
				t.objective.addProduct(penalty, charged)
			}
		case !(y.value() >= 0):
			t.objective.addScaled(usable.of(s), y)
		}
	}
}

// usable limits a commodity's available supplies, since no node can supply more than all the demand.
type usable struct {
	commodity *model.Commodity
	demand    float64 // rounded up
	known     bool
}

func (u *usable) of(s model.Supply) float64 {
	if !u.known {
		var net sum
		for _, s := range u.commodity.Supplies {
			net.add(min(s.Amount, 0))
		}
		u.demand, u.known = -net.floor(), true
	}
	return min(s.Amount, u.demand)
}

// admit tallies the terms of the gap that are owed to an aggregate's residuals.
func (p *cohortPaths) admit(t *dual, b *model.Aggregate, left residuals, potential func(int32) sum) {
	for _, miss := range left.nodes {
		t.owe(potential(miss.node).value(), sum{high: miss.amount, drift: miss.drift}, miss.fixed)
	}
	flows := left.flows
	if flows == nil && b.Potentials == nil { // no flow is out of bounds, and no reduced cost has the wrong sign
		return
	} else if flows == nil {
		flows = b.Flow.Amounts
	}
	p.eachColumn(b, flows, func(use model.Term, tail, head int32, amount float64) {
		if b.Potentials != nil || amount < use.Lower || amount > use.Upper {
			t.admit(p.reduced(use, head, potential(tail), potential(head)).value(), sumOf(amount), use.Lower, use.Upper)
		}
	})
}

// priceWay tallies the flow on an arc into a node, between two potentials.
func (p *cohortPaths) priceWay(t *dual, use model.Term, head int32, from, to float64) {
	cost := p.costs * use.Cost
	if use.Lower == 0 && addDown(addDown(cost, p.priceOn(use.Arc, head)), to) >= from {
		return // the reduced cost is not negative, so it adds nothing
	}
	t.price(p.reduced(use, head, sumOf(from), sumOf(to)), cost, use.Lower, use.Upper)
}

// priceArcs tallies every arc of an aggregate that lists its potentials.
func (p *cohortPaths) priceArcs(t *dual, b *model.Aggregate) {
	c, y := &p.Commodities[b.Members[0]], b.Potentials
	for use := range p.Uses(c) {
		arc := &p.Arcs[use.Arc]
		if !arc.TwoWay || !p.barred(c, arc.From) {
			p.priceWay(t, use, arc.To, y[arc.From], y[arc.To])
		}
		if arc.TwoWay && !p.barred(c, arc.To) {
			p.priceWay(t, use, arc.From, y[arc.To], y[arc.From])
		}
	}
}

// priceBounds tallies the arcs of an aggregate whose potentials come from shortest paths.
// No reduced cost is then below minus the bound dual, so only own bounds add anything.
func (p *cohortPaths) priceBounds(t *dual, b *model.Aggregate, potential func(int32) sum) {
	c := &p.Commodities[b.Members[0]]
	for _, term := range c.Terms {
		if term.Lower != 0 {
			use, arc := p.use(c, term), &p.Arcs[term.Arc]
			t.price(p.reduced(use, arc.To, potential(arc.From), potential(arc.To)), p.costs*use.Cost, use.Lower, use.Upper)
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
			t.price(sumOf(-b.BoundDuals.Amounts[i]), p.costs*p.use(c, use).Cost, 0, use.Upper)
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
