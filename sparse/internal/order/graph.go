package order

import (
	"slices"

	"github.com/braid/braid/sparse/internal/index"
)

// Graph is an undirected graph with no loops and no parallel edges.
type Graph struct {
	start, next []int32 // node v's neighbours are next[start[v]:start[v+1]]
}

// NewGraph joins each tail to its head. Edges may repeat or be loops.
func NewGraph(nodes int, tail, head []int32) Graph {
	g := Graph{index.Offsets(nodes, tail, head), make([]int32, 2*len(tail))}
	at := slices.Clone(g.start)
	for e, u := range tail {
		v := head[e]
		g.next[at[u]] = v
		at[u]++
		g.next[at[v]] = u
		at[v]++
	}
	seen := index.Filled(nodes, -1)
	var p, kept int32
	for v := range int32(nodes) {
		seen[v] = v
		for ; p < g.start[v+1]; p++ {
			if u := g.next[p]; seen[u] != v {
				seen[u], g.next[kept] = v, u
				kept++
			}
		}
		g.start[v+1] = kept
	}
	g.next = g.next[:kept]
	return g
}

func (g Graph) Nodes() int { return len(g.start) - 1 }

// Neighbours lists the nodes joined to v.
func (g Graph) Neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

// EliminationTree returns each step's parent, or -1, when the nodes go in the
// given order (Liu, 1986). rank is the order's inverse.
func (g Graph) EliminationTree(order, rank []int32) []int32 {
	parent, top := index.Filled(len(order), -1), index.Filled(len(order), -1)
	for j := range int32(len(order)) {
		for _, u := range g.Neighbours(order[j]) {
			for k := rank[u]; k >= 0 && k < j; {
				above := top[k]
				if top[k] = j; above < 0 {
					parent[k] = j
				}
				k = above
			}
		}
	}
	return parent
}

// postorder returns ranks with the same fill as order, in which each subtree of
// the elimination tree is contiguous.
func (g Graph) postorder(order []int32) (rank []int32) {
	rank = index.Inverse(order)
	parent := g.EliminationTree(order, rank)
	size := index.Filled(len(order), 1)
	for j, p := range parent {
		if p >= 0 {
			size[p] += size[j]
		}
	}
	free := make([]int32, len(order)) // the end of the room left below each step
	rootFree := int32(len(order))
	for j := len(order) - 1; j >= 0; j-- {
		room := &rootFree
		if parent[j] >= 0 {
			room = &free[parent[j]]
		}
		rank[order[j]], free[j] = *room-1, *room-1
		*room -= size[j]
	}
	return rank
}
