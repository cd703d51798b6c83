package paths

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A Hierarchy is a Cholesky factor of the graph in which min and + take the places
// of + and ×: a customisable contraction hierarchy (Dibbelt, Strasser and Wagner).
// A shortest path climbs in the order of elimination and then descends, so one pass
// up the elimination tree and one down the factor give all of an origin's distances.
type Hierarchy struct {
	graph      *Graph
	rank       []int32
	start, row []int32   // the factor's pattern: each node's neighbours above it, ascending
	up, down   []float64 // by entry: the lengths to the higher node, and from it
	position   []int32   // each arc's entry, or -1 if no path crosses it
}

// NewHierarchy returns nil if eliminating the nodes would take more than maxWork steps.
func NewHierarchy(ctx context.Context, g *Graph, maxWork float64) (*Hierarchy, error) {
	var tail, head []int32
	crossed := func(a int) bool { return g.Tail[a] != g.Head[a] && !g.terminal[g.Tail[a]] }
	for a := range g.Tail {
		if crossed(a) {
			tail, head = append(tail, g.Tail[a]), append(head, g.Head[a])
		}
	}
	rank, err := sparse.OrderContext(ctx, g.Nodes(), tail, head, maxWork)
	if rank == nil {
		return nil, err
	}
	h := &Hierarchy{graph: g, rank: rank, position: slices.Repeat([]int32{-1}, len(g.Tail))}
	h.fill(tail, head)
	for a := range g.Tail {
		if u, v := rank[g.Tail[a]], rank[g.Head[a]]; crossed(a) {
			p, _ := slices.BinarySearch(h.above(min(u, v)), max(u, v))
			h.position[a] = h.start[min(u, v)] + int32(p)
		}
	}
	h.up, h.down = make([]float64, len(h.row)), make([]float64, len(h.row))
	return h, nil
}

// fill finds the pattern: a node hands its higher neighbours on to the lowest of them.
func (h *Hierarchy) fill(tail, head []int32) {
	pending := make([][]int32, len(h.rank))
	for e := range tail {
		u, v := h.rank[tail[e]], h.rank[head[e]]
		pending[min(u, v)] = append(pending[min(u, v)], max(u, v))
	}
	h.start = make([]int32, 1, len(pending)+1)
	for j, rows := range pending {
		slices.Sort(rows)
		if rows = slices.Compact(rows); len(rows) > 0 {
			pending[rows[0]] = append(pending[rows[0]], rows[1:]...)
		}
		h.row, pending[j] = append(h.row, rows...), nil
		h.start = append(h.start, int32(len(h.row)))
	}
}

func (h *Hierarchy) above(j int32) []int32 { return h.row[h.start[j]:h.start[j+1]] }

// Entries returns the size of the factor, which a Sweep passes over once.
func (h *Hierarchy) Entries() int { return len(h.row) }

// Refresh eliminates the nodes under the graph's present lengths.
func (h *Hierarchy) Refresh() {
	g := h.graph
	for p := range h.up {
		h.up[p], h.down[p] = math.Inf(1), math.Inf(1)
	}
	for a, p := range h.position {
		switch {
		case p < 0:
		case h.rank[g.Tail[a]] < h.rank[g.Head[a]]:
			h.up[p] = min(h.up[p], g.Length[a])
		default:
			h.down[p] = min(h.down[p], g.Length[a])
		}
	}
	for j := range h.rank {
		for p, end := h.start[j], h.start[j+1]; p < end; p++ {
			at, up, down := h.start[h.row[p]], h.up[p], h.down[p]
			for q := p + 1; q < end; q++ { // the ways between two neighbours through j
				for h.row[at] != h.row[q] {
					at++
				}
				h.up[at], h.down[at] = least(h.up[at], down+h.up[q]), least(h.down[at], h.down[q]+up)
			}
		}
	}
}

// least is min for lengths, which are never negative or NaN.
func least(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// A Sweep finds all the distances from up to kernels.Lanes origins at once.
type Sweep struct {
	*Hierarchy
	ranked  []float64 // the distances by rank, in lanes
	origins []int32
}

// NewSweep returns a Sweep on the hierarchy.
func NewSweep(h *Hierarchy) *Sweep {
	return &Sweep{Hierarchy: h, ranked: make([]float64, len(h.rank)*kernels.Lanes)}
}

// Run sweeps from the origins. Paths leave no terminal but their own origin.
func (s *Sweep) Run(origins []int32) {
	s.origins, s.ranked[0] = origins, math.Inf(1)
	for n := 1; n < len(s.ranked); n *= 2 {
		copy(s.ranked[n:], s.ranked[:n])
	}
	for lane, origin := range origins {
		if s.climb(lane, origin, 0); s.graph.terminal[origin] {
			for _, step := range s.graph.leaving(origin) {
				s.climb(lane, step.node, step.length)
			}
		}
	}
	kernels.PullLeast(s.ranked, s.start, s.row, s.down)
}

// climb spreads a node's distance up the elimination tree.
func (s *Sweep) climb(lane int, v int32, distance float64) {
	values, j := s.ranked[lane:], s.rank[v]
	values[int(j)*kernels.Lanes] = least(values[int(j)*kernels.Lanes], distance)
	for ; s.start[j] < s.start[j+1]; j = s.row[s.start[j]] {
		d, up := values[int(j)*kernels.Lanes], s.up[s.start[j]:]
		for p, i := range s.above(j) {
			at := &values[int(i)*kernels.Lanes]
			*at = least(*at, d+up[p])
		}
	}
}

// Tree returns the paths of one origin, which hold until the next Run.
func (s *Sweep) Tree(lane int) Tree {
	return Tree{graph: s.graph, distance: s.ranked[lane:], rank: s.rank, origin: s.origins[lane]}
}
