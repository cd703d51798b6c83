package paths

import (
	"math"
	"slices"
)

// A Query asks for the shortest paths from some seeds to some targets.
type Query struct {
	Seeds   []Seed
	Targets []int32 // distinct; the search ends at the last
	Exits   []int32 // ascending: the terminals that paths may leave
	Within  []int32 // if not nil, the only nodes that paths may enter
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

// A Search answers one query at a time, at a cost that follows what it reaches.
type Search struct {
	graph    *Graph
	query    Query
	distance []float64
	entering []int32
	marks    []uint8
	own      []int32 // by arc: its place in query.Own, plus one
	reached  []int32
	marked   []int32
	heap     heap
	detour   []float64 // see Corridor
	// Scanned counts the arcs that all queries so far have looked at.
	Scanned int
}

// The marks of a node.
const (
	target  = 1 << iota
	wanted  // it is a target or an exit
	feeder  // it leads to a wanted node that paths cannot otherwise cross
	allowed // it is in Query.Within
)

// NewSearch returns a Search on the graph.
func NewSearch(g *Graph) *Search {
	n := g.Nodes()
	return &Search{graph: g, distance: slices.Repeat([]float64{math.Inf(1)}, n), entering: make([]int32, n), marks: make([]uint8, n)}
}

// Run answers the query. Its lists must stay as they are until Clear.
func (s *Search) Run(q Query) Tree {
	s.begin(q)
	s.settle(s.graph.out.steps, 0)
	return Tree{graph: s.graph, distance: s.distance, search: s}
}

func (s *Search) begin(q Query) {
	if s.query = q; len(q.Own) > 0 && s.own == nil {
		s.own = make([]int32, len(s.graph.Tail))
	}
	for i, own := range q.Own {
		s.own[own.Arc] = int32(i + 1)
	}
	for _, v := range q.Within {
		s.mark(v, allowed)
	}
	for _, v := range q.Targets {
		s.want(v, target|wanted)
	}
	for _, v := range q.Exits {
		s.want(v, wanted)
	}
	for _, seed := range q.Seeds {
		if seed.Distance < s.distance[seed.Node] {
			s.reach(seed.Node, AtSeed, seed.Distance)
		}
	}
}

func (s *Search) mark(v int32, mark uint8) {
	if s.marks[v] == 0 {
		s.marked = append(s.marked, v)
	}
	s.marks[v] |= mark
}

func (s *Search) want(v int32, mark uint8) {
	if s.mark(v, mark); !s.graph.crossed(v) {
		for _, step := range s.graph.entering(v) {
			s.mark(step.node, feeder)
		}
	}
}

// settle goes on until it is further than beyond past the last target.
func (s *Search) settle(steps []step, beyond float64) {
	q, start, limit := &s.query, s.graph.out.start, math.Inf(1)
	custom, need := len(q.Own) > 0 || q.Restricted, uint8(0)
	if q.Within != nil {
		need = allowed
	}
	for left := len(q.Targets); len(s.heap) > 0; {
		v, d := s.heap.pop()
		if d >= limit {
			return
		} else if d > s.distance[v] {
			continue
		}
		mark := s.marks[v]
		if left -= int(mark & target); left == 0 {
			limit, left = d+beyond, -1
		}
		if mark&target != 0 && s.graph.terminal[v] || mark&wanted == 0 && s.entering[v] == AtSeed && s.graph.terminal[v] {
			if _, open := slices.BinarySearch(q.Exits, v); !open {
				continue
			}
		}
		first, others, end := start[2*v], start[2*v+1], start[2*v+2]
		if mark&feeder == 0 {
			end = others
		}
		s.Scanned += int(end - first)
		for p, step := range steps[first:end] {
			if custom {
				step.length = s.length(step.arc)
			}
			if far := d + step.length; far < s.distance[step.node] {
				if mark := s.marks[step.node]; mark&need == need && (int32(p) < others-first || mark&wanted != 0) {
					s.reach(step.node, step.arc, far)
				}
			}
		}
	}
}

func (s *Search) reach(v, arc int32, distance float64) {
	if s.distance[v] > math.MaxFloat64 {
		s.reached = append(s.reached, v)
	}
	s.distance[v], s.entering[v] = distance, arc
	s.heap.push(v, distance)
}

func (s *Search) length(arc int32) float64 {
	switch {
	case len(s.query.Own) > 0 && s.own[arc] > 0:
		return s.query.Own[s.own[arc]-1].Length
	case s.query.Restricted:
		return math.Inf(1)
	}
	return s.graph.Length[arc]
}

// Clear ends a query, and its Tree with it.
func (s *Search) Clear() {
	for _, v := range s.reached {
		s.distance[v] = math.Inf(1)
	}
	for _, v := range s.marked {
		s.marks[v] = 0
	}
	for _, own := range s.query.Own {
		s.own[own.Arc] = 0
	}
	s.query, s.reached, s.marked, s.heap = Query{}, s.reached[:0], s.marked[:0], s.heap[:0]
}
