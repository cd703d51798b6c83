package form

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
)

// eachPrice visits the place in a point of each linking row's price.
func (m *networkMapping) eachPrice(p *model.Point, visit func(row int, capacity float64, price *float64)) {
	row := 0
	next := func(capacity float64, price *float64) {
		if !math.IsInf(capacity, 1) {
			visit(row, capacity, price)
			row++
		}
	}
	for a, arc := range m.network.Arcs {
		next(arc.Capacity, &p.ArcPrices[a])
	}
	for g, group := range m.network.Groups {
		next(group.Capacity, &p.GroupPrices[g])
	}
}

func (m *networkMapping) Lift(v *Values, kind Kind) *model.Point {
	n := m.network
	p := &model.Point{Aggregates: make([]model.Aggregate, len(m.members)), ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups))}
	prices := make([]float64, len(m.form.RHS))
	m.eachPrice(p, func(row int, capacity float64, price *float64) {
		if kind != Certificate || n.LevelCost == 0 || capacity == 0 { // a capacity that can grow proves nothing
			prices[row] = max(0, -v.Dual[row])
			*price = prices[row]
		}
	})
	if n.LevelCost > 0 && kind != Certificate {
		p.Level = v.Loose[len(prices)] / n.LevelCost
	}
	tolls, negative := m.form.Tolls(prices, m.runner), hasNegativeCost(n)
	tracers := make([]decompose.Tracer, m.runner.Workers())
	m.runner.Run(len(m.members), func(worker, k int) {
		b, c := &p.Aggregates[k], &n.Commodities[m.members[k][0]]
		b.Members = m.members[k]
		switch {
		case kind == Ray:
		case m.listed && modest(v.Potential[k]) || kind != Certificate && (negative || slices.ContainsFunc(c.Terms, func(t model.Term) bool { return t.Cost < 0 })):
			b.Potentials = m.potentials(k, v.Potential[k])
		default:
			b.Anchors, b.BoundDuals = m.anchors(k, v.Potential[k]), m.boundDuals(k, v.Potential[k], tolls, kind)
		}
		if kind == Certificate {
			return
		}
		x := v.Flow[k]
		if kind != Ray {
			b.Unserved = m.unserved(k, x)
		}
		if kind != Ray && kind != Clean && len(b.Members) > 1 {
			x = m.routed(b, k, x, kind, &tracers[worker])
		}
		for a, arc := range m.arcs[k] {
			if kind != Ray && m.lower[k] != nil {
				b.Flow.Add(arc, x[a]+m.lower[k][a])
			} else {
				b.Flow.Add(arc, x[a])
			}
		}
	})
	return p
}

// modest reports whether potentials are small enough that their rounding errors cannot
// pass for reduced costs. Those that follow from shortest paths have no such errors.
func modest(y []float64) bool {
	const most = 1e5
	return !slices.ContainsFunc(y, func(y float64) bool { return math.Abs(y) > most })
}

// potentials lists a block's. A source whose supply may stay is put at 0.
func (m *networkMapping) potentials(k int, y []float64) []float64 {
	y = y[:m.network.Nodes:m.network.Nodes]
	if b := &m.form.Blocks[k]; len(b.Tail) > len(m.arcs[k]) {
		level := y[b.Tail[len(m.arcs[k])]]
		y = slices.Clone(y)
		for v := range y {
			y[v] -= level
		}
	}
	return y
}

// anchors returns a block's sources, before and after its lower bounds are taken out.
func (m *networkMapping) anchors(k int, y []float64) (anchors []model.Anchor) {
	c := &m.network.Commodities[m.members[k][0]]
	if _, sole := soleSource(c, 0); sole || len(m.members[k]) > 1 || c.HasOptions() {
		return nil
	}
	supplies := c.Supplies
	for v, supply := range m.form.Blocks[k].Supply {
		if len(supplies) > 0 && int(supplies[0].Node) == v {
			supply, supplies = max(supply, supplies[0].Amount), supplies[1:]
		}
		if supply > 0 {
			anchors = append(anchors, model.Anchor{Node: int32(v), Potential: y[v]})
		}
	}
	return anchors
}

// bound duals returns the negative reduced costs of a block's arcs that have upper bounds.
func (m *networkMapping) boundDuals(k int, y []float64, tolls Tolls, kind Kind) (boundDuals model.Flow) {
	b := &m.form.Blocks[k]
	for a, arc := range m.arcs[k] {
		if math.IsInf(b.Upper[a], 1) {
			continue
		}
		reduced := tolls.Of(b.Link[a]) - (y[b.Tail[a]] - y[b.Head[a]])
		if kind != Certificate {
			reduced += b.Cost[a]
		}
		if reduced < 0 {
			boundDuals.Add(arc, -reduced)
		}
	}
	return boundDuals
}

func (m *networkMapping) unserved(k int, x []float64) (unserved []model.Shortfall) {
	bypass := len(m.arcs[k])
	for short := range optionalDemands(m.network, m.members[k]) {
		if short.Amount = min(x[bypass], short.Amount); short.Amount > 0 {
			unserved = append(unserved, short)
		}
		bypass++
	}
	return unserved
}

// untraced is the share of a node's demand that may be left untraced, and is then
// put on its first route.
var untraced = [...]float64{Rough: 0.05, Clean: 1e-6, Exact: 0}

// roughRoutes bounds the time of tracing a flow that is still spread over every arc.
const roughRoutes = 16

// routed returns the sum of routes that meet a merged block's demands exactly, out
// of a flow x that nearly does.
func (m *networkMapping) routed(b *model.Aggregate, k int, x []float64, kind Kind, tracer *decompose.Tracer) []float64 {
	n, block, arcs := m.network, &m.form.Blocks[k], len(m.arcs[k])
	wanted := make([]float64, n.Nodes)
	var sinks []int32
	for d := range decompose.Served(n, b) {
		if wanted[d.Node] == 0 {
			sinks = append(sinks, d.Node)
		}
		wanted[d.Node] += d.Amount
	}
	slices.SortStableFunc(sinks, func(u, v int32) int { return cmp.Compare(wanted[u], wanted[v]) }) // so that the large take the errors
	most, sum := math.MaxInt, make([]float64, arcs)
	if kind == Rough {
		most = roughRoutes
	}
	tracer.Reset(block.Tail[:arcs], block.Head[:arcs], x[:arcs], block.Supply)
	for _, v := range sinks {
		tracer.Serve(v, wanted[v], untraced[kind], most, func(route []int32, amount float64) {
			for _, a := range route {
				sum[a] += amount
			}
		})
	}
	return sum
}
