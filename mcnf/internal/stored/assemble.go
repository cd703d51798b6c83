package stored

import (
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// assemble puts a network's answer together, and checks every number that refers to a part.
func (r *reader) assemble(a *Answer) error {
	n := r.n
	n.Nodes, a.Problem.Network = len(n.NodeNames), &n
	if !ascending(n.Terminals, n.Nodes) {
		return errors.New("the terminals must be nodes, in ascending order")
	} else if slices.ContainsFunc(r.lists, func(y []float64) bool { return len(y) != n.Nodes }) {
		return errors.New("a list of potentials does not have one for each node")
	}
	if len(r.limits) > 0 {
		n.NodeCapacities, a.Point.NodePrices = slices.Repeat([]float64{unlimited}, n.Nodes), make([]float64, n.Nodes)
	}
	for _, limit := range r.limits {
		if int(limit.node) >= n.Nodes {
			return errors.New("a node's capacity is for an unknown node")
		}
		n.NodeCapacities[limit.node], a.Point.NodePrices[limit.node] = limit.capacity, limit.price
	}
	routings, err := r.gather(&n)
	if err != nil {
		return err
	}
	a.Point.Bundles, a.Ray.Bundles = make([]model.Bundle, len(routings)), make([]model.Bundle, len(routings))
	for i, b := range routings {
		if !r.complete(&n, b) {
			return fmt.Errorf("commodity %q needs ascending arcs, a flow for each, and the number of a list of potentials or anchors at known nodes", n.CommodityName(int(b.Members[0])))
		}
		a.Point.Bundles[i], a.Ray.Bundles[i] = b.Bundle, model.Bundle{Members: b.Members, Flow: b.ray}
	}
	if p := a.Cheapest; p != nil {
		if len(r.second) != len(routings) || len(p.ArcPrices) != len(n.Arcs) || len(p.GroupPrices) != len(n.Groups) || p.NodePrices != nil && len(p.NodePrices) != n.Nodes {
			return errors.New(`"cheapest" needs a price for each capacity, and duals for each bundle`)
		}
		for i := range r.second {
			if r.second[i].Members = routings[i].Members; !r.complete(&n, &r.second[i]) {
				return errors.New(`"cheapest" refers to an unknown node, arc or list of potentials`)
			}
			p.Bundles = append(p.Bundles, r.second[i].Bundle)
		}
	}
	return a.Problem.Validate()
}

// gather gives the routings their members, and returns them by first member.
func (r *reader) gather(n *model.Network) (routings []*routing, err error) {
	unserved := r.unserved
	for k, i := range r.routingOf {
		var b *routing
		switch {
		case i < 0:
			b = &r.alone[^i]
		case int(i) < len(r.shared):
			b = &r.shared[i]
		default:
			return nil, fmt.Errorf("commodity %q is in an unknown bundle", n.CommodityName(k))
		}
		if b.Members = append(b.Members, int32(k)); len(b.Members) == 1 {
			routings = append(routings, b)
		}
		for last := int32(-1); len(unserved) > 0 && int(unserved[0].Commodity) == k; last, unserved = unserved[0].Supply, unserved[1:] {
			if i, supplies := unserved[0].Supply, n.Commodities[k].Supplies; i <= last || int(i) >= len(supplies) || !supplies[i].MayGoUnserved() {
				return nil, fmt.Errorf("what is unserved of commodity %q must be of its optional demands, in order", n.CommodityName(k))
			}
			b.Unserved = append(b.Unserved, unserved[0])
		}
	}
	return routings, nil
}

// complete gives a routing its list of potentials, and reports whether it is sound.
func (r *reader) complete(n *model.Network, b *routing) bool {
	if int(b.list) >= len(r.lists) || b.list < 0 && r.answer.Version == 1 {
		return false
	} else if b.list >= 0 {
		b.Potentials = r.lists[b.list]
	}
	sound := func(f model.Flow) bool { return ascending(f.Arcs, len(n.Arcs)) && len(f.Arcs) == len(f.Amounts) }
	return sound(b.Flow) && sound(b.ray) && sound(b.Surcharges) &&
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
