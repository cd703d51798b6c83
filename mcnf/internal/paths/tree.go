package paths

import (
	"math"

	"github.com/braid/braid/kernels"
)

// A Tree holds the shortest paths of one origin. Beyond the last target of a Query,
// its distances are only upper bounds.
type Tree struct {
	graph  *Graph
	search *Search // nil for a lane of a Sweep or a Pass
	lane   *repair // nil for a Search
}

// What Entering returns in place of an arc.
const (
	// AtSeed means that paths start at the node.
	AtSeed = -1
	// Unclear means that rounding has swallowed a length, so that distances do not
	// show the way. A Search never does that.
	Unclear = -2
)

// Distance returns a node's distance, which is +Inf if no path reaches it.
func (t *Tree) Distance(v int32) float64 {
	if t.search == nil {
		return *t.lane.at(v)
	}
	return t.search.labels[v].distance
}

// Length returns the length that an arc has for this origin.
func (t *Tree) Length(arc int32) float64 {
	if t.search != nil {
		return t.search.query.length(arc, t.graph.Length[arc])
	}
	return t.lane.query.length(arc, t.graph.Length[arc])
}

// Entering returns the last arc of a shortest path to a node that has one.
func (t *Tree) Entering(v int32) int32 {
	arc, _ := t.Back(v)
	return arc
}

// Back is Entering, and also returns the tail if that is an arc.
func (t *Tree) Back(v int32) (arc, tail int32) {
	g := t.graph
	if t.search != nil {
		arc = t.search.entering[v]
		if arc >= 0 {
			tail = g.Tail[arc]
		}
		return arc, tail
	}
	if t.lane.special[v] {
		arc, tail, _ = t.lane.wayIn(v)
		if arc >= 0 && t.Distance(tail) >= t.Distance(v) {
			return Unclear, 0
		}
		return arc, tail
	}
	// The bits of distances order them, and integers are chosen without branches.
	steps, distance, rank := g.entering(v), t.lane.distance, t.lane.place
	best, least := -1, math.Float64bits(math.Inf(1))
	for k := range steps {
		step := &steps[k]
		if g.centroid[step.node] {
			continue
		}
		far := math.Float64bits(distance[int(rank[step.node])*kernels.Lanes] + step.length)
		if far < least {
			best = k
		}
		least = min(least, far)
	}
	if best < 0 || t.Distance(steps[best].node) >= t.Distance(v) {
		return Unclear, 0
	}
	return steps[best].arc, steps[best].node
}
