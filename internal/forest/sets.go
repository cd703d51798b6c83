// Package forest has disjoint sets, and Kruskal's method for spanning forests. The zero
// value of each type is ready to use, and reuse at the same size allocates nothing.
package forest

import "github.com/braid/braid/internal/buffer"

// Sets is a union-find structure on the nodes from 0.
type Sets struct {
	// Outranks, if set, chooses the leader of a union: Union(u, v) keeps the leader of u's
	// set unless that of v's outranks it. Otherwise the larger set keeps its leader.
	Outranks func(a, b int32) bool

	parent []int32 // at a leader, minus the size of its set
}

// Reset puts each of n nodes in a set of its own.
func (s *Sets) Reset(n int) {
	s.parent = buffer.Resized(s.parent, n)
	for v := range s.parent {
		s.parent[v] = -1
	}
}

// Find returns the leader of a node's set, and halves the path to it.
func (s *Sets) Find(v int32) int32 {
	parent := s.parent
	for parent[v] >= 0 {
		if above := parent[parent[v]]; above >= 0 {
			parent[v] = above
		}
		v = parent[v]
	}
	return v
}

// Union joins the sets of two nodes, and reports whether they were apart.
func (s *Sets) Union(u, v int32) bool {
	u, v = s.Find(u), s.Find(v)
	if u == v {
		return false
	}
	swap := s.parent[v] < s.parent[u]
	if s.Outranks != nil {
		swap = s.Outranks(v, u)
	}
	if swap {
		u, v = v, u
	}
	s.parent[u] += s.parent[v]
	s.parent[v] = u
	return true
}
