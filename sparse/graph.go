package sparse

import "slices"

// graph is an undirected graph with no loops and no parallel edges.
type graph struct {
	start, next []int32 // node v's neighbours are next[start[v]:start[v+1]]
}

func newGraph(nodes int, tail, head []int32) graph {
	g := graph{offsets(nodes, tail, head), make([]int32, 2*len(tail))}
	at := slices.Clone(g.start)
	for e, u := range tail {
		v := head[e]
		g.next[at[u]] = v
		at[u]++
		g.next[at[v]] = u
		at[v]++
	}
	seen := filled(nodes, -1)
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

func (g graph) nodes() int                 { return len(g.start) - 1 }
func (g graph) neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

// eliminationTree returns each step's parent, or -1, when the nodes go in the
// given order (Liu, 1986). rank is the order's inverse.
func (g graph) eliminationTree(order, rank []int32) []int32 {
	parent, top := filled(len(order), -1), filled(len(order), -1)
	for j := range int32(len(order)) {
		for _, u := range g.neighbours(order[j]) {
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
func (g graph) postorder(order []int32) (rank []int32) {
	rank = inverse(order)
	parent := g.eliminationTree(order, rank)
	size := filled(len(order), 1)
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

func inverse(permutation []int32) []int32 {
	inv := make([]int32, len(permutation))
	for i, p := range permutation {
		inv[p] = int32(i)
	}
	return inv
}

func identity(n int) []int32 {
	p := make([]int32, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}
