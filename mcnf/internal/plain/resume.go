package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Resume returns a point to start from, given one of a network with the user's nodes,
// arcs and commodities. It need not be feasible.
func (n *Network) Resume(p *model.Point) *Point {
	if n.CountsLoads() {
		return n.toLoads(n.inUnits.Resume(p))
	}
	e := &n.expansion
	q := &Point{Level: p.Level, Prices: make([]float64, len(n.Rows.Capacity))}
	groupPrices := q.Prices[n.Arcs():]
	copy(q.Prices, p.ArcPrices)
	copy(groupPrices, p.GroupPrices)
	for _, a := range e.forward {
		q.Prices[a] = 0
		if group := e.arcGroup[a]; group >= 0 {
			groupPrices[group] = p.ArcPrices[a]
		}
	}
	for v, group := range e.nodeGroup {
		if group >= 0 {
			groupPrices[group] = model.PriceAt(p.NodePrices, v)
		}
	}
	for v, group := range e.outflowGroup {
		if group >= 0 {
			groupPrices[group] = model.PriceAt(p.OutflowPrices, v)
		}
	}
	for row, a := range n.Rows.leastLoads() {
		q.Prices[row] = model.PriceAt(p.LowerPrices, int(a))
	}
	if n.closure != nil {
		for row, capacity := range n.Rows.Capacity {
			if math.IsInf(capacity, 1) {
				q.Prices[row] = 0
			}
		}
	}
	aggregates, sums := slices.Clone(restated(p.Aggregates, e.whole, e.user)), model.NewAccumulator(n.Arcs())
	for i := range aggregates {
		b := &aggregates[i]
		if e.changed {
			n.expandAggregate(b, sums)
		}
		n.keepOffClosed(b)
		n.shiftDuals(b, 1)
		b.Unserved = slices.DeleteFunc(slices.Clone(b.Unserved), func(u model.Shortfall) bool {
			supplies := n.Commodities[u.Commodity].Supplies
			return int(u.Supply) >= len(supplies) || !supplies[u.Supply].MayGoUnserved()
		})
	}
	q.Aggregates = n.regroup(aggregates, sums)
	return q
}

// expandAggregate moves an aggregate's flow onto the arcs back and the hubs.
func (n *Network) expandAggregate(b *model.Aggregate, sums *model.Accumulator) {
	e := &n.expansion
	for j, a := range b.Flow.Arcs {
		if back := e.back(a); back != 0 && b.Flow.Amounts[j] < 0 {
			sums.Add(back, -b.Flow.Amounts[j])
		} else {
			sums.Add(a, b.Flow.Amounts[j])
		}
	}
	if b.Potentials != nil && n.Nodes > e.user.Nodes {
		b.Potentials = append(slices.Clip(b.Potentials), make([]float64, n.Nodes-e.user.Nodes)...)
	}
	if h := e.hubs[b.Members[0]]; h != nil && len(b.Members) == 1 {
		n.balanceHub(b, h, sums)
	}
	b.Flow = sums.Take()
	b.Spare = e.bothWays(b.Spare)
}

// balanceHub adds to sums the flows on a hub's arcs that balance its commodity.
func (n *Network) balanceHub(b *model.Aggregate, h *hub, sums *model.Accumulator) {
	k, left := b.Members[0], map[int32]float64{}
	for _, s := range n.Commodities[k].Supplies {
		left[s.Node] = s.Amount
	}
	send := func(a int32, amount float64) {
		left[n.Tail[a]] -= amount
		left[n.Head[a]] += amount
	}
	for j, a := range b.Flow.Arcs {
		send(a, b.Flow.Amounts[j])
	}
	supplies := n.expansion.user.Commodities[k].Supplies
	for i, s := range supplies {
		if s.MayGoUnserved() {
			send(h.arcs[i], b.Shortfall(k, i))
			sums.Add(h.arcs[i], b.Shortfall(k, i))
		}
	}
	for i, s := range supplies {
		if s.Optional && s.Amount > 0 {
			sums.Add(h.arcs[i], max(left[s.Node], 0))
		}
	}
	sums.Add(h.first, max(left[h.source], 0))
	if len(b.Anchors) > 0 {
		b.Anchors = append(slices.Clip(b.Anchors), model.Anchor{Node: h.source})
	}
}

// regroup turns a point's aggregates into the network's. One that is broken up shares
// out its flow by the number of members.
func (n *Network) regroup(old []model.Aggregate, sums *model.Accumulator) []model.Aggregate {
	if slices.EqualFunc(old, n.Aggregates, func(b model.Aggregate, members []int32) bool { return slices.Equal(b.Members, members) }) {
		return old
	}
	aggregates := make([]model.Aggregate, len(n.Aggregates))
	of := (&model.Point{Aggregates: old}).AggregateOf()
	taken := make([]int, len(old)) // the members that the new aggregate takes from each
	for i, members := range n.Aggregates {
		b := old[of[members[0]]]
		b.Members, b.Unserved = members, nil
		for _, k := range members {
			b.Unserved = append(b.Unserved, old[of[k]].Shortfalls(k)...)
			taken[of[k]]++
		}
		for _, k := range members {
			if from := &old[of[k]]; taken[of[k]] > 0 {
				for j, a := range from.Flow.Arcs {
					sums.Add(a, from.Flow.Amounts[j]*float64(taken[of[k]])/float64(len(from.Members)))
				}
				taken[of[k]] = 0
			}
		}
		b.Flow = sums.Take()
		aggregates[i] = b
	}
	return aggregates
}
