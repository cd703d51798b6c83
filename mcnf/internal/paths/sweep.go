package paths

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/kernels"
)

// A descent is the ways down a hierarchy, laid out for the kernel PullLeast. Most nodes have
// only a few, and the time would go to mispredicting how many. So the nodes are sorted by
// their heights in the hierarchy, and within one height by their number of ways.
type descent struct {
	place      []int32 // by node of the graph
	start, row []int32 // by place
	length     []float64
	at         []int32 // by entry of the hierarchy: its place in length, or -1 if there is no way down
}

// manyWays is the number of ways from which the end of a node's loop matters little.
const manyWays = 15

// newDescent keeps the ways down that are finite.
func newDescent(h *Hierarchy) descent {
	n := len(h.rank)
	height, count, key := make([]int32, n), make([]int32, n), make([]int32, n)
	for j := range n {
		for p := h.start[j]; p < h.start[j+1]; p++ {
			if h.ways[p].down <= math.MaxFloat64 {
				height[h.row[p]], count[j] = max(height[h.row[p]], height[j]+1), count[j]+1
			}
		}
		key[j] = height[j]*(manyWays+1) + min(count[j], manyWays)
	}
	d := descent{place: make([]int32, n), start: make([]int32, n+1), at: make([]int32, len(h.row))}
	place := height
	for k, step := range newAdjacency(h.height*(manyWays+1), key, h.node).steps {
		j := step.arc
		d.place[step.node], place[j], d.start[k+1] = int32(k), int32(k), d.start[k]+count[j]
	}
	d.row, d.length = make([]int32, d.start[n]), make([]float64, d.start[n])
	for j := range n {
		next := d.start[place[j]]
		for p := h.start[j]; p < h.start[j+1]; p++ {
			d.at[p] = -1
			if h.ways[p].down <= math.MaxFloat64 {
				d.at[p], d.row[next], next = next, place[h.row[p]], next+1
			}
		}
	}
	return d
}

// take copies the lengths of some entries, once the descent is laid out.
func (d *descent) take(all []ways, first, end int32) {
	for p := first; p < end && d.at != nil; p++ {
		if at := d.at[p]; at >= 0 {
			d.length[at] = all[p].down
		}
	}
}

// A Sweep finds all the distances for up to kernels.Lanes queries at once.
type Sweep struct {
	*Hierarchy
	distances []float64 // by place in the descent, in lanes
	climbed   []uint64  // by depth: the bits of the distances on one way up
	starts    []Seed    // of the lane in hand
	repair    repair
}

// NewSweep returns a Sweep on the hierarchy.
func NewSweep(h *Hierarchy) *Sweep {
	return &Sweep{Hierarchy: h, distances: make([]float64, len(h.rank)*kernels.Lanes), climbed: make([]uint64, h.height),
		repair: repair{graph: h.graph, place: h.descent.place, special: make([]bool, len(h.rank))}}
}

// Run sweeps from the queries' seeds, under the graph's lengths. None may be Restricted.
func (s *Sweep) Run(queries []Query) {
	fillInfinite(s.distances)
	for lane := range queries {
		q := &queries[lane]
		s.starts = s.starts[:0]
		for _, seed := range q.Seeds {
			s.starts = append(s.starts, seed)
			if s.graph.centroid[seed.Node] && q.mayLeave(s.graph, seed.Node) {
				for _, step := range s.graph.leaving(seed.Node) {
					s.starts = append(s.starts, Seed{step.node, seed.Distance + step.length})
				}
			}
		}
		s.climbAll(lane)
	}
	kernel.Active.PullLeast(s.distances, s.descent.start, s.descent.row, s.descent.length)
}

// infinities stays in the first cache while it is copied.
var infinities = slices.Repeat([]float64{math.Inf(1)}, 512)

func fillInfinite(distances []float64) {
	for len(distances) > 0 {
		distances = distances[copy(distances, infinities):]
	}
}

// climbAll spreads the starts' distances up the elimination tree. Their ways up soon meet, and
// most of the work lies above that, so it is done once for all.
func (s *Sweep) climbAll(lane int) {
	if len(s.starts) == 0 {
		return
	}
	apex := s.rank[s.starts[0].Node]
	for _, start := range s.starts[1:] {
		apex = s.commonAncestor(apex, s.rank[start.Node])
	}
	shared := int32(0) // the depths of the apex and its ancestors
	if apex >= 0 {
		shared = s.depth[apex] + 1
	}
	s.forget(0, shared)
	for _, start := range s.starts {
		j := s.rank[start.Node]
		s.forget(shared, s.depth[j]+1)
		s.climbed[s.depth[j]] = min(s.climbed[s.depth[j]], math.Float64bits(start.Distance+0))
		s.climb(lane, j, apex)
	}
	s.climb(lane, apex, -1)
}

// commonAncestor returns the lowest of two columns in the elimination tree, or -1 if they have none.
func (h *Hierarchy) commonAncestor(i, j int32) int32 {
	for i != j && min(i, j) >= 0 {
		i, j = h.parent[min(i, j)], max(i, j)
	}
	return min(i, j)
}

// forget clears the distances on the way up, between two depths.
func (s *Sweep) forget(from, to int32) {
	for depth := from; depth < to; depth++ {
		s.climbed[depth] = math.Float64bits(math.Inf(1))
	}
}

// climb goes up from column j, and stops short of another.
func (s *Sweep) climb(lane int, j, end int32) {
	for climbed := s.climbed; j != end; j = s.parent[j] {
		d, at := math.Float64frombits(climbed[s.depth[j]]), &s.distances[int(s.descent.place[s.node[j]])*kernels.Lanes+lane]
		if d >= *at { // no way leads here, or an earlier climb had a better one
			continue
		}
		*at = d
		depths := s.rowDepth[s.start[j]:s.start[j+1]]
		for k, w := range s.ways[s.start[j]:][:len(depths)] {
			climbed[depths[k]] = min(climbed[depths[k]], math.Float64bits(d+w.up))
		}
	}
}

// Tree takes up the own lengths of a lane's query, and returns its paths, which hold until Clear.
// It returns false if those lengths would spoil the distances of over mostRepaired nodes.
func (s *Sweep) Tree(lane int, q Query, mostRepaired int) (Tree, bool) {
	s.repair.open(q, s.distances[lane:])
	return Tree{graph: s.graph, lane: &s.repair}, s.repair.run(mostRepaired)
}

// Clear ends a Tree.
func (s *Sweep) Clear() { s.repair.close() }
