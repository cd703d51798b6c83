package skim

import (
	"errors"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Graph has the ways that are open to one class, each with what a unit pays to take it.
type Graph struct {
	// departure is, by node, where its ways start. For a centroid that is a second node, which no
	// way enters, so that no route can cross it.
	departure []int32
	// ways has the costs after Johnson's reweighting by heights, so that none is negative.
	ways    *paths.Graph
	digraph *paths.Digraph
	heights []float64 // by node of ways
}

// NewGraph returns the graph of a class of a user's network, or of no class for 0. A unit pays the
// class's cost, the delay at the loads unless the principle is Linear, and the capacities' prices.
func NewGraph(user *model.Network, class int32, principle model.Principle, loads []float64, prices *model.Point) (*Graph, error) {
	// One commodity with no terms of its own stands for the class.
	alone := *user
	alone.Commodities = []model.Commodity{{Class: class}}
	n := alone.Under(principle)

	g, nodes := &Graph{departure: make([]int32, n.Nodes)}, n.Nodes
	for v := range g.departure {
		g.departure[v] = int32(v)
	}
	for _, v := range n.Centroids {
		g.departure[v] = int32(nodes)
		nodes++
	}
	var tails, heads []int32
	var costs []float64
	addWay := func(from, to int32, cost float64) {
		cost += nodeQueue(n, class, prices, from, to)
		if !math.IsInf(cost, 1) {
			tails, heads, costs = append(tails, g.departure[from]), append(heads, to), append(costs, cost)
		}
	}
	for a, cost := range arcCosts(n, loads, prices) {
		addWay(n.Arcs[a].From, n.Arcs[a].To, cost)
		if n.Arcs[a].TwoWay {
			addWay(n.Arcs[a].To, n.Arcs[a].From, cost)
		}
	}
	g.ways = paths.NewGraph(nodes, tails, heads, nil)
	g.digraph = paths.NewDigraph(nodes, g.ways.Tail, g.ways.Head)
	return g, g.reweight(costs)
}

// arcCosts returns what the network's one commodity pays on each arc, without the prices of its
// ends. That is +Inf where the arc is closed to it.
func arcCosts(n *model.Network, loads []float64, prices *model.Point) []float64 {
	c := &n.Commodities[0]
	class, weight := n.Class(c.Class), n.Weight(c.Class)
	costs := make([]float64, len(n.Arcs))
	for t := range c.AllTerms(len(n.Arcs)) {
		a := int(t.Arc)
		switch {
		case t.Upper == 0:
			costs[a] = math.Inf(1)
		case t.OwnCost:
			costs[a] = t.Cost
		default:
			costs[a] = n.Arcs[a].Cost
		}
		costs[a] += queue(n.Arcs[a].Capacity, model.PriceAt(prices.ArcPrices, a), class.Size/weight)
	}
	for a, road := range n.Roads {
		costs[a] += road.Delay.At(road.Time, loads[a]).Value
	}
	for g, group := range n.Groups {
		price := queue(group.Capacity, model.PriceAt(prices.GroupPrices, g), class.SizeIn(int32(g))/weight)
		for _, a := range group.Arcs {
			costs[a] += price
		}
	}
	return costs
}

// nodeQueue returns what a unit pays to leave one node and enter another.
func nodeQueue(n *model.Network, class int32, prices *model.Point, from, to int32) float64 {
	share := n.Class(class).Size / n.Weight(class)
	return queue(n.Outflow(int(from)), model.PriceAt(prices.OutflowPrices, int(from)), share) +
		queue(n.NodeCapacity(int(to)), model.PriceAt(prices.NodePrices, int(to)), share)
}

// queue returns a unit's share of a capacity's price. A capacity of 0 has no price that opens it.
func queue(capacity, price, share float64) float64 {
	if capacity == 0 && share > 0 {
		return math.Inf(1)
	}
	return share * max(price, 0)
}

// cycleSlack is the share of its negative costs by which a cycle may be below 0. The prices of an
// optimum cancel a cycle's gain only to the solver's tolerance.
const cycleSlack = 1e-6

// reweight sets the heights, and the ways' lengths.
func (g *Graph) reweight(costs []float64) error {
	g.heights = g.digraph.Heights(costs)
	if g.heights == nil {
		eased := slices.Clone(costs)
		for i, cost := range costs {
			eased[i] -= cycleSlack * min(cost, 0)
		}
		g.heights = g.digraph.Heights(eased)
	}
	if g.heights == nil {
		return errors.New("a cycle has a negative cost, even with its prices, so there are no least costs")
	}
	for i, cost := range costs {
		g.ways.SetLength(int32(i), max(cost+g.heights[g.ways.Tail[i]]-g.heights[g.ways.Head[i]], 0))
	}
	return nil
}
