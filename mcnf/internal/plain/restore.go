package plain

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

// Restore returns a point of the plain network, or its certificate, in the user's terms.
func (e *Expansion) Restore(p *model.Point, certificate bool) *model.Point {
	q, paths := e.RestoreRay(p), check.NewPaths(e.Network, p, certificate)
	q.ArcPrices, q.GroupPrices = slices.Clone(p.ArcPrices[:len(e.user.Arcs)]), p.GroupPrices[:len(e.user.Groups)]
	price := func(group int32) float64 {
		if group < 0 {
			return 0
		}
		return p.GroupPrices[group]
	}
	for _, a := range e.forward {
		q.ArcPrices[a] = price(e.arcGroup[a])
	}
	for _, group := range e.nodeGroup {
		q.NodePrices = append(q.NodePrices, price(group))
	}
	total := model.NewAccumulator(len(e.user.Arcs))
	for i := range p.Aggregates {
		from, b := &p.Aggregates[i], &q.Aggregates[i]
		b.Unserved, b.BoundDuals = from.Unserved, e.gather(from.BoundDuals, 1, total)
		for _, a := range from.Spare {
			if a, ok := e.userArc(a); ok && b.Flow.On(a) == 0 {
				b.Spare = append(b.Spare, a)
			}
		}
		slices.Sort(b.Spare)
		b.Spare = slices.Compact(b.Spare)
		if h := e.hubs[b.Members[0]]; h != nil {
			e.restoreHub(b, from, h, paths.Potentials(from))
		} else {
			e.restorePotentials(b, from)
		}
	}
	return q
}

// RestoreRay is Restore for the flows alone.
func (e *Expansion) RestoreRay(p *model.Point) *model.Point {
	q, total := &model.Point{Aggregates: make([]model.Aggregate, len(p.Aggregates)), Level: p.Level}, model.NewAccumulator(len(e.user.Arcs))
	for i, b := range p.Aggregates {
		q.Aggregates[i] = model.Aggregate{Members: b.Members, Flow: e.gather(b.Flow, -1, total)}
	}
	return q
}

// userArc returns the user's arc that a plain one stands for, unless it is a hub's.
func (e *Expansion) userArc(a int32) (int32, bool) {
	if back := int(a) - len(e.user.Arcs); back >= len(e.forward) {
		return 0, false
	} else if back >= 0 {
		return e.forward[back], true
	}
	return a, true
}

// gather adds the amounts on arcs back, times a sign, to those on the user's arcs.
func (e *Expansion) gather(f model.Flow, sign float64, total *model.Accumulator) model.Flow {
	if len(f.Arcs) == 0 || int(f.Arcs[len(f.Arcs)-1]) < len(e.user.Arcs) {
		return f
	}
	for i, a := range f.Arcs {
		if own, ok := e.userArc(a); ok && own == a {
			total.Add(a, f.Amounts[i])
		} else if ok {
			total.Add(own, sign*f.Amounts[i])
		}
	}
	return total.Take()
}

// restorePotentials puts a source whose supply may stay at 0.
func (e *Expansion) restorePotentials(b, from *model.Aggregate) {
	source := int32(-1)
	for _, k := range b.Members {
		for _, s := range e.user.Commodities[k].Supplies {
			if s.Optional && s.Amount > 0 {
				source = s.Node
			}
		}
	}
	switch {
	case from.Potentials != nil && source >= 0:
		b.Potentials = e.shifted(from.Potentials, source)
	case from.Potentials != nil:
		b.Potentials = from.Potentials[:e.user.Nodes]
	case source < 0:
		b.Anchors = from.Anchors
	}
}

// shifted returns the potentials of the user's nodes, less that of one node.
func (e *Expansion) shifted(y []float64, zero int32) []float64 {
	own := make([]float64, e.user.Nodes)
	for v := range own {
		own[v] = y[v] - y[zero]
	}
	return own
}

func (e *Expansion) restoreHub(b, from *model.Aggregate, h *hub, y []float64) {
	k := b.Members[0]
	for i, s := range e.user.Commodities[k].Supplies {
		if amount := from.Flow.On(h.arcs[i]); s.MayGoUnserved() && amount > 0 {
			b.Unserved = append(b.Unserved, model.Shortfall{Commodity: k, Supply: int32(i), Amount: min(amount, -s.Amount)})
		}
	}
	if from.Potentials != nil {
		b.Potentials = e.shifted(y, h.store)
		return
	}
	var nodes []int32
	for _, anchor := range from.Anchors {
		nodes = append(nodes, anchor.Node)
	}
	// Without the hub's arcs other nodes may fall lower, which only helps the bound,
	// unless a lower bound can make a source of them.
	c, forced := &e.user.Commodities[k], false
	for _, t := range c.Terms {
		if t.Lower != 0 {
			nodes, forced = append(nodes, e.user.Arcs[t.Arc].From, e.user.Arcs[t.Arc].To), true
		}
	}
	for _, s := range c.Supplies {
		if s.Amount > 0 || forced {
			nodes = append(nodes, s.Node)
		}
	}
	slices.Sort(nodes)
	for _, v := range slices.Compact(nodes) {
		if int(v) < e.user.Nodes {
			b.Anchors = append(b.Anchors, model.Anchor{Node: v, Potential: y[v] - y[h.store]})
		}
	}
}
