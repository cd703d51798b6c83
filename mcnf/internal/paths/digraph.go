package paths

import (
	"math"
	"slices"
)

// A Digraph is arcs listed by their tails, for a search of the whole network that is made
// too seldom to be worth a Graph.
type Digraph struct{ out adjacency }

// NewDigraph returns the graph of some arcs.
func NewDigraph(nodes int, tail, head []int32) *Digraph {
	return &Digraph{newAdjacency(nodes, tail, head)}
}

// Distances returns each node's distance from the seeds by Dijkstra's method, or +Inf if
// no path reaches it. It also returns the greatest finite one, or 0 if there is none.
func (g *Digraph) Distances(seeds []Seed, lengths []float64) (distances []float64, farthest float64) {
	distances = slices.Repeat([]float64{math.Inf(1)}, len(g.out.start)-1)
	lowest := 0.0 // the heap takes no negative keys
	for _, seed := range seeds {
		lowest = min(lowest, seed.Distance)
	}
	var open heap
	reach := func(v int32, distance float64) {
		if distance < distances[v] {
			distances[v] = distance
			open.push(v, distance-lowest)
		}
	}
	for _, seed := range seeds {
		reach(seed.Node, seed.Distance)
	}
	for len(open) > 0 {
		v, key := open.pop()
		if key > distances[v]-lowest {
			continue
		}
		farthest = distances[v]
		for _, step := range g.out.steps[g.out.start[v]:g.out.start[v+1]] {
			reach(step.node, distances[v]+lengths[step.arc])
		}
	}
	return distances, farthest
}
