package colgen

import (
	"cmp"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// network is the problem's network, indexed for pricing.
type network struct {
	*model.Network
	graph *paths.Graph
	arcs  int32
	node  []int32 // by the graph's number: the network's
	cost  []float64
	// costWeight multiplies every cost and penalty: 1, or 0 while looking for a certificate.
	costWeight float64
	unit       float64 // a typical cost or price
	// groupsOf[groupStart[a]:groupStart[a+1]] are the groups of arc a. Both are nil if there are none.
	groupStart, groupsOf []int32
}

func newNetwork(m *model.Network) *network {
	n := &network{Network: m, graph: paths.NewGraph(m), arcs: int32(len(m.Arcs)), cost: make([]float64, len(m.Arcs)), costWeight: 1}
	for a := range m.Arcs {
		n.cost[a] = m.Arcs[a].Cost
	}
	n.node = make([]int32, m.Nodes)
	for v, number := range n.graph.Number {
		n.node[number] = int32(v)
	}
	if len(m.Groups) == 0 {
		return n
	}
	start := make([]int32, len(m.Arcs)+2)
	for _, g := range m.Groups {
		for _, a := range g.Arcs {
			start[a+2]++
		}
	}
	for a := range m.Arcs {
		start[a+2] += start[a+1]
	}
	n.groupStart, n.groupsOf = start, make([]int32, start[len(start)-1])
	for g, group := range m.Groups {
		for _, a := range group.Arcs {
			n.groupsOf[start[a+1]] = int32(g)
			start[a+1]++
		}
	}
	return n
}

// byOrigin returns an order of the blocks in which each search finds much of the last one's
// nodes still in the cache.
func (n *network) byOrigin(blocks [][]int32) []int {
	order, key := make([]int, len(blocks)), make([]int32, len(blocks))
	for k, members := range blocks {
		order[k] = k
		for _, s := range n.Commodities[members[0]].Supplies {
			if s.Amount > 0 {
				key[k] = n.graph.Near(n.graph.Number[s.Node])
			}
		}
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(key[k], key[l]) })
	return order
}

func (n *network) groups(arc int32) []int32 {
	if n.groupStart == nil || arc >= n.arcs {
		return nil
	}
	return n.groupsOf[n.groupStart[arc]:n.groupStart[arc+1]]
}

// head returns the node that an arc or a gate leads to.
func (n *network) head(b *aggregate, arc int32) int32 {
	if arc < n.arcs {
		return n.graph.Head[arc]
	}
	return b.gates[arc-n.arcs].node
}

// bypass returns the bypass that an arc number stands for, or nil.
func (n *network) bypass(b *aggregate, arc int32) *gate {
	if int(arc-n.arcs) < b.sources {
		return nil
	}
	return &b.gates[arc-n.arcs]
}

// costOf returns what an aggregate pays on an arc or a gate.
func (n *network) costOf(b *aggregate, arc int32) float64 {
	if arc < n.arcs && len(b.terms) == 0 {
		return n.costWeight * n.cost[arc]
	}
	return n.ownCost(b, arc)
}

func (n *network) ownCost(b *aggregate, arc int32) float64 {
	if arc >= n.arcs {
		g := &b.gates[arc-n.arcs]
		if g.artificial {
			return g.cost
		}
		return n.costWeight * g.cost
	} else if t := b.term(arc); t != nil {
		return n.costWeight * t.cost
	}
	return n.costWeight * n.cost[arc]
}

// upperOf returns an aggregate's room on an arc or a gate.
func (n *network) upperOf(b *aggregate, arc int32) float64 {
	if arc >= n.arcs {
		return b.gates[arc-n.arcs].upper
	} else if t := b.term(arc); t != nil {
		return t.upper
	} else if b.restricted || !b.mayLeave(n, n.graph.Tail[arc]) {
		return 0
	}
	return infinity
}

// typicalCost returns the median of a sample of the positive costs or, if there are
// none, of the penalties. Unlike the mean, it ignores a few huge ones.
func (n *network) typicalCost(aggregates []aggregate) float64 {
	const sample = 1024
	var costs, penalties []float64
	note := func(list []float64, cost float64) []float64 {
		if cost > 0 {
			return append(list, cost)
		}
		return list
	}
	for a := 0; a < len(n.cost); a += 1 + len(n.cost)/sample {
		costs = note(costs, n.cost[a])
	}
	for k := 0; k < len(aggregates); k += 1 + len(aggregates)/sample {
		b := &aggregates[k]
		for i := 0; i < len(b.terms); i += 1 + len(b.terms)*len(aggregates)/sample {
			costs = note(costs, b.terms[i].cost)
		}
		if len(b.gates) > 0 {
			penalties = note(penalties, b.gates[len(b.gates)-1].cost)
		}
	}
	for _, list := range [][]float64{costs, penalties} {
		if slices.Sort(list); len(list) > 0 {
			return list[len(list)/2]
		}
	}
	return 0
}
