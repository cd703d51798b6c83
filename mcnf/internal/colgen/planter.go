package colgen

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/paths"
)

// A planter gives a simple aggregate that has no arcs yet the tree of its shortest
// paths. An editor would make the same one, at twice the cost.
type planter struct {
	planted []int32 // by node of the network: its number in the subgraph, or 0
	nodes   []int32 // the inverse
}

// plant returns false, and leaves the subgraph empty, if the tree does not show the way.
func (p *planter) plant(n *network, b *aggregate, tree *paths.Tree) (shown bool) {
	if p.planted == nil {
		p.planted = make([]int32, n.Nodes)
	}
	p.nodes, shown = append(p.nodes[:0], 0), true
	for i := 0; i < len(b.sinks) && shown; i++ {
		if s := &b.sinks[i]; tree.Distance(s.node) < infinity {
			shown = p.branch(n, b, tree, s.node)
			s.at = p.planted[s.node]
		}
	}
	for _, v := range p.nodes {
		p.planted[v] = 0
	}
	if !shown {
		b.uproot()
	}
	return shown
}

// branch appends the path to a node, from where it leaves the subgraph.
func (p *planter) branch(n *network, b *aggregate, tree *paths.Tree, v int32) bool {
	first, above := len(b.arc), p.planted[v]
	for above == 0 {
		arc, tail := tree.Back(v)
		if arc == paths.Unclear {
			return false
		} else if arc == paths.AtSeed {
			b.arc, p.nodes = append(b.arc, n.arcs), append(p.nodes, v)
			break
		}
		b.arc, p.nodes, v, above = append(b.arc, arc), append(p.nodes, v), tail, p.planted[tail]
	}
	slices.Reverse(b.arc[first:])
	slices.Reverse(p.nodes[first:])
	for k := first; k < len(b.arc); k++ {
		b.parent, p.planted[p.nodes[k]], above = append(b.parent, above), int32(k), int32(k)
	}
	return true
}

// uproot empties an aggregate's subgraph.
func (b *aggregate) uproot() {
	b.subgraph = subgraph{arc: b.arc[:1], parent: b.parent[:1], chords: b.chords[:0], merges: b.merges[:0]}
	for i := range b.sinks {
		b.sinks[i].at = 0
	}
}
