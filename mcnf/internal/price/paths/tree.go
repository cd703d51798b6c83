package paths

import (
	"math"

	"github.com/braid/braid/kernels"
)

// A Tree holds the shortest paths of one origin. Beyond the last target of a Query,
// its distances are only upper bounds.
type Tree struct {
	graph    *Graph
	distance []float64
	rank     []int32 // for a lane of a Sweep, whose distances are in this order
	search   *Search // nil for a lane of a Sweep
	origin   int32   // of that lane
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
		return t.distance[int(t.rank[v])*kernels.Lanes]
	}
	return t.search.labels[v].distance
}

// Length returns the length that an arc has for this origin.
func (t *Tree) Length(arc int32) float64 {
	if t.search != nil {
		return t.search.length(arc)
	}
	return t.graph.Length[arc]
}

// Entering returns the last arc of a shortest path to a node that has one.
func (t *Tree) Entering(v int32) int32 {
	if t.search != nil {
		return t.search.entering[v]
	} else if v == t.origin {
		return AtSeed
	}
	best, least, own := int32(Unclear), math.Inf(1), t.Distance(v)
	for _, step := range t.graph.entering(v) {
		if d := t.Distance(step.node); d+step.length < least && (!t.graph.terminal[step.node] || step.node == t.origin) {
			if best, least = step.arc, d+step.length; d >= own {
				best = Unclear
			}
		}
	}
	return best
}
