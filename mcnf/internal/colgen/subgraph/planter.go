package subgraph

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Planter gives a simple aggregate with an empty subgraph the tree of its shortest
// paths. An Editor would make the same one, at twice the cost.
type Planter struct {
	planted []int32 // by node of the network: its number in the subgraph, or 0
	nodes   []int32 // the inverse
}

// Plant returns false, and leaves the subgraph empty, if the tree does not show the way.
func (p *Planter) Plant(n *Network, a *Aggregate, tree *paths.Tree) bool {
	p.planted = buffer.Resized(p.planted, n.Graph.Nodes())
	p.nodes = append(p.nodes[:0], 0)
	shown := true
	for i := 0; i < len(a.Sinks) && shown; i++ {
		if s := &a.Sinks[i]; tree.Distance(s.Node) < infinity {
			shown = p.branch(n, a, tree, s.Node)
			s.At = p.planted[s.Node]
		}
	}
	for _, v := range p.nodes {
		p.planted[v] = 0
	}
	if !shown {
		a.Empty()
	}
	return shown
}

// branch appends the path to a node, from where it leaves the subgraph.
func (p *Planter) branch(n *Network, a *Aggregate, tree *paths.Tree, v int32) bool {
	first, above := len(a.Arc), p.planted[v]
	for above == 0 {
		arc, tail := tree.Back(v)
		if arc == paths.Unclear {
			return false
		}
		p.nodes = append(p.nodes, v)
		if arc == paths.AtSeed {
			a.Arc = append(a.Arc, n.Arcs)
			break
		}
		a.Arc = append(a.Arc, arc)
		v, above = tail, p.planted[tail]
	}
	slices.Reverse(a.Arc[first:])
	slices.Reverse(p.nodes[first:])
	for k := int32(first); int(k) < len(a.Arc); k++ {
		a.Parent = append(a.Parent, above)
		p.planted[p.nodes[k]] = k
		above = k
	}
	return true
}
