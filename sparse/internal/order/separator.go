package order

import "math"

const (
	// between is the side of the nodes that separate sides 0 and 1.
	between = 2
	// blindMoves is how far a pass goes on without finding a better separator.
	blindMoves = 80
	maxPasses  = 12
)

// A separator is improved by moving its nodes to one side, which pulls their
// neighbours on the other side into it (Ashcraft and Liu, 1994).
type separator struct {
	g      weighted
	side   []int8
	weight [3]int32
	gain   []int32
	queue  gainQueue
	moves  []int32 // the nodes that changed side in this pass
}

func newSeparator(g weighted, side []int8) *separator {
	s := &separator{g: g, side: side, gain: make([]int32, len(side))}
	for v, w := range g.node {
		s.weight[side[v]] += w
	}
	return s
}

// score is the separator's weight, raised as the sides grow unequal.
func (s *separator) score() float64 {
	a, b := float64(s.weight[0])+0.5, float64(s.weight[1])+0.5
	imbalance := (a + b) * (a + b) / (4 * a * b)
	return (float64(s.weight[between]) + 1) * imbalance * math.Sqrt(imbalance)
}

func (s *separator) refine() *separator {
	to := int8(0)
	if s.weight[1] < s.weight[0] {
		to = 1
	}
	for pass, failures := 0, 0; pass < maxPasses && failures < 2; pass, to = pass+1, 1-to {
		if failures++; s.pass(to) {
			failures = 0
		}
	}
	return s
}

func (s *separator) move(v int32, to int8) {
	s.weight[s.side[v]] -= s.g.node[v]
	s.weight[to] += s.g.node[v]
	s.side[v] = to
}

// offer queues a node of the separator with the weight that moving it would save.
func (s *separator) offer(v int32, to int8) {
	s.gain[v] = s.g.node[v]
	for _, u := range s.g.Neighbours(v) {
		if s.side[u] == 1-to {
			s.gain[v] -= s.g.node[u]
		}
	}
	s.queue.push(candidate{s.gain[v], v})
}

// pass moves nodes towards one side, the best first, and keeps the best state met.
func (s *separator) pass(to int8) (improved bool) {
	s.queue, s.moves = s.queue[:0], s.moves[:0]
	for v, side := range s.side {
		if side == between {
			s.offer(int32(v), to)
		}
	}
	best, kept := s.score(), 0
	for blind := 0; len(s.queue) > 0 && blind < blindMoves; {
		c := s.queue.pop()
		if s.side[c.node] != between || c.gain != s.gain[c.node] {
			continue
		}
		s.move(c.node, to)
		s.moves = append(s.moves, c.node)
		for _, u := range s.g.Neighbours(c.node) {
			if s.side[u] == 1-to {
				s.pullIn(u, to)
			}
		}
		if blind++; s.score() < best {
			best, kept, blind = s.score(), len(s.moves), 0
		}
	}
	for i := len(s.moves) - 1; i >= kept; i-- {
		if v := s.moves[i]; s.side[v] == to {
			s.move(v, between)
		} else {
			s.move(v, 1-to)
		}
	}
	return kept > 0
}

func (s *separator) pullIn(u int32, to int8) {
	s.move(u, between)
	s.moves = append(s.moves, u)
	s.offer(u, to)
	for _, w := range s.g.Neighbours(u) {
		if s.side[w] == between {
			s.gain[w] += s.g.node[u]
			s.queue.push(candidate{s.gain[w], w})
		}
	}
}

type candidate struct{ gain, node int32 }

// gainQueue is a binary heap with the greatest gain on top. container/heap would
// allocate for each element.
type gainQueue []candidate

func (q *gainQueue) push(c candidate) {
	h := append(*q, c)
	for i := len(h) - 1; i > 0 && h[(i-1)/2].gain < c.gain; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], c
	}
	*q = h
}

func (q *gainQueue) pop() candidate {
	h := *q
	top, last := h[0], len(h)-1
	h[0], h = h[last], h[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h[child+1].gain > h[child].gain {
			child++
		}
		if h[child].gain <= h[i].gain {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	*q = h
	return top
}
