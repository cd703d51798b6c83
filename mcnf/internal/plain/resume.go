package plain

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Resume returns a point of the plain network to start from, given one of a network
// with the user's nodes, arcs and commodities. It need not be feasible.
func (e *Expansion) Resume(p *model.Point) *model.Point {
	n := e.Network
	q := &model.Point{Aggregates: slices.Clone(p.Aggregates), Level: p.Level, ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups))}
	copy(q.ArcPrices, p.ArcPrices)
	copy(q.GroupPrices, p.GroupPrices)
	for _, a := range e.forward {
		if q.ArcPrices[a] = 0; e.arcGroup[a] >= 0 {
			q.GroupPrices[e.arcGroup[a]] = p.ArcPrices[a]
		}
	}
	for v, group := range e.nodeGroup {
		if group >= 0 && p.NodePrices != nil {
			q.GroupPrices[group] = p.NodePrices[v]
		}
	}
	total := model.NewAccumulator(len(n.Arcs))
	for i := range q.Aggregates {
		b := &q.Aggregates[i]
		for j, a := range b.Flow.Arcs {
			if back := e.back(a); back != 0 && b.Flow.Amounts[j] < 0 {
				total.Add(back, -b.Flow.Amounts[j])
			} else {
				total.Add(a, b.Flow.Amounts[j])
			}
		}
		if b.Potentials != nil && n.Nodes > e.user.Nodes {
			b.Potentials = append(slices.Clip(b.Potentials), make([]float64, n.Nodes-e.user.Nodes)...)
		}
		if h := e.hubs[b.Members[0]]; h != nil && len(b.Members) == 1 {
			e.resumeHub(b, h, total)
		}
		b.Flow, b.Spare = total.Take(), e.bothWays(b.Spare)
		b.Unserved = slices.DeleteFunc(slices.Clone(b.Unserved), func(u model.Shortfall) bool {
			supplies := n.Commodities[u.Commodity].Supplies
			return int(u.Supply) >= len(supplies) || !supplies[u.Supply].MayGoUnserved()
		})
	}
	return q
}

// resumeHub adds to total the flows on a hub's arcs that balance an aggregate.
func (e *Expansion) resumeHub(b *model.Aggregate, h *hub, total *model.Accumulator) {
	k, left := b.Members[0], map[int32]float64{}
	for _, s := range e.Network.Commodities[k].Supplies {
		left[s.Node] = s.Amount
	}
	send := func(a int32, amount float64) {
		left[e.Network.Arcs[a].From] -= amount
		left[e.Network.Arcs[a].To] += amount
	}
	for j, a := range b.Flow.Arcs {
		send(a, b.Flow.Amounts[j])
	}
	supplies := e.user.Commodities[k].Supplies
	for i, s := range supplies {
		if s.MayGoUnserved() {
			send(h.arcs[i], b.Shortfall(k, i))
			total.Add(h.arcs[i], b.Shortfall(k, i))
		}
	}
	for i, s := range supplies {
		if s.Optional && s.Amount > 0 {
			total.Add(h.arcs[i], max(left[s.Node], 0))
		}
	}
	if total.Add(h.first, max(left[h.stock], 0)); len(b.Anchors) > 0 {
		b.Anchors = append(slices.Clip(b.Anchors), model.Anchor{Node: h.stock})
	}
}
