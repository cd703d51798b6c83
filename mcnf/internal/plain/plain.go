// Package plain holds the network that the methods solve. Expand makes one from the
// user's network, Reduce makes it easier, and Restore puts its points back into the user's terms.
package plain

import (
	"iter"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A Network has one-way arcs, and all its shared limits are Rows. Its nodes, arcs and
// commodities keep the user's numbers, and those that Expand adds come after them.
// Nothing changes a Network once it is made.
type Network struct {
	Nodes      int
	Centroids  []int32 // ascending: nodes that flow may leave only where it is supplied
	Tail, Head []int32
	Cost       []float64 // after Reduce, a class may have another Tariff
	Rows       Rows
	Offset     float64 // a constant in the objective
	// Forgone is the penalty on the demand that Expand trimmed because it could never arrive.
	// It is part of the user's objective, but the methods leave it out: it would swamp their gap.
	Forgone float64

	// Commodities have fixed supplies, one at a node. The exception is a commodity with
	// one source and no bounds: its demands may have penalties, and a node may have several.
	Commodities []model.Commodity
	// Aggregates lists the commodities that are routed as one flow; see aggregate.
	Aggregates [][]int32

	expansion expansion
	reduction
}

// Arcs returns the number of arcs.
func (n *Network) Arcs() int { return len(n.Tail) }

// Classes returns one more than the highest number that a commodity's class may have.
func (n *Network) Classes() int { return 1 + len(n.expansion.user.Classes) }

// Leader returns an aggregate's first commodity, whose costs and bounds all of them have.
func (n *Network) Leader(aggregate int) *model.Commodity {
	return &n.Commodities[n.Aggregates[aggregate][0]]
}

// Barred reports whether a node is a centroid that a commodity may not leave.
func (n *Network) Barred(c *model.Commodity, node int32) bool {
	_, centroid := slices.BinarySearch(n.Centroids, node)
	return centroid && c.NetSupply(node) <= 0
}

// Uses yields, by ascending arc, the cost and bounds of a commodity on each arc that it may use.
func (n *Network) Uses(c *model.Commodity) iter.Seq[model.Term] {
	return func(yield func(model.Term) bool) {
		tariff := n.Tariff(c.Class)
		for t := range c.AllTerms(n.Arcs()) {
			if !t.OwnCost {
				t.Cost = tariff.On(t.Arc)
			}
			if n.isClosed(t.Arc) || t.Cost > math.MaxFloat64 || len(n.Centroids) > 0 && n.Barred(c, n.Tail[t.Arc]) {
				t.Upper = min(t.Upper, 0)
			}
			if (t.Upper != 0 || t.Lower != 0) && !yield(t) {
				return
			}
		}
	}
}

// costOf returns what a commodity with a term pays on its arc.
func (n *Network) costOf(t model.Term) float64 {
	if t.OwnCost {
		return t.Cost
	}
	return n.Cost[t.Arc]
}

// HasNegativeCost reports whether some arc has one, for all commodities or for one. After
// Reduce that means that the least costs of the arcs form a negative cycle.
func (n *Network) HasNegativeCost() bool {
	if n.CountsLoads() {
		return n.inUnits.HasNegativeCost()
	}
	negative := model.OncePerList((*model.Commodity).HasNegativeCost)
	return slices.ContainsFunc(n.Cost, func(cost float64) bool { return cost < 0 }) ||
		slices.ContainsFunc(n.Aggregates, func(members []int32) bool { return negative(&n.Commodities[members[0]]) })
}

// MayCycle reports whether an optimum may have to send flow round a cycle, for a negative
// cost or for a least load. Dijkstra's method cannot price such a network.
func (n *Network) MayCycle() bool { return n.Rows.HasLeastLoads() || n.HasNegativeCost() }

// A Point is a primal and dual point of a Network, a ray or a certificate.
type Point struct {
	Aggregates []model.Aggregate // one for each of the network's
	Prices     []float64         // by row
	Delays     []float64         // by arc: the price of its delay, or nil if delays do not count
	Level      float64           // if the rows have a LevelCost
}

// NewPoint returns the point with no flows and no prices.
func (n *Network) NewPoint() *Point {
	p := &Point{Aggregates: make([]model.Aggregate, len(n.Aggregates)), Prices: make([]float64, len(n.Rows.Capacity))}
	for k, members := range n.Aggregates {
		p.Aggregates[k].Members = members
	}
	return p
}

// ImbalanceCertificate returns a certificate of infeasibility if some commodity's
// supplies do not meet its demands, and otherwise nil.
func (n *Network) ImbalanceCertificate(tolerance float64) *Point {
	for k := range n.Aggregates {
		if c := n.Leader(k); !balanced(c, tolerance) {
			supply, demand := c.Totals()
			p := n.NewPoint()
			p.Aggregates[k].Potentials = slices.Repeat([]float64{math.Copysign(1, supply-demand)}, n.Nodes)
			return p
		}
	}
	return nil
}
