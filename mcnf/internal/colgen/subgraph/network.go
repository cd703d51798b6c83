// Package subgraph holds the columns of column generation: for each aggregate, the part
// of the network that it may use for now, and its flow there.
package subgraph

import (
	"math"

	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
)

var infinity = math.Inf(1)

// A Network is a plain network as the subgraphs see it. Nodes have the graph's numbers,
// and an arc number from Arcs up stands for one of an aggregate's root arcs.
type Network struct {
	Graph   *paths.Graph
	Rows    *plain.Rows
	Arcs    int32
	Tariffs []plain.Tariff
	// CostWeight multiplies every cost and penalty: 1, or 0 in a search for a certificate.
	CostWeight float64
	// Unit is a typical cost or price.
	Unit float64
}

// WithoutCosts returns a copy in which nothing costs anything but the artificial bypasses.
func (n Network) WithoutCosts() *Network {
	n.CostWeight = 0
	return &n
}

// Head returns the node that an arc leads to.
func (n *Network) Head(a *Aggregate, arc int32) int32 {
	if arc < n.Arcs {
		return n.Graph.Head[arc]
	}
	return a.RootArcs[arc-n.Arcs].Node
}

// Bypass returns the bypass or overdraft that an arc number stands for, or nil.
func (n *Network) Bypass(a *Aggregate, arc int32) *RootArc {
	if int(arc-n.Arcs) < a.Sources {
		return nil
	}
	return &a.RootArcs[arc-n.Arcs]
}

// Cost returns what an aggregate pays on an arc.
func (n *Network) Cost(a *Aggregate, arc int32) float64 {
	if arc < n.Arcs && len(a.Terms) == 0 {
		return n.CostWeight * n.Tariffs[a.Tariff].On(arc)
	}
	return n.ownCost(a, arc)
}

func (n *Network) ownCost(a *Aggregate, arc int32) float64 {
	if arc >= n.Arcs {
		r := &a.RootArcs[arc-n.Arcs]
		if r.Artificial {
			return r.Cost
		}
		return n.CostWeight * r.Cost
	}
	if t := a.term(arc); t != nil {
		return n.CostWeight * t.Cost
	}
	return n.CostWeight * n.Tariffs[a.Tariff].On(arc)
}

// Upper returns the most that an aggregate may send on an arc, above its lower bound.
func (n *Network) Upper(a *Aggregate, arc int32) float64 {
	if arc >= n.Arcs {
		return a.RootArcs[arc-n.Arcs].Upper
	}
	if t := a.term(arc); t != nil {
		return t.Upper
	}
	if a.Restricted || !a.mayLeave(n.Graph, n.Graph.Tail[arc]) || n.Tariffs[a.Tariff].Cost[arc] == infinity {
		return 0
	}
	return infinity
}

// UnreachedCost returns the penalties of an aggregate's demands that no path reaches.
func (n *Network) UnreachedCost(a *Aggregate) (cost float64) {
	for _, r := range a.Bypasses() {
		if a.Sinks[r.Sink].At == 0 {
			cost += n.CostWeight * r.Cost * r.Upper
		}
	}
	return cost
}

// EachBoundDual visits the duals of the upper bounds on an aggregate's arcs and sources.
// Those of a pooled aggregate's sources are their potentials, since the master's drift
// wherever the subgraph leaves them free.
func (n *Network) EachBoundDual(a *Aggregate, visit func(arc int32, w float64)) {
	if !a.Bounded {
		return
	}
	for i, r := range a.RootArcs[:a.overdrafts()] {
		visit(n.Arcs+int32(i), r.Potential)
	}
	end := n.Arcs + int32(a.Sources-a.overdrafts()) // of the arcs whose duals are the master's
	for _, c := range a.Chords {
		if c.W > 0 && c.Arc < end {
			visit(c.Arc, c.W)
		}
	}
	for _, m := range a.Merges {
		if m.W > 0 && a.Arc[m.Node] < end {
			visit(a.Arc[m.Node], m.W)
		}
	}
}

// EachArtificial visits the artificial arcs in the aggregates' subgraphs.
func (n *Network) EachArtificial(aggregates []Aggregate, visit func(*RootArc, *Chord)) {
	for k := range aggregates {
		a := &aggregates[k]
		for i := 0; a.Bounded && i < len(a.Chords); i++ {
			if r := n.Bypass(a, a.Chords[i].Arc); r != nil && r.Artificial {
				visit(r, &a.Chords[i])
			}
		}
	}
}
