package paths

import (
	"math"
	"slices"
	"sort"
)

// A Corridor is the nodes of all the paths to some targets that are, under the graph's
// least lengths, no more than Width longer than the shortest. If the shortest path
// within it is no longer than that under greater lengths, none outside is shorter.
type Corridor struct {
	Width   float64
	nodes   []int32 // by ascending detour
	detours []float32
	least   []float64 // each target's distance under the least lengths
}

// Size returns the number of nodes.
func (c *Corridor) Size() int { return len(c.nodes) }

// Narrowed returns the nodes of the corridor of a lesser width.
func (c *Corridor) Narrowed(width float64) []int32 {
	return c.nodes[:sort.Search(len(c.nodes), func(i int) bool { return c.detours[i] > float32(width) })]
}

// Detour returns the most by which a target's distance exceeds its least.
func (c *Corridor) Detour(t *Tree, targets []int32) (detour float64) {
	for i, v := range targets {
		if d := t.Distance(v); d > c.least[i] {
			detour = max(detour, d-c.least[i])
		}
	}
	return detour
}

// Corridor finds that of a query with no lengths of its own, after Graph.KeepLeast.
func (s *Search) Corridor(q Query, width float64) *Corridor {
	defer s.Clear()
	g, c := s.graph, &Corridor{Width: width, nodes: []int32{}}
	if s.detour == nil {
		s.detour = slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	}
	s.begin(q)
	s.settle(g.leastOut, width)

	// Back from the targets, each node gets the least detour of a path through it.
	s.heap = s.heap[:0]
	for _, v := range q.Targets {
		if c.least = append(c.least, s.distance[v]); s.distance[v] <= math.MaxFloat64 {
			s.detour[v] = 0
			s.heap.push(v, 0)
		}
	}
	for len(s.heap) > 0 {
		v, detour := s.heap.pop()
		if detour > s.detour[v] {
			continue
		}
		c.nodes, c.detours = append(c.nodes, v), append(c.detours, float32(detour))
		for _, step := range g.entering(v) {
			u := step.node
			if s.distance[u] > math.MaxFloat64 {
				continue
			}
			if d := detour + max(0, s.distance[u]+g.least[step.arc]-s.distance[v]); d <= width && d < s.detour[u] {
				s.detour[u] = d
				s.heap.push(u, d)
			}
		}
	}
	for _, v := range c.nodes {
		s.detour[v] = math.Inf(1)
	}
	return c
}
