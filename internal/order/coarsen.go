package order

import "math"

// weighted is a coarsened graph. The weight of a node or an edge is the number of
// original ones that it stands for.
type weighted struct {
	Graph
	node, edge []int32
	degree     []int32 // the total weight of each node's edges
	total      int32   // of the nodes' weights
}

func (d *dissector) unweighted(g Graph) weighted {
	ones := d.take(max(g.Nodes(), len(g.next)))
	for i := range ones {
		ones[i] = 1
	}
	degree := d.take(g.Nodes())
	for v := range degree {
		degree[v] = g.start[v+1] - g.start[v]
	}
	return weighted{g, ones[:g.Nodes()], ones[:len(g.next)], degree, int32(g.Nodes())}
}

// match finds a heavy-edge matching, in which a node without a mate is its own.
// It visits the nodes at random, but window by window, to stay in the cache.
func (d *dissector) match(g weighted, mate []int32) {
	n, heaviest := g.Nodes(), int32(3*int(g.total)/(2*coarsest))+1
	visits, affinity := d.work[:n], d.affinity[:n]
	for v := range visits {
		first := v / window * window
		k := first + int(uint64(d.random.Uint32())*uint64(v-first+1)>>32)
		visits[v] = visits[k]
		visits[k], mate[v] = int32(v), -1
		// A hub is next to everything, so an edge to it counts for less.
		affinity[v] = 1 / float32(g.degree[v]+1)
	}
	for _, v := range visits {
		if mate[v] < 0 {
			u := g.closest(v, affinity, heaviest-g.node[v])
			mate[v], mate[u], affinity[v], affinity[u] = u, v, 0, 0
		}
	}
}

// closest returns the first neighbour that maximises edge weight times affinity, among
// those of at most the given weight, or else v. It does not branch on the neighbours.
//
//go:noinline
func (g *weighted) closest(v int32, affinity []float32, heaviest int32) int32 {
	next, node := g.Neighbours(v), g.node[:len(affinity)]
	edge, best := g.edge[g.start[v]:][:len(next)], uint64(0)
	for p, u := range next {
		tie := math.Float32bits(float32(edge[p])*affinity[uint32(u)]) &^ uint32((heaviest-node[uint32(u)])>>31)
		best = max(best, uint64(tie)<<32|uint64(^uint32(p))) // positive floats have the order of their bits
	}
	if best>>32 == 0 {
		return v
	}
	return next[^uint32(best)]
}

// coarsen contracts a matching, and returns the coarse node of each node.
func (d *dissector) coarsen(g weighted) (coarse weighted, into []int32) {
	mate, into := d.take(g.Nodes()), d.take(g.Nodes())
	d.match(g, mate)
	n := 0
	for v, u := range mate {
		if int(u) >= v {
			into[v], into[u] = int32(n), int32(n)
			n++
		}
	}
	// The lists have a spare place, where the edges inside a pair add up.
	spare := int32(len(g.next))
	coarse = weighted{Graph{d.take(n + 1), d.take(len(g.next) + 1)}, d.take(n), d.take(len(g.next) + 1), d.take(n), g.total}
	at := d.work[:n] // where each neighbour is in the list being built
	for c := range at {
		at[c] = -1
	}
	coarse.start[0] = 0
	for v, u := range mate {
		if int(u) < v {
			continue
		}
		c := into[v]
		first := coarse.start[c]
		at[c], coarse.edge[spare], coarse.node[c], coarse.degree[c] = spare, 0, g.node[v], g.degree[v]
		end := coarse.join(first, first, g.Neighbours(int32(v)), g.edge[g.start[v]:], into, at)
		if int(u) != v {
			end = coarse.join(first, end, g.Neighbours(u), g.edge[g.start[u]:], into, at)
			coarse.node[c] += g.node[u]
			coarse.degree[c] += g.degree[u] - coarse.edge[spare]
		}
		at[c], coarse.start[c+1] = -1, end
	}
	coarse.next = coarse.next[:coarse.start[n]]
	return coarse, into
}

// join adds edges to the list that runs from first up to end, and returns its new end.
// Whether an edge is new cannot be predicted, so it does not branch on that.
//
//go:noinline
func (g *weighted) join(first, end int32, next, edge, into, at []int32) int32 {
	ownNext, ownEdge, edge := g.next, g.edge[:len(g.next)], edge[:len(next)]
	for p, u := range next {
		c := into[uint32(u)]
		k := at[uint32(c)]
		isNew := (k - first) >> 31
		k ^= (k ^ end) & isNew
		at[uint32(c)], ownNext[uint32(k)], ownEdge[uint32(k)] = k, c, ownEdge[uint32(k)]&^isNew+edge[p]
		end -= isNew
	}
	return end
}
