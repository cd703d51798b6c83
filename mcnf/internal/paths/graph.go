// Package paths finds shortest paths under lengths that change often: by Dijkstra's
// method for one origin, or for eight origins in lanes by elimination or in topological order.
package paths

import "github.com/braid/braid/internal/scratch"

// Graph is a network's arcs, with a positive length for each.
type Graph struct {
	// Number gives each of the network's nodes its number here, which all other lists use.
	Number     []int32
	Tail, Head []int32
	Length     []float64 // call Refresh after changing it, or else use SetLength
	centroid   []bool    // by node: paths leave it only where a Query says so
	// Each node has two lists of steps out: to nodes that paths may cross, and to the
	// others, which a search looks at only if it wants one.
	out, in adjacency
	stepsOf []struct{ out, in int32 } // by arc
	// least and leastOut are the lengths, and the steps out, as KeepLeast found them.
	least    []float64
	leastOut []step
}

// adjacency holds lists of steps.
type adjacency struct {
	start []int32
	steps []step
}

type step struct {
	node, arc int32 // the other end, and the arc that leads there
	length    float64
}

// NewGraph returns the graph of some arcs. Their lengths are yet to be set.
func NewGraph(nodes int, tail, head, centroids []int32) *Graph {
	arcs := len(tail)
	g := &Graph{Number: number(nodes, tail, head), Tail: make([]int32, arcs), Head: make([]int32, arcs), Length: make([]float64, arcs), centroid: make([]bool, nodes)}
	for _, v := range centroids {
		g.centroid[g.Number[v]] = true
	}
	crossed := make([]bool, nodes)
	for a := range arcs {
		g.Tail[a], g.Head[a] = g.Number[tail[a]], g.Number[head[a]]
		crossed[g.Tail[a]] = !g.centroid[g.Tail[a]]
	}
	list := make([]int32, arcs)
	for a, tail := range g.Tail {
		list[a] = 2 * tail
		if !crossed[g.Head[a]] {
			list[a]++
		}
	}
	g.out = newAdjacency(2*nodes, list, g.Head)
	g.in = newAdjacency(nodes, g.Head, g.Tail)
	g.stepsOf = make([]struct{ out, in int32 }, arcs)
	for i := range int32(arcs) {
		g.stepsOf[g.out.steps[i].arc].out = i
		g.stepsOf[g.in.steps[i].arc].in = i
	}
	return g
}

// newAdjacency puts each arc in a list, as a step to its other end.
func newAdjacency(lists int, list, other []int32) (a adjacency) {
	a.start, a.steps = scratch.Grouped(lists, func(visit func(int32, step)) {
		for arc, v := range list {
			visit(v, step{node: other[arc], arc: int32(arc)})
		}
	})
	return a
}

func (a adjacency) list(v int32) []step { return a.steps[a.start[v]:a.start[v+1]] }

func (g *Graph) entering(v int32) []step { return g.in.steps[g.in.start[v]:g.in.start[v+1]] }
func (g *Graph) leaving(v int32) []step  { return g.out.steps[g.out.start[2*v]:g.out.start[2*v+2]] }

// crossed reports whether paths may pass through a node.
func (g *Graph) crossed(v int32) bool { return !g.centroid[v] && len(g.leaving(v)) > 0 }

// KeepLeast notes the present lengths, for corridors. No later one may be less.
func (g *Graph) KeepLeast() {
	g.least = append(g.least[:0], g.Length...)
	g.leastOut = append(g.leastOut[:0], g.out.steps...)
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.centroid) }

// Near returns a node near v whose number says where it lies. That of a node which no
// arc enters does not.
func (g *Graph) Near(v int32) int32 {
	if steps := g.leaving(v); len(steps) > 0 && len(g.entering(v)) == 0 {
		return steps[0].node
	}
	return v
}

// Centroid reports whether a node allows no transit.
func (g *Graph) Centroid(v int32) bool { return g.centroid[v] }

// DeadEnd reports whether no arc leaves a node.
func (g *Graph) DeadEnd(v int32) bool { return len(g.leaving(v)) == 0 }

// Refresh takes up the present lengths.
func (g *Graph) Refresh() {
	for a, length := range g.Length {
		g.SetLength(int32(a), length)
	}
}

// SetLength sets an arc's length.
func (g *Graph) SetLength(arc int32, length float64) {
	at := g.stepsOf[arc]
	g.Length[arc], g.out.steps[at.out].length, g.in.steps[at.in].length = length, length, length
}
