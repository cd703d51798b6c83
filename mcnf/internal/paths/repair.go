package paths

import (
	"math"

	"github.com/braid/braid/kernels"
)

// A repair turns one lane of a Sweep, whose distances are under the graph's lengths, into
// the answer to its query. It forgets the distances below each arc that the query makes
// longer, and runs Dijkstra's method from the edge of those subtrees and from the arcs that
// the query makes shorter (Ramalingam and Reps). The work follows the distances that change.
type repair struct {
	graph    *Graph
	query    openQuery
	place    []int32   // by node: where its distances are
	distance []float64 // the lane's start at 0, and every kernels.Lanes after

	// A node is special if it is a seed, or if the query opens or changes an arc into it.
	special  []bool
	specials []int32
	lost     []Seed // the nodes whose distances are forgotten, with what those were
	heap     heap
}

// tight is the factor by which the way over an arc may exceed a distance that was found over
// it, since a hierarchy adds lengths up in another order. Too much only repairs more nodes.
const tight = 1 + 1e-12

func (r *repair) at(v int32) *float64 { return &r.distance[int(r.place[v])*kernels.Lanes] }

// open takes up a query and its lane. Its lists must stay as they are until close.
func (r *repair) open(q Query, lane []float64) {
	r.distance = lane
	r.query.open(r.graph, q)
	for _, seed := range q.Seeds {
		r.specials = append(r.specials, seed.Node)
	}
	for _, own := range q.Own {
		r.specials = append(r.specials, r.graph.Head[own.Arc])
	}
	for _, v := range q.Exits {
		if r.graph.centroid[v] {
			for _, step := range r.graph.leaving(v) {
				r.specials = append(r.specials, step.node)
			}
		}
	}
	for _, v := range r.specials {
		r.special[v] = true
	}
}

func (r *repair) close() {
	for _, v := range r.specials {
		r.special[v] = false
	}
	r.specials = r.specials[:0]
	r.query.open(r.graph, Query{})
}

// run returns false, and leaves the lane of no use, if it would forget over most distances.
func (r *repair) run(most int) bool {
	g, q := r.graph, &r.query
	if !r.forget(most) {
		return false
	}
	for _, lost := range r.lost {
		_, _, distance := r.wayIn(lost.Node)
		r.lower(lost.Node, distance)
	}
	for _, own := range q.Own {
		if tail := g.Tail[own.Arc]; own.Length < g.Length[own.Arc] && q.mayLeave(g, tail) {
			r.lower(g.Head[own.Arc], *r.at(tail)+own.Length)
		}
	}
	for _, v := range q.Exits { // the hierarchy has no way through a centroid
		if g.centroid[v] && !q.startsAt(v, *r.at(v)) {
			r.relax(v)
		}
	}
	for len(r.heap) > 0 {
		if v, distance := r.heap.pop(); distance == *r.at(v) && q.mayLeave(g, v) {
			r.relax(v)
		}
	}
	return true
}

// forget clears the distances of the nodes that a shortest path may reach over a lengthened arc.
func (r *repair) forget(most int) bool {
	g := r.graph
	r.lost = r.lost[:0]
	for _, own := range r.query.Own {
		if tail := g.Tail[own.Arc]; own.Length > g.Length[own.Arc] && r.query.mayLeave(g, tail) {
			r.forgetIfTight(g.Head[own.Arc], *r.at(tail)+g.Length[own.Arc])
		}
	}
	for i := 0; i < len(r.lost) && len(r.lost) <= most; i++ {
		if from := r.lost[i]; r.query.mayLeave(g, from.Node) {
			for _, step := range g.leaving(from.Node) {
				r.forgetIfTight(step.node, from.Distance+step.length)
			}
		}
	}
	return len(r.lost) <= most
}

func (r *repair) forgetIfTight(v int32, way float64) {
	if distance := r.at(v); *distance <= math.MaxFloat64 && way <= tight**distance {
		r.lost = append(r.lost, Seed{v, *distance})
		*distance = math.Inf(1)
	}
}

func (r *repair) relax(v int32) {
	distance := *r.at(v)
	for _, step := range r.graph.leaving(v) {
		if r.special[step.node] {
			step.length = r.query.length(step.arc, step.length)
		}
		r.lower(step.node, distance+step.length)
	}
}

func (r *repair) lower(v int32, distance float64) {
	if at := r.at(v); distance < *at {
		*at = distance
		r.heap.push(v, distance)
	}
}

// wayIn returns the best arc into a node, or AtSeed, with its tail and the distance over it.
// If there is none, the arc is Unclear.
func (r *repair) wayIn(v int32) (arc, tail int32, distance float64) {
	arc, distance = Unclear, math.Inf(1)
	if r.special[v] {
		for _, seed := range r.query.Seeds {
			if seed.Node == v {
				arc, distance = AtSeed, seed.Distance
			}
		}
	}
	for _, step := range r.graph.entering(v) {
		if r.special[v] {
			step.length = r.query.length(step.arc, step.length)
		}
		if far := *r.at(step.node) + step.length; far < distance && r.query.mayLeave(r.graph, step.node) {
			arc, tail, distance = step.arc, step.node, far
		}
	}
	return arc, tail, distance
}
