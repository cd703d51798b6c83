package paths

import "math"

// A Search answers one query at a time, at a cost that follows what it reaches.
type Search struct {
	graph     *Graph
	query     openQuery
	labels    []label
	entering  []int32
	touched   []int32 // the nodes whose labels are not blank
	heap      heap
	waypoints []waypoint
	fetched   int32 // keeps the loads that only warm the cache
	// Scanned counts the arcs that all queries so far have looked at.
	Scanned int
}

// A label has all that a search needs of a node in half a cache line, since on a large
// network the time goes to fetching it.
type label struct {
	distance float64
	// In a corridor, distance + rest is the least detour of a path through the node, and
	// orders the search as in A*. Otherwise rest is 0.
	rest               float64
	first, others, end int32 // its steps out: to nodes that paths may cross, and to the others
	marks              uint8
}

// The marks of a node.
const (
	touched = 1 << iota
	target
	wanted  // it is a target or an exit
	barred  // it is a centroid, and no exit
	feeder  // it leads to a wanted node that paths cannot otherwise cross
	allowed // it is in the corridor
	custom  // an arc that leaves it has a length of its own
)

// NewSearch returns a Search on the graph.
func NewSearch(g *Graph) *Search {
	s := &Search{graph: g, labels: make([]label, g.Nodes()), entering: make([]int32, g.Nodes())}
	for v := range s.labels {
		s.labels[v] = label{distance: math.Inf(1), first: g.out.start[2*v], others: g.out.start[2*v+1], end: g.out.start[2*v+2]}
	}
	return s
}

// Run answers the query. Its lists must stay as they are until Clear.
func (s *Search) Run(q Query) Tree {
	s.begin(q)
	s.settle(s.graph.out.steps, 0, len(q.Targets), 0)
	return Tree{graph: s.graph, search: s}
}

// RunNearest is Run for only so many of the nearest targets, and for the nodes that are less
// than beyond further off. Distances below the radius are exact, and no others are truly below it.
func (s *Search) RunNearest(q Query, count int, beyond float64) (tree Tree, radius float64) {
	s.begin(q)
	radius = s.settle(s.graph.out.steps, 0, count, beyond)
	return Tree{graph: s.graph, search: s}, radius
}

func (s *Search) begin(q Query) {
	s.query.open(s.graph, q)
	for _, own := range q.Own {
		s.mark(s.graph.Tail[own.Arc], custom)
	}
	for _, v := range q.Targets {
		s.want(v, target|wanted)
		s.bar(v)
	}
	for _, v := range q.Exits {
		s.want(v, wanted)
	}
	for _, seed := range q.Seeds {
		s.bar(seed.Node)
		if seed.Distance < s.labels[seed.Node].distance {
			s.reach(seed.Node, AtSeed, seed.Distance)
		}
	}
}

func (s *Search) mark(v int32, marks uint8) {
	l := &s.labels[v]
	if l.marks == 0 {
		s.touched = append(s.touched, v)
	}
	l.marks |= touched | marks
}

func (s *Search) want(v int32, marks uint8) {
	s.mark(v, marks)
	if !s.graph.crossed(v) {
		for _, step := range s.graph.entering(v) {
			s.mark(step.node, feeder)
		}
	}
}

func (s *Search) bar(v int32) {
	if !s.query.mayLeave(s.graph, v) {
		s.mark(v, barred)
	}
}

// settle enters only nodes with the marks that it needs, and goes on until it is further
// than beyond past so many targets. It returns the key at which it stopped, or +Inf if it ran out of nodes.
func (s *Search) settle(steps []step, need uint8, targets int, beyond float64) float64 {
	restricted, labels, limit := s.query.Restricted, s.labels, math.Inf(1)
	for left := targets; len(s.heap) > 0; {
		v, key := s.heap.pop()
		at := labels[v]
		if key >= limit {
			return key
		} else if key > at.key() {
			continue
		}
		if at.marks&target != 0 {
			labels[v].marks &^= target
			left--
			if left == 0 {
				limit = key + beyond
			}
		}
		if at.marks&barred != 0 {
			continue
		} else if at.marks&feeder == 0 {
			at.end = at.others
		}
		s.Scanned += int(at.end - at.first)
		for p, step := range steps[at.first:at.end] {
			if restricted || at.marks&custom != 0 {
				step.length = s.query.length(step.arc, step.length)
			}
			next, far := &labels[step.node], at.distance+step.length
			if far < next.distance && next.marks&need == need && (int32(p) < at.others-at.first || next.marks&wanted != 0) {
				s.reach(step.node, step.arc, far)
				if next.first < next.end {
					s.fetched += steps[next.first].arc
				}
			}
		}
	}
	return math.Inf(1)
}

func (l *label) key() float64 {
	if key := l.distance + l.rest; key > 0 {
		return key
	}
	return 0
}

func (s *Search) reach(v, arc int32, distance float64) {
	s.mark(v, 0)
	s.labels[v].distance, s.entering[v] = distance, arc
	s.heap.push(v, s.labels[v].key())
}

// Clear ends a query, and its Tree with it.
func (s *Search) Clear() {
	for _, v := range s.touched {
		l := &s.labels[v]
		l.distance, l.rest, l.marks = math.Inf(1), 0, 0
	}
	s.query.open(s.graph, Query{})
	s.touched, s.heap = s.touched[:0], s.heap[:0]
}
