package plain

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Restore returns a point, a ray or a certificate in the user's terms.
func (n *Network) Restore(p *Point, certificate bool) *model.Point {
	if n.CountsLoads() {
		return n.inUnits.Restore(n.toUnits(p), certificate)
	}
	e := &n.expansion
	q := &model.Point{Aggregates: n.contract(p, certificate), Level: p.Level}
	n.restorePrices(q, n.priceClosed(p.Prices, q.Aggregates, certificate))
	if n.Rows.HasLeastLoads() {
		n.restoreLowerPrices(q, p.Prices)
	}
	if !certificate {
		q.Aggregates = restated(q.Aggregates, e.user, e.whole)
	}
	return q
}

// restorePrices gives the price of each row to the user's limit that it stands for.
func (n *Network) restorePrices(q *model.Point, prices []float64) {
	e, groupPrices := &n.expansion, prices[n.Arcs():]
	q.ArcPrices, q.GroupPrices = slices.Clip(prices[:len(e.user.Arcs)]), groupPrices[:len(e.user.Groups)]
	if !e.changed {
		return
	}
	price := func(group int32) float64 {
		if group < 0 {
			return 0
		}
		return groupPrices[group]
	}
	q.ArcPrices = slices.Clone(q.ArcPrices)
	for _, a := range e.forward {
		q.ArcPrices[a] = price(e.arcGroup[a])
	}
	for _, group := range e.nodeGroup {
		q.NodePrices = append(q.NodePrices, price(group))
	}
	for _, group := range e.outflowGroup {
		q.OutflowPrices = append(q.OutflowPrices, price(group))
	}
}

// restoreLowerPrices gives the least loads theirs. If an arc's capacity has a price too, only
// their difference is kept, unless a level or a contradiction makes both count.
func (n *Network) restoreLowerPrices(q *model.Point, prices []float64) {
	q.ArcPrices, q.LowerPrices = slices.Clone(q.ArcPrices), make([]float64, len(q.ArcPrices))
	for row, a := range n.Rows.leastLoads() {
		common := min(prices[row], q.ArcPrices[a])
		if n.Rows.HasLevel() || n.Rows.Capacity[a]+n.Rows.Capacity[row] < 0 {
			common = 0
		}
		q.ArcPrices[a] -= common
		q.LowerPrices[a] = prices[row] - common
	}
}

// contract returns a point's aggregates under the user's costs, without what Expand added
// to the trimmed network.
func (n *Network) contract(p *Point, certificate bool) []model.Aggregate {
	e := &n.expansion
	if !e.changed && n.heights == nil {
		return p.Aggregates
	}
	unshifted := func(b model.Aggregate) *model.Aggregate {
		if !certificate {
			n.shiftDuals(&b, -1)
		}
		return &b
	}
	aggregates := make([]model.Aggregate, len(p.Aggregates))
	sums, distances := model.NewAccumulator(len(e.user.Arcs)), n.NewDistances(p, certificate)
	for i := range p.Aggregates {
		from, to := unshifted(p.Aggregates[i]), &aggregates[i]
		to.Members, to.Unserved = from.Members, from.Unserved
		to.Flow = e.gather(from.Flow, -1, sums)
		to.BoundDuals = e.gather(from.BoundDuals, 1, sums)
		to.Spare = e.spareArcs(from.Spare, to.Flow)
		if h := e.hubs[from.Members[0]]; h != nil {
			listed := model.Aggregate{Members: from.Members, Potentials: distances.Potentials(&p.Aggregates[i])}
			e.restoreHub(to, from, h, unshifted(listed).Potentials)
		} else {
			e.restorePotentials(to, from)
		}
	}
	return aggregates
}

// userArc returns the user's arc that a plain one stands for, unless it is a hub's.
func (e *expansion) userArc(a int32) (int32, bool) {
	if back := int(a) - len(e.user.Arcs); back >= len(e.forward) {
		return 0, false
	} else if back >= 0 {
		return e.forward[back], true
	}
	return a, true
}

// gather adds the amounts on arcs back, times a sign, to those on the user's arcs.
func (e *expansion) gather(f model.Flow, sign float64, sums *model.Accumulator) model.Flow {
	if len(f.Arcs) == 0 || int(f.Arcs[len(f.Arcs)-1]) < len(e.user.Arcs) {
		return f
	}
	for i, a := range f.Arcs {
		if own, ok := e.userArc(a); ok && own == a {
			sums.Add(a, f.Amounts[i])
		} else if ok {
			sums.Add(own, sign*f.Amounts[i])
		}
	}
	return sums.Take()
}

// spareArcs returns the user's arcs for some plain ones, without those that have flow.
func (e *expansion) spareArcs(arcs []int32, flow model.Flow) (spare []int32) {
	for _, a := range arcs {
		if a, ok := e.userArc(a); ok && flow.On(a) == 0 {
			spare = append(spare, a)
		}
	}
	slices.Sort(spare)
	return slices.Compact(spare)
}

// restorePotentials puts a source whose supply may stay at a potential of 0.
func (e *expansion) restorePotentials(to, from *model.Aggregate) {
	source := int32(-1)
	for _, k := range from.Members {
		for _, s := range e.user.Commodities[k].Supplies {
			if s.Optional && s.Amount > 0 {
				source = s.Node
			}
		}
	}
	switch {
	case from.Potentials != nil && source >= 0:
		to.Potentials = e.relativeTo(source, from.Potentials)
	case from.Potentials != nil:
		to.Potentials = from.Potentials[:e.user.Nodes]
	case source < 0:
		to.Anchors = from.Anchors
	}
}

// relativeTo returns the potentials of the user's nodes, less that of one node.
func (e *expansion) relativeTo(node int32, y []float64) []float64 {
	own := make([]float64, e.user.Nodes)
	for v := range own {
		own[v] = y[v] - y[node]
	}
	return own
}

// restoreHub reads what goes unserved off a hub's arcs, and counts the potentials y from
// the dummy sink, since supply that stays is worth 0.
func (e *expansion) restoreHub(to, from *model.Aggregate, h *hub, y []float64) {
	k := from.Members[0]
	c := &e.user.Commodities[k]
	for i, s := range c.Supplies {
		if amount := from.Flow.On(h.arcs[i]); s.MayGoUnserved() && amount > 0 {
			to.Unserved = append(to.Unserved, model.Shortfall{Commodity: k, Supply: int32(i), Amount: min(amount, -s.Amount)})
		}
	}
	if from.Potentials != nil {
		to.Potentials = e.relativeTo(h.sink, y)
		return
	}
	var anchors []int32
	for _, anchor := range from.Anchors {
		anchors = append(anchors, anchor.Node)
	}
	// Without the hub's arcs the other nodes' potentials may fall, which only helps the
	// bound, unless a lower bound can make a source of them.
	forced := false
	for _, t := range c.Terms {
		if t.Lower != 0 {
			anchors = append(anchors, e.user.Arcs[t.Arc].From, e.user.Arcs[t.Arc].To)
			forced = true
		}
	}
	for _, s := range c.Supplies {
		if s.Amount > 0 || forced {
			anchors = append(anchors, s.Node)
		}
	}
	slices.Sort(anchors)
	for _, v := range slices.Compact(anchors) {
		if int(v) < e.user.Nodes {
			to.Anchors = append(to.Anchors, model.Anchor{Node: v, Potential: y[v] - y[h.sink]})
		}
	}
}
