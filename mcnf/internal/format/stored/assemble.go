package stored

import (
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// assemble puts a network's answer together, and checks every index in it.
func (r *reader) assemble(a *Answer) error {
	n := r.n
	if n.Roads != nil {
		n.Road(len(n.Arcs) - 1) // the last arcs may have listed none
	}
	n.Nodes, a.Problem.Network = len(n.NodeNames), &n
	if !ascending(n.Centroids, n.Nodes) {
		return errors.New("the terminals must be nodes, in ascending order")
	} else if slices.ContainsFunc(r.lists, func(y []float64) bool { return len(y) != n.Nodes }) {
		return errors.New("a list of potentials does not have one for each node")
	}
	if slices.ContainsFunc(slices.Concat(r.limits, r.outflows), func(l nodeLimit) bool { return int(l.node) >= n.Nodes }) {
		return errors.New("a node's capacity is for an unknown node")
	}
	n.NodeCapacities, a.Point.NodePrices = byNode(r.limits, n.Nodes)
	n.Outflows, a.Point.OutflowPrices = byNode(r.outflows, n.Nodes)
	if r.point.LowerPrices != nil {
		r.padLowerPrices()
		a.Point.LowerPrices = r.point.LowerPrices
	}
	routings, err := r.gather(&n)
	if err != nil {
		return err
	}
	a.Point.Aggregates, a.Ray.Aggregates = make([]model.Aggregate, len(routings)), make([]model.Aggregate, len(routings))
	for i, b := range routings {
		if !r.complete(&n, b) {
			return fmt.Errorf("commodity %q needs ascending arcs, a flow for each, and the number of a list of potentials or anchors at known nodes", n.CommodityName(int(b.Members[0])))
		}
		a.Point.Aggregates[i], a.Ray.Aggregates[i] = b.Aggregate, model.Aggregate{Members: b.Members, Flow: b.ray}
	}
	if p := a.Cheapest; p != nil {
		partial := func(prices []float64, count int) bool { return prices != nil && len(prices) != count }
		if len(r.second) != len(routings) || len(p.ArcPrices) != len(n.Arcs) || len(p.GroupPrices) != len(n.Groups) ||
			partial(p.NodePrices, n.Nodes) || partial(p.OutflowPrices, n.Nodes) || partial(p.LowerPrices, len(n.Arcs)) {
			return errors.New(`"cheapest" needs a price for each capacity, and duals for each bundle`)
		}
		for i := range r.second {
			r.second[i].Members = routings[i].Members
			if !r.complete(&n, &r.second[i]) {
				return errors.New(`"cheapest" refers to an unknown node, arc or list of potentials`)
			}
			p.Aggregates = append(p.Aggregates, r.second[i].Aggregate)
		}
	}
	return a.Problem.Validate()
}

// byNode spreads some limits and their prices over the nodes. Both are nil if there are none.
func byNode(listed []nodeLimit, nodes int) (limits, prices []float64) {
	if len(listed) == 0 {
		return nil, nil
	}
	limits, prices = slices.Repeat([]float64{unlimited}, nodes), make([]float64, nodes)
	for _, l := range listed {
		limits[l.node], prices[l.node] = l.capacity, l.price
	}
	return limits, prices
}

// gather returns one routing for each aggregate, in the order of their first members. It also
// gives the members their class and their supplies, and each routing its unserved demand.
func (r *reader) gather(n *model.Network) (routings []*routing, err error) {
	of := make([]*routing, len(n.Commodities))
	for _, list := range [][]routing{r.alone, r.shared} {
		for i := range list {
			b := &list[i]
			if !ascending(b.Members, len(of)) || slices.ContainsFunc(b.Members, func(k int32) bool { return of[k] != nil }) {
				return nil, errors.New("a bundle's members must be commodities, in ascending order, with no other flows")
			}
			for _, k := range b.Members {
				of[k], n.Commodities[k].Class = b, b.class
			}
			if err := b.giveDemands(n); err != nil {
				return nil, err
			}
		}
	}
	for k, b := range of {
		if b == nil { // it has no flow
			if err := r.memory.Reserve(routingBytes); err != nil {
				return nil, err
			}
			b = &routing{Aggregate: model.Aggregate{Members: []int32{int32(k)}}, list: -1}
		}
		of[k] = b
		if int(b.Members[0]) == k {
			routings = append(routings, b)
		}
	}
	for i, u := range r.unserved {
		supplies := n.Commodities[u.Commodity].Supplies
		if i > 0 && r.unserved[i-1].Compare(u) >= 0 || int(u.Supply) >= len(supplies) || !supplies[u.Supply].MayGoUnserved() {
			return nil, fmt.Errorf("what is unserved of commodity %q must be of its optional demands, in order", n.CommodityName(int(u.Commodity)))
		}
		of[u.Commodity].Unserved = append(of[u.Commodity].Unserved, u)
	}
	return routings, nil
}

func (b *routing) giveDemands(n *model.Network) error {
	if len(b.sinks) != len(b.amounts) || len(b.sinks) > 0 && len(b.sinks) != len(b.Members) {
		return errors.New("a bundle needs a sink and an amount for each member, or none")
	}
	supplies := make([]model.Supply, 2*len(b.sinks))
	for i, sink := range b.sinks {
		pair := supplies[2*i : 2*i+2 : 2*i+2]
		pair[0], pair[1] = model.Supply{Node: b.source, Amount: b.amounts[i]}, model.Supply{Node: sink, Amount: -b.amounts[i]}
		if sink < b.source {
			pair[0], pair[1] = pair[1], pair[0]
		}
		n.Commodities[b.Members[i]].Supplies = pair
	}
	return nil
}

// complete gives a routing its list of potentials, and reports whether all its indices are
// valid.
func (r *reader) complete(n *model.Network, b *routing) bool {
	if int(b.list) >= len(r.lists) || b.list < 0 && r.answer.Version == 1 {
		return false
	} else if b.list >= 0 {
		b.Potentials = r.lists[b.list]
	}
	sound := func(f model.Flow) bool { return ascending(f.Arcs, len(n.Arcs)) && len(f.Arcs) == len(f.Amounts) }
	return sound(b.Flow) && sound(b.ray) && sound(b.BoundDuals) &&
		!slices.ContainsFunc(b.Spare, func(a int32) bool { return int(a) >= len(n.Arcs) }) &&
		!slices.ContainsFunc(b.Anchors, func(a model.Anchor) bool { return int(a.Node) >= n.Nodes })
}

func ascending(list []int32, count int) bool {
	last := int32(-1)
	for _, i := range list {
		if i <= last {
			return false
		}
		last = i
	}
	return int(last) < count
}
