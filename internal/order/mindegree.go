package order

import (
	"context"

	"github.com/braid/braid/internal/scratch"
)

// An Ordering is an order of elimination.
type Ordering struct {
	Nodes []int32

	// These are nil unless the search for the order found them on its way.
	parent []int32 // of each step in the elimination tree
	count  []int32 // of the entries below the diagonal in each step's column

	entries, work float64 // estimates of the factor's, where work counts multiply-adds
}

// An eliminator is a form of the graph that is left as nodes are eliminated.
type eliminator interface {
	// eliminate makes the pivot's neighbours a clique, rescores them, and returns their weight.
	eliminate(pivot int32) (size int32)
}

// minimumDegree lists the nodes in minimum degree order, stage after stage; nil stages
// are all 0. It has no Nodes once the work must exceed maxWork, or ctx ends.
func (g Graph) minimumDegree(ctx context.Context, s *scratch.Stack, stages []int8, byFill bool, maxWork float64) Ordering {
	var o Ordering
	o.Nodes, o.parent, o.count = three(s, g.Nodes())
	defer s.Release(s.Top())
	vars, dense := newSupervariables(s, g, stages, byFill, o.Nodes)
	q := newQuotient(s, g, vars)
	var graph eliminator = q
	for check := int32(bitNodes); vars.left > 0; {
		if vars.left <= check { // consider a change of form each time that the graph has halved
			check = vars.left / 2
			if q.prefersBits() {
				graph, check = newBitGraph(s, q), 0
			}
		}
		before := len(vars.order)
		size := graph.eliminate(vars.takeLowest())
		last := len(vars.order) - 1
		for j := before; j < last; j++ {
			o.parent[j], o.count[j] = int32(j+1), size+int32(last-j)
		}
		o.parent[last], o.count[last] = ^vars.order[before], size // the parent is found later, from the pivot
		d, own := float64(size), float64(len(vars.order)-before)
		o.entries += own * (d + own/2)
		o.work += own * ((d+own/2)*(d+own/2) + own*own/12) / 2
		if o.work+d*d*d/6 > maxWork || ctx.Err() != nil { // the clique just formed is still to be factored
			return Ordering{}
		}
	}
	if len(dense) > 0 { // they are missing from the cliques
		return Ordering{Nodes: append(vars.order, dense...), entries: o.entries, work: o.work}
	}
	rank := vars.weight // its memory is free by now
	for j, v := range o.Nodes {
		rank[v] = int32(j)
	}
	for j, pivot := range o.parent {
		if pivot < 0 {
			o.parent[j] = q.firstNeighbour(^pivot, rank)
		}
	}
	return o
}
