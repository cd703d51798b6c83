package paths

import (
	"math"
	"slices"
)

// A Query asks for the shortest paths from some seeds to some targets.
type Query struct {
	Seeds   []Seed
	Targets []int32 // distinct; the search ends at the last
	Exits   []int32 // ascending: the centroids that paths may leave
	// Own lists arcs whose lengths differ from the graph's; +Inf closes one. If
	// Restricted, all other arcs are closed.
	Own        []Own
	Restricted bool
}

// A Seed is a node where paths start, and the distance at which they do.
type Seed struct {
	Node     int32
	Distance float64
}

// Own is a query's own length for an arc.
type Own struct {
	Arc    int32
	Length float64
}

// An openQuery is the query in hand, with an index of its own lengths.
type openQuery struct {
	Query
	place []int32 // by arc: its place in Own, plus one
}

// open replaces the query in hand.
func (o *openQuery) open(g *Graph, q Query) {
	for _, own := range o.Own {
		o.place[own.Arc] = 0
	}
	if len(q.Own) > 0 && o.place == nil {
		o.place = make([]int32, len(g.Tail))
	}
	o.Query = q
	for i, own := range q.Own {
		o.place[own.Arc] = int32(i + 1)
	}
}

// length returns an arc's length for the query, given the one that is common to all.
func (o *openQuery) length(arc int32, common float64) float64 {
	switch {
	case len(o.Own) > 0 && o.place[arc] > 0:
		return o.Own[o.place[arc]-1].Length
	case o.Restricted:
		return math.Inf(1)
	}
	return common
}

// mayLeave reports whether the query's paths may leave a node.
func (q *Query) mayLeave(g *Graph, v int32) bool {
	if !g.centroid[v] {
		return true
	}
	_, exit := slices.BinarySearch(q.Exits, v)
	return exit
}

// startsAt reports whether a node is a seed at some distance.
func (q *Query) startsAt(v int32, distance float64) bool {
	return slices.Contains(q.Seeds, Seed{v, distance})
}
