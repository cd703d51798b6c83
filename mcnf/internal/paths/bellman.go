package paths

import (
	"math"
	"slices"
)

// negligible is the share of its terms by which a path must be shorter to count, so that
// rounding cannot make a negative cycle of one whose lengths cancel.
const negligible = 1e-14

// Heights returns for each node the length of the shortest path that ends there, from
// anywhere, or nil if a cycle is negative. No arc's length plus its tail's height is then
// below its head's, but for rounding: these are the potentials of Johnson's reweighting.
//
// It is Bellman and Ford's method in Yen's order. The passes go to and fro over an order
// that is topological where it can be, so that an acyclic graph needs one.
func (g *Digraph) Heights(lengths []float64) []float64 {
	order := g.postorder()
	heights := make([]float64, len(order))
	parent, lowered := slices.Repeat([]int32{-1}, len(order)), slices.Repeat([]bool{true}, len(order))
	for slices.Contains(lowered, true) {
		slices.Reverse(order)
		for _, v := range order {
			if !lowered[v] {
				continue
			}
			lowered[v] = false
			for _, step := range g.out.steps[g.out.start[v]:g.out.start[v+1]] {
				height, size := heights[v]+lengths[step.arc], math.Abs(heights[v])+math.Abs(lengths[step.arc])
				if height+negligible*size < heights[step.node] {
					heights[step.node], parent[step.node], lowered[step.node] = height, v, true
				}
			}
		}
		if hasCycle(parent) {
			return nil
		}
	}
	return heights
}

// postorder returns the nodes as a depth-first search leaves them.
func (g *Digraph) postorder() []int32 {
	nodes := len(g.out.start) - 1
	order, seen, next := make([]int32, 0, nodes), make([]bool, nodes), slices.Clone(g.out.start)
	var path []int32
	for root := range int32(nodes) {
		if !seen[root] {
			path, seen[root] = append(path, root), true
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] == g.out.start[v+1] {
				order, path = append(order, v), path[:len(path)-1]
			} else if head := g.out.steps[next[v]].node; !seen[head] {
				path, seen[head] = append(path, head), true
			} else {
				next[v]++
			}
		}
	}
	return order
}

// hasCycle reports whether some node is its own ancestor. A root's parent is -1.
func hasCycle(parent []int32) bool {
	walk := make([]int32, len(parent)) // the first that came to each node, plus one
	for start := range int32(len(parent)) {
		v := start
		for v >= 0 && walk[v] == 0 {
			walk[v], v = start+1, parent[v]
		}
		if v >= 0 && walk[v] == start+1 {
			return true
		}
	}
	return false
}
