package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/sparse"
)

// A reduction records what Reduce changed.
type reduction struct {
	heights []float64 // by node; nil if the costs are the user's
	closure *closure  // nil if no arc is closed

	// These are nil unless the flows count loads.
	inUnits  *Network // as it was before that
	tariffs  []Tariff // all but the first
	tariffOf []int32  // by class
}

// Reduce returns a network with the same optima that is easier to solve: it has no
// closed arcs, and no negative costs unless they form a cycle. If there are classes, its flows
// count loads. It is not for traffic assignment. Restore uses the runner.
func (n *Network) Reduce(runner sparse.Runner) *Network {
	r, closed := *n, n.closedArcs()
	if n.HasNegativeCost() {
		r.reweigh(closed)
	}
	if len(closed) > 0 {
		r.close(closed, runner)
	}
	if n.Classes() > 1 {
		return r.countLoads()
	}
	return &r
}

// IsReduced reports whether Reduce changed anything. Restore then does best with
// potentials that are left to shortest paths.
func (n *Network) IsReduced() bool { return n.heights != nil || n.closure != nil || n.CountsLoads() }

// reweigh adds to each cost the fall in height along its arc, which leaves none negative
// (Johnson, 1977) and changes the cost of all flows by one constant. It does nothing if
// the open arcs have a negative cycle, at the least cost that any commodity has on each.
func (n *Network) reweigh(closed []closedArc) {
	graph, least := paths.NewDigraph(n.Nodes, n.Tail, n.Head), n.leastCosts()
	n.heights = graph.Heights(least)
	if n.heights == nil && len(closed) > 0 {
		open := slices.Clone(least)
		for _, c := range closed {
			open[c.arc] = math.Inf(1)
		}
		n.heights = graph.Heights(open)
	}
	if n.heights == nil {
		return
	}
	h := n.heights
	reweighed := func(cost float64, a int32) float64 { return cost + h[n.Tail[a]] - h[n.Head[a]] }
	lift := make([]float64, n.Arcs())
	for i, c := range closed {
		lift[c.arc] = max(0, -reweighed(least[c.arc], c.arc))
		closed[i].lift = lift[c.arc]
	}
	n.Cost = slices.Clone(n.Cost)
	for a, cost := range n.Cost {
		n.Cost[a] = max(0, reweighed(cost, int32(a))+lift[a])
	}
	n.Commodities = slices.Clone(n.Commodities)
	model.EditTerms(n.Commodities, func(t *model.Term) {
		if t.OwnCost {
			t.Cost = max(0, reweighed(t.Cost, t.Arc)+lift[t.Arc])
		}
	})
	for k := range n.Commodities {
		n.reweighSupplies(&n.Commodities[k])
	}
}

// reweighSupplies takes a commodity's constant off the objective, and reweighs its
// penalties as arcs from its source. Those may become negative.
func (n *Network) reweighSupplies(c *model.Commodity) {
	base := n.sourceHeight(c)
	if c.HasOptions() {
		c.Supplies = slices.Clone(c.Supplies)
	}
	for i, s := range c.Supplies {
		fall := base - n.heights[s.Node]
		n.Offset += fall * s.Amount
		if s.MayGoUnserved() {
			c.Supplies[i].Penalty += fall
		}
	}
}

// leastCosts returns the least that any commodity pays on each arc, or +Inf if none may use it.
func (n *Network) leastCosts() []float64 {
	barred := make([]bool, n.Nodes) // to all
	for _, v := range n.Centroids {
		barred[v] = true
	}
	for k := range n.Commodities {
		for _, s := range n.Commodities[k].Supplies {
			barred[s.Node] = barred[s.Node] && s.Amount <= 0
		}
	}
	payers := make([]int, n.Arcs()) // of the common cost, less the aggregates that are not restricted
	unrestricted := 0
	for k := range n.Aggregates {
		if c := n.Leader(k); !c.Restricted {
			unrestricted++
			for _, t := range c.Terms {
				payers[t.Arc]--
			}
		}
	}
	least := slices.Repeat([]float64{math.Inf(1)}, n.Arcs())
	for a, cost := range n.Cost {
		if unrestricted+payers[a] > 0 && !barred[n.Tail[a]] {
			least[a] = cost
		}
	}
	for k := range n.Aggregates {
		for _, t := range n.Leader(k).Terms {
			if t.Lower != 0 || t.Upper != 0 && !barred[n.Tail[t.Arc]] {
				least[t.Arc] = min(least[t.Arc], n.costOf(t))
			}
		}
	}
	return least
}

// height returns a node's, or 0 if the costs are the user's.
func (r *reduction) height(node int32) float64 {
	if r.heights == nil {
		return 0
	}
	return r.heights[node]
}

// sourceHeight returns that of a commodity's first source.
func (r *reduction) sourceHeight(c *model.Commodity) float64 {
	for _, s := range c.Supplies {
		if s.Amount > 0 {
			return r.height(s.Node)
		}
	}
	return 0
}

// shiftDuals takes an aggregate's potentials from the user's costs to the network's, or with
// a sign of -1 back. That of its first source stays, so a sole source needs no anchor either way.
func (n *Network) shiftDuals(b *model.Aggregate, sign float64) {
	if n.heights == nil {
		return
	}
	base := n.sourceHeight(&n.Commodities[b.Members[0]])
	b.Potentials, b.Anchors = slices.Clone(b.Potentials), slices.Clone(b.Anchors)
	for v := range b.Potentials {
		b.Potentials[v] += sign * (n.heights[v] - base)
	}
	for i, anchor := range b.Anchors {
		b.Anchors[i].Potential += sign * (n.heights[anchor.Node] - base)
	}
}
