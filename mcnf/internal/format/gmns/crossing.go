package gmns

import (
	"slices"

	"github.com/braid/braid/internal/forest"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// closeCentroids closes to through traffic those of some zones' nodes that are no junctions.
// GMNS does not tell a centroid from a junction, so the shape of the network decides.
func (b *builder) closeCentroids(candidates, entrances []int32, closed []bool) {
	apart := slices.Clone(closed)
	for _, v := range candidates {
		apart[v] = true
	}
	junction := b.junctions(apart, entrances)
	var centroids, junctions text.Tally[string]
	for _, v := range candidates {
		if junction[v] {
			junctions.Add(b.NodeNames[v])
		} else {
			centroids.Add(b.NodeNames[v])
			closed[v] = true
		}
	}
	if centroids.Count > 0 {
		b.Warn("%s: node %s is taken as its zone's centroid, which no route may cross%s", b.tables.Nodes.Name, text.Quote(centroids.First), centroids.Others())
	}
	if junctions.Count > 0 {
		b.Warn("%s: node %s is a zone, but is taken as a junction that routes may cross%s; a node_type of centroid forbids that",
			b.tables.Nodes.Name, text.Quote(junctions.First), junctions.Others())
	}
}

// junctions tells which of the nodes that are set apart the roads need. Without them the network falls
// into components. Such a node is a junction if it has a link to another of them, or if it joins
// two components, one of which serves a zone that the largest does not.
func (b *builder) junctions(apart []bool, entrances []int32) []bool {
	component, largest := b.components(apart)
	eachNeighbour := func(visit func(v, neighbour int32)) {
		for _, arc := range b.Arcs {
			if apart[arc.From] {
				visit(arc.From, arc.To)
			}
			if apart[arc.To] {
				visit(arc.To, arc.From)
			}
		}
	}
	served := make([]bool, b.Nodes) // by the largest component
	eachNeighbour(func(v, neighbour int32) { served[v] = served[v] || component[neighbour] == largest })
	needed := make([]bool, b.Nodes) // by component
	eachNeighbour(func(v, neighbour int32) { needed[component[neighbour]] = needed[component[neighbour]] || !served[v] })
	for _, v := range entrances {
		needed[component[v]] = needed[component[v]] || component[v] != largest
	}
	junction := make([]bool, b.Nodes)
	last := slices.Repeat([]int32{-1}, b.Nodes) // the component of a node's latest neighbour
	eachNeighbour(func(v, neighbour int32) {
		c := component[neighbour]
		joins := last[v] >= 0 && last[v] != c && (needed[c] || needed[last[v]])
		junction[v] = junction[v] || apart[neighbour] || joins
		last[v] = c
	})
	return junction
}

// components names the connected component of each node by one of its nodes. The arcs count
// in both directions, but for those of the nodes that are set apart.
func (b *builder) components(apart []bool) (component []int32, largest int32) {
	var sets forest.Sets
	sets.Reset(b.Nodes)
	for _, arc := range b.Arcs {
		if !apart[arc.From] && !apart[arc.To] {
			sets.Union(arc.From, arc.To)
		}
	}
	component, sizes := make([]int32, b.Nodes), make([]int, b.Nodes)
	for v := range int32(b.Nodes) {
		component[v] = sets.Find(v)
		if !apart[v] {
			sizes[component[v]]++
		}
	}
	return component, int32(slices.Index(sizes, slices.Max(sizes)))
}
