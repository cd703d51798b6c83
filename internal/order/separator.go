package order

import "github.com/braid/braid/internal/scratch"

// between is the side of the nodes that separate sides 0 and 1.
const between = 2

// A separator assigns each node to side 0, side 1 or between, and totals their weights.
type separator struct {
	side   []int8
	weight [3]int32
}

// score is the separator's weight, raised as the sides grow unequal.
func (s *separator) score() float64 {
	a, b := float64(s.weight[0])+0.5, float64(s.weight[1])+0.5
	imbalance := (a + b) * (a + b) / (4 * a * b)
	return (float64(s.weight[between]) + 1) * imbalance
}

// or returns the better of two separators, of which the first may be missing.
func (s separator) or(other separator) separator {
	if s.side == nil || other.score() < s.score() {
		return other
	}
	return s
}

// A refiner improves a separator by moving its nodes to one side, which pulls their
// neighbours on the other side into it (Ashcraft and Liu, 1994).
type refiner struct {
	g weighted
	separator
	queue    gainQueue
	members  []int32 // the nodes of the separator
	moves    []int32 // the nodes that changed side in this pass
	work     []int32
	affinity []float32
}

func newRefiner(s *scratch.Stack, nodes int) refiner {
	return refiner{queue: gainQueue{gain: scratch.Take[int32](s, nodes), links: scratch.Take[link](s, nodes+gainBuckets)},
		work: scratch.Take[int32](s, nodes+1), affinity: scratch.Take[float32](s, nodes)}
}

func (r *refiner) move(v int32, to int8) {
	r.weight[r.side[v]] -= r.g.node[v]
	r.weight[to] += r.g.node[v]
	r.side[v] = to
}

// grow finds an initial separator by greedy graph growing. Side 1 grows from a seed to half
// the graph, each time by the node that adds least to the cut, and its border separates.
func (r *refiner) grow(g weighted, seed int32) separator {
	r.g, r.separator = g, separator{make([]int8, g.Nodes()), [3]int32{g.total}}
	var degree int64
	for _, w := range g.degree {
		degree += int64(w)
	}
	r.queue.reset(int32(degree / int64(g.Nodes())))
	reach := func(v int32) {
		r.move(v, between)
		r.queue.push(v, -g.degree[v])
	}
	for r.weight[1] < r.weight[0] {
		v := r.queue.pop()
		if v < 0 { // the start, or the graph is not connected
			for r.side[seed] != 0 {
				seed = (seed + 1) % int32(g.Nodes())
			}
			reach(seed)
			continue
		}
		r.move(v, 1)
		for p := g.start[v]; p < g.start[v+1]; p++ {
			u := g.next[p]
			if r.side[u] == 0 {
				reach(u)
			}
			if r.side[u] == between {
				r.queue.raise(u, 2*g.edge[p])
			}
		}
	}
	return r.separator
}

func (r *refiner) refine(g weighted, s separator) separator {
	r.g, r.separator, r.members = g, s, r.members[:0]
	for v, side := range s.side {
		if side == between {
			r.members = append(r.members, int32(v))
		}
	}
	to := int8(0)
	if s.weight[1] < s.weight[0] {
		to = 1
	}
	for pass, failures := 0, 0; pass < maxPasses && failures < 2; pass, to = pass+1, 1-to {
		failures++
		if r.pass(to) {
			failures = 0
		}
	}
	return r.separator
}

// pass moves nodes towards one side, the best first, and keeps the best state met.
func (r *refiner) pass(to int8) (improved bool) {
	r.queue.reset(r.g.total / int32(len(r.side)))
	r.moves = r.moves[:0]
	for _, v := range r.members {
		r.queue.push(v, r.g.node[v]-r.g.weightOn(1-to, r.side, v))
	}
	best, kept := r.score(), 0
	limit := blindMoves * (1 + len(r.members))
	for blind := 0; blind < limit; blind++ {
		v := r.queue.pop()
		if v < 0 {
			break
		}
		r.move(v, to)
		r.moves = append(r.moves, v)
		for _, u := range r.g.Neighbours(v) {
			if r.side[u] == 1-to {
				r.pullIn(u, 1-to)
			}
		}
		if score := r.score(); score < best {
			best, kept, blind = score, len(r.moves), -1
		} else if score > hopeless*best {
			break
		}
	}
	for i := len(r.moves) - 1; i >= kept; i-- {
		if v := r.moves[i]; r.side[v] == to {
			r.move(v, between)
		} else {
			r.move(v, 1-to)
		}
	}
	candidates := append(r.members, r.moves[:kept]...)
	r.members = candidates[:0]
	for _, v := range candidates {
		if r.side[v] == between {
			r.members = append(r.members, v)
		}
	}
	return kept > 0
}

// weightOn returns the weight of v's neighbours on one side.
//
//go:noinline
func (g *weighted) weightOn(s int8, side []int8, v int32) (sum int32) {
	node := g.node[:len(side)]
	for _, u := range g.Neighbours(v) {
		w := node[u]
		if side[u] != s {
			w = 0
		}
		sum += w
	}
	return sum
}

// pullIn moves u from its side into the separator.
func (r *refiner) pullIn(u int32, from int8) {
	r.move(u, between)
	r.moves = append(r.moves, u)
	side, node := r.side, r.g.node[:len(r.side)]
	gain := node[u]
	for _, w := range r.g.Neighbours(u) {
		if side[w] == from {
			gain -= node[w]
		} else if side[w] == between {
			r.queue.raise(w, node[u])
		}
	}
	r.queue.push(u, gain)
}
