package model

import (
	"iter"
	"math"
	"slices"
)

// A network's capacities have one numbering: the arcs', the groups', those on what enters
// each node, and those on what leaves each node.

// CapacityCount returns the number from which no capacity is finite.
func (n *Network) CapacityCount() int {
	if n.Outflows != nil {
		return len(n.Arcs) + len(n.Groups) + 2*n.Nodes
	}
	return len(n.Arcs) + len(n.Groups) + len(n.NodeCapacities)
}

// Capacity returns one by its number.
func (n *Network) Capacity(i int) float64 {
	switch g, v := i-len(n.Arcs), i-len(n.Arcs)-len(n.Groups); {
	case g < 0:
		return n.Arcs[i].Capacity
	case v < 0:
		return n.Groups[g].Capacity
	case v < n.Nodes:
		return n.NodeCapacity(v)
	default:
		return n.Outflow(v - n.Nodes)
	}
}

// DescribeCapacity names what a capacity limits.
func (n *Network) DescribeCapacity(i int) string {
	switch g, v := i-len(n.Arcs), i-len(n.Arcs)-len(n.Groups); {
	case g < 0:
		return n.DescribeArc(i)
	case v < 0:
		return "group " + n.GroupName(g)
	case v < n.Nodes:
		return "node " + n.NodeName(v)
	default:
		return "the outflow of node " + n.NodeName(v-n.Nodes)
	}
}

// NodeCapacity returns the most that may enter a node.
func (n *Network) NodeCapacity(v int) float64 { return limitAt(n.NodeCapacities, v) }

// Outflow returns the most that may leave a node.
func (n *Network) Outflow(v int) float64 { return limitAt(n.Outflows, v) }

func limitAt(limits []float64, v int) float64 {
	if limits == nil {
		return math.Inf(1)
	}
	return limits[v]
}

// Capacities yields those that are positive and finite.
func (n *Network) Capacities() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for i := range n.CapacityCount() {
			if capacity := n.Capacity(i); capacity > 0 && capacity <= math.MaxFloat64 && !yield(capacity) {
				return
			}
		}
	}
}

// ScaleCapacities multiplies those that are finite.
func (n *Network) ScaleCapacities(factor float64) {
	scale := func(capacity *float64) {
		if !math.IsInf(*capacity, 1) {
			*capacity *= factor
		}
	}
	for a := range n.Arcs {
		scale(&n.Arcs[a].Capacity)
	}
	for g := range n.Groups {
		scale(&n.Groups[g].Capacity)
	}
	for _, limits := range [][]float64{n.NodeCapacities, n.Outflows} {
		for v := range limits {
			scale(&limits[v])
		}
	}
}

// HasOutflows reports whether what leaves some node is limited.
func (n *Network) HasOutflows() bool {
	return slices.ContainsFunc(n.Outflows, func(limit float64) bool { return !math.IsInf(limit, 1) })
}

// HasLeastLoads reports whether some arc has one.
func (n *Network) HasLeastLoads() bool {
	return slices.ContainsFunc(n.Arcs, func(a Arc) bool { return a.Lower != 0 })
}

// CapacityPrices yields the place of each price that a point has for a capacity, with that one's number.
func (p *Point) CapacityPrices(n *Network) iter.Seq2[int, *float64] {
	return func(yield func(int, *float64) bool) {
		nodes := len(n.Arcs) + len(n.Groups)
		firsts := []int{0, len(n.Arcs), nodes, nodes + n.Nodes}
		for kind, prices := range [][]float64{p.ArcPrices, p.GroupPrices, p.NodePrices, p.OutflowPrices} {
			for i := range prices {
				if !yield(firsts[kind]+i, &prices[i]) {
					return
				}
			}
		}
	}
}

// CapacityLoads returns the load under each capacity, those of all the nodes included. Each unit counts by its size.
func (p *Point) CapacityLoads(n *Network) []float64 {
	loads := make([]float64, len(n.Arcs)+len(n.Groups)+2*n.Nodes)
	nodes := loads[len(n.Arcs)+len(n.Groups):]
	entering, leaving := nodes[:n.Nodes], nodes[n.Nodes:]
	units := make([][]float64, 1+len(n.Classes)) // by class and arc
	for _, b := range p.Aggregates {
		class := n.Commodities[b.Members[0]].Class
		if units[class] == nil {
			units[class] = make([]float64, len(n.Arcs))
		}
		size := n.Class(class).Size
		for i, a := range b.Flow.Arcs {
			tail, head, amount := n.Arcs[a].Along(b.Flow.Amounts[i])
			units[class][a] += amount
			loads[a] += size * amount
			entering[head] += size * amount
			leaving[tail] += size * amount
		}
	}
	for class := range units {
		for g := 0; g < len(n.Groups) && units[class] != nil; g++ {
			loads[len(n.Arcs)+g] += n.Class(int32(class)).SizeIn(int32(g)) * n.Groups[g].Load(units[class])
		}
	}
	return loads
}

// PriceAt returns an entry of a list of prices that is nil if there are none.
func PriceAt(prices []float64, i int) float64 {
	if len(prices) == 0 {
		return 0
	}
	return prices[i]
}
