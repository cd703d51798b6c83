package paths

import (
	"math"
	"slices"
)

// A Corridor is the nodes of all the paths to some targets that are, under the graph's
// least lengths, no more than Width longer than the shortest. If the shortest path
// within it is no longer than that under greater lengths, none outside is shorter.
// The seeds' distances may change in any way, since only their differences count.
type Corridor struct {
	Width float64
	nodes []waypoint // by ascending detour
	seeds []Seed     // as they were when it was found
	least []float64  // each target's distance under the least lengths
}

type waypoint struct {
	node   int32
	detour float32
	rest   float64 // see label
}

// Size returns the number of nodes.
func (c *Corridor) Size() int { return len(c.nodes) }

// shift returns the least by which the distance of a seed has grown.
func (c *Corridor) shift(seeds []Seed) float64 {
	shift := math.Inf(1)
	for i, seed := range seeds {
		shift = min(shift, seed.Distance-c.seeds[i].Distance)
	}
	return shift
}

// Detour returns the most by which a target's distance exceeds its least.
func (c *Corridor) Detour(t *Tree, q Query) (detour float64) {
	shift := c.shift(q.Seeds)
	for i, v := range q.Targets {
		if d := t.Distance(v) - shift; d > c.least[i] {
			detour = max(detour, d-c.least[i])
		}
	}
	return detour
}

// RunWithin is Run on the part of the query's corridor that has a lesser width.
func (s *Search) RunWithin(q Query, c *Corridor, width float64) Tree {
	shift := c.shift(q.Seeds)
	for _, w := range c.nodes {
		if w.detour > float32(width) {
			break
		}
		s.mark(w.node, allowed)
		s.labels[w.node].rest = w.rest - shift
	}
	s.begin(q)
	s.settle(s.graph.out.steps, allowed, len(q.Targets), 0)
	return Tree{graph: s.graph, search: s}
}

// Corridor finds that of a query, after Graph.KeepLeast. Its own lengths must be their least too.
func (s *Search) Corridor(q Query, width float64) *Corridor {
	defer s.Clear()
	g, c, labels := s.graph, &Corridor{Width: width, seeds: slices.Clone(q.Seeds), nodes: s.waypoints[:0]}, s.labels
	s.begin(q)
	s.settle(g.leastOut, 0, len(q.Targets), width)

	// Back from the targets, each node gets as its rest the least detour of a path through it.
	s.heap = s.heap[:0]
	for _, v := range q.Targets {
		c.least = append(c.least, labels[v].distance)
		if labels[v].distance <= math.MaxFloat64 {
			labels[v].marks |= allowed
			s.heap.push(v, 0)
		}
	}
	for len(s.heap) > 0 {
		v, detour := s.heap.pop()
		if detour > labels[v].rest {
			continue
		}
		c.nodes = append(c.nodes, waypoint{v, float32(detour), detour - labels[v].distance})
		for _, step := range g.entering(v) {
			before := &labels[step.node]
			if before.distance > math.MaxFloat64 || before.marks&barred != 0 {
				continue
			}
			length := s.query.length(step.arc, g.least[step.arc])
			if d := detour + max(0, before.distance+length-labels[v].distance); d <= width && (before.marks&allowed == 0 || d < before.rest) {
				before.rest, before.marks = d, before.marks|allowed
				s.heap.push(step.node, d)
			}
		}
	}
	s.waypoints, c.nodes = c.nodes, slices.Clone(c.nodes)
	return c
}
