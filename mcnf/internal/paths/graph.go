// Package paths finds shortest paths under lengths that change often: by Dijkstra's
// method for one origin, or by elimination for eight origins in lanes.
package paths

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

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

// NewGraph returns the network's graph. Its lengths are yet to be set.
func NewGraph(n *model.Network) *Graph {
	arcs := len(n.Arcs)
	g := &Graph{Tail: make([]int32, arcs), Head: make([]int32, arcs), Length: make([]float64, arcs), centroid: make([]bool, n.Nodes)}
	for a := range n.Arcs {
		g.Tail[a], g.Head[a] = n.Arcs[a].From, n.Arcs[a].To
	}
	g.Number = number(n.Nodes, g.Tail, g.Head)
	for _, v := range n.Centroids {
		g.centroid[g.Number[v]] = true
	}
	crossed := make([]bool, n.Nodes)
	for a := range n.Arcs {
		g.Tail[a], g.Head[a] = g.Number[g.Tail[a]], g.Number[g.Head[a]]
		crossed[g.Tail[a]] = !g.centroid[g.Tail[a]]
	}
	list := make([]int32, arcs)
	for a, tail := range g.Tail {
		if list[a] = 2 * tail; !crossed[g.Head[a]] {
			list[a]++
		}
	}
	g.out, g.in = newAdjacency(2*n.Nodes, list, g.Head), newAdjacency(n.Nodes, g.Head, g.Tail)
	g.stepsOf = make([]struct{ out, in int32 }, arcs)
	for i := range int32(arcs) {
		g.stepsOf[g.out.steps[i].arc].out, g.stepsOf[g.in.steps[i].arc].in = i, i
	}
	return g
}

func newAdjacency(lists int, list, other []int32) adjacency {
	start, steps := make([]int32, lists+2), make([]step, len(list))
	for _, v := range list {
		start[v+2]++
	}
	for v := range lists {
		start[v+2] += start[v+1]
	}
	for a, v := range list {
		steps[start[v+1]] = step{node: other[a], arc: int32(a)}
		start[v+1]++
	}
	return adjacency{start[:lists+1], steps}
}

func (g *Graph) entering(v int32) []step { return g.in.steps[g.in.start[v]:g.in.start[v+1]] }
func (g *Graph) leaving(v int32) []step  { return g.out.steps[g.out.start[2*v]:g.out.start[2*v+2]] }

// crossed reports whether paths may pass through a node.
func (g *Graph) crossed(v int32) bool { return !g.centroid[v] && len(g.leaving(v)) > 0 }

// KeepLeast notes the present lengths, for corridors. No later one may be less.
func (g *Graph) KeepLeast() { g.least, g.leastOut = slices.Clone(g.Length), slices.Clone(g.out.steps) }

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
