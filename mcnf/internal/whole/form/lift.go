package form

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
	"github.com/braid/braid/mcnf/internal/plain"
)

func (m *networkMapping) Lift(v *Values, kind Kind) *model.Point {
	n := m.network
	p := n.NewPoint()
	prices := make([]float64, len(m.rows))
	for i, row := range m.rows {
		if kind != Certificate || n.Rows.LevelEntry(row) == 0 { // a capacity that can grow proves nothing
			prices[i] = max(0, -v.Dual[i])
			p.Prices[row] = prices[i]
		}
	}
	if n.Rows.HasLevel() && kind != Certificate {
		p.Level = n.Rows.Level(v.Loose[len(m.rows)])
	}
	linkDuals := m.form.LinkDuals(nil, prices, m.runner)
	tracers := make([]decompose.Tracer, m.runner.Workers())
	m.runner.Run(len(p.Aggregates), func(worker, k int) {
		b, y := &p.Aggregates[k], v.Potential[k]
		switch {
		case kind == Ray:
		case m.lists(y, kind):
			b.Potentials = m.potentials(k, y)
		default:
			b.Anchors = m.anchors(k, y)
			b.BoundDuals = m.boundDuals(k, y, linkDuals, kind)
		}
		if kind != Certificate {
			m.liftFlow(b, k, v.Flow[k], kind, &tracers[worker])
		}
	})
	return n.Restore(p, kind == Certificate)
}

// lists reports whether a point is to list a block's potentials, or leave them to shortest paths.
func (m *networkMapping) lists(y []float64, kind Kind) bool {
	if kind == Certificate {
		return m.listed && modest(y) || m.network.Rows.HasLeastLoads()
	}
	return !m.unlisted && (m.listed && modest(y) || m.cyclic)
}

// liftFlow gives an aggregate the flow x of block k.
func (m *networkMapping) liftFlow(b *model.Aggregate, k int, x []float64, kind Kind, tracer *decompose.Tracer) {
	if kind != Ray {
		b.Unserved = m.unserved(k, x)
	}
	if kind != Ray && kind != Clean && len(b.Members) > 1 {
		x = m.routed(b, k, x, kind, tracer)
	}
	for a, arc := range m.arcs[k] {
		if kind != Ray && m.lower[k] != nil {
			b.Flow.Add(arc, x[a]+m.lower[k][a])
		} else {
			b.Flow.Add(arc, x[a])
		}
	}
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
	c := m.network.Leader(k)
	if _, sole := plain.Origin(c, 0); sole || len(m.network.Aggregates[k]) > 1 || c.HasOptions() {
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
func (m *networkMapping) boundDuals(k int, y []float64, linkDuals LinkDuals, kind Kind) (boundDuals model.Flow) {
	b := &m.form.Blocks[k]
	for a, arc := range m.arcs[k] {
		if math.IsInf(b.Upper[a], 1) {
			continue
		}
		reduced := linkDuals.Of(b.Link[a]) - (y[b.Tail[a]] - y[b.Head[a]])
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
	for short := range optionalDemands(m.network, m.network.Aggregates[k]) {
		short.Amount = min(x[bypass], short.Amount)
		if short.Amount > 0 {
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
// of a flow x that nearly does. It drops the cycles, unless they may be of use.
func (m *networkMapping) routed(b *model.Aggregate, k int, x []float64, kind Kind, tracer *decompose.Tracer) []float64 {
	n, block, arcs := m.network, &m.form.Blocks[k], len(m.arcs[k])
	wanted := make([]float64, n.Nodes)
	var sinks []int32
	for d := range decompose.Served(&model.Network{Commodities: n.Commodities}, b) {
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
	add := func(route []int32, amount float64) {
		for _, a := range route {
			sum[a] += amount
		}
	}
	if m.cyclic {
		tracer.Cycle = add
	}
	for _, v := range sinks {
		tracer.Serve(v, wanted[v], untraced[kind], most, add)
	}
	if m.cyclic {
		tracer.Cycles()
	}
	return sum
}
