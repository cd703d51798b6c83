package colgen

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

var infinity = math.Inf(1)

// An aggregate is commodities that are routed together, with their lower bounds shifted
// out. All its flow starts at a root of its own, and enters the network through gates.
// An arc number from the network's count of arcs up is a gate.
type aggregate struct {
	block      int // its place among the blocks, and in a point
	members    []int32
	sinks      []sink // by ascending node
	gates      []gate // one for each source, and then the bypasses by ascending sink
	sources    int
	total      float64 // of the sinks' amounts
	terms      []term  // by ascending arc
	restricted bool    // it may use only the arcs in terms
	exits      []int32 // the nodes with a supply, which flow may leave even if they are centroids
	bounded    bool    // some arc or source has an upper bound

	farthest float64 // the distance of its last sink, in the last sweep
	corridor *paths.Corridor
	detour   float64 // of its shortest paths in the corridor, in the last sweep
	spreads  bool    // its corridor would be too large to keep

	subgraph
	tally
}

type sink struct {
	node   int32
	at     int32 // its node in the subgraph, or 0 if it has none
	amount float64
}

// A gate is an arc from the root. That of a source is free. A bypass leads straight to
// a sink, and is the way of a demand that goes unserved.
type gate struct {
	node        int32
	sink        int32 // -1 for a source
	cost, upper float64
	// A bypass belongs to a demand with a penalty, or else is artificial: it keeps the
	// subgraph feasible, grows dearer while it is used, and must end up empty.
	commodity, supply int32
	artificial        bool
}

// A term is an aggregate's own cost on an arc, the flow that the arc must carry, and the
// room above that.
type term struct {
	arc                int32
	cost, lower, upper float64
}

// plain reports whether the aggregate has one source and the network's own costs.
func (b *aggregate) plain() bool { return b.sources == 1 && len(b.terms) == 0 && !b.restricted }

func (b *aggregate) term(arc int32) *term {
	if i, found := slices.BinarySearchFunc(b.terms, arc, func(t term, a int32) int { return cmp.Compare(t.arc, a) }); found {
		return &b.terms[i]
	}
	return nil
}

// A balancer adds up supplies by node.
type balancer struct {
	sum, size []float64
	nodes     []int32
}

func (t *balancer) add(node int32, amount float64) {
	if amount != 0 {
		if t.size[node] == 0 {
			t.nodes = append(t.nodes, node)
		}
		t.sum[node], t.size[node] = t.sum[node]+amount, t.size[node]+math.Abs(amount)
	}
}

// init describes the commodities, whose supplies must balance.
func (b *aggregate) init(n *network, members []int32, t *balancer) {
	if t.sum == nil {
		t.sum, t.size = make([]float64, n.Nodes), make([]float64, n.Nodes)
	}
	first, number := &n.Commodities[members[0]], n.graph.Number
	b.members, b.restricted = members, first.Restricted
	for _, s := range first.Supplies {
		if s.Amount > 0 {
			b.exits = append(b.exits, number[s.Node])
		}
	}
	slices.Sort(b.exits)
	var bypasses []gate
	for _, k := range members {
		for i, s := range n.Commodities[k].Supplies {
			if t.add(number[s.Node], s.Amount); s.MayGoUnserved() {
				bypasses = append(bypasses, gate{node: number[s.Node], cost: s.Penalty, upper: -s.Amount, commodity: k, supply: int32(i)})
			}
		}
	}
	b.addTerms(n, first, t)
	b.addEnds(t)
	if b.bounded = b.bounded || b.sources > 1; b.bounded {
		for _, s := range b.sinks {
			bypasses = append(bypasses, gate{node: s.node, upper: s.amount, artificial: true})
		}
	}
	for _, g := range bypasses {
		if i, found := slices.BinarySearchFunc(b.sinks, g.node, func(s sink, v int32) int { return cmp.Compare(s.node, v) }); found {
			g.sink = int32(i)
			b.gates = append(b.gates, g)
		}
	}
	slices.SortStableFunc(b.gates, func(g, h gate) int { return cmp.Compare(g.sink, h.sink) })
	b.subgraph = subgraph{arc: []int32{-1}, parent: []int32{0}}
}

func (b *aggregate) addTerms(n *network, c *model.Commodity, t *balancer) {
	for _, own := range c.Terms {
		tail, head := n.graph.Tail[own.Arc], n.graph.Head[own.Arc]
		if !own.OwnCost {
			own.Cost = n.cost[own.Arc]
		}
		if !b.mayLeave(n, tail) {
			own.Upper = min(own.Upper, 0)
		}
		room := max(0, own.Upper-own.Lower)
		b.terms, b.bounded = append(b.terms, term{own.Arc, own.Cost, own.Lower, room}), b.bounded || room > 0 && room < infinity
		if tail != head {
			t.add(tail, -own.Lower)
			t.add(head, own.Lower)
		}
		b.bounded = b.bounded || own.Lower != 0
	}
}

func (b *aggregate) mayLeave(n *network, v int32) bool {
	if !n.graph.Centroid(v) {
		return true
	}
	_, found := slices.BinarySearch(b.exits, v)
	return found
}

// addEnds takes the sources and sinks out of the balancer.
func (b *aggregate) addEnds(t *balancer) {
	const cancelled = 1e-14 // some tens of rounding errors
	slices.Sort(t.nodes)
	b.sinks = make([]sink, 0, len(t.nodes))
	supply := 0.0
	for _, v := range t.nodes {
		if sum := t.sum[v]; sum > cancelled*t.size[v] {
			b.gates, supply = append(b.gates, gate{node: v, sink: -1, upper: sum}), supply+sum
		} else if sum < -cancelled*t.size[v] {
			b.sinks, b.total = append(b.sinks, sink{node: v, amount: -sum}), b.total-sum
		}
		t.sum[v], t.size[v] = 0, 0
	}
	t.nodes, b.sources = t.nodes[:0], len(b.gates)
	for i := range b.gates {
		if b.gates[i].upper *= b.total / supply; b.sources == 1 {
			b.gates[i].upper = infinity
		}
	}
	if b.sources == 0 || len(b.sinks) == 0 { // only rounding error is left
		b.gates, b.sinks, b.sources, b.total = nil, nil, 0, 0
	}
}
