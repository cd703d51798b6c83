package order

import (
	"context"
	"math/rand/v2"

	"github.com/braid/braid/sparse/internal/index"
)

const (
	// leafSize is the part that is left to minimum degree, which is as good there.
	leafSize = 300
	// maxDepth stops the cutting once the separators that cause most fill are found.
	maxDepth = 7
	// coarsest is the size to which a graph is contracted before it is first cut.
	coarsest = 80
	// firstCuts is the number of cuts tried on it.
	firstCuts = 2
	// The separators above carefulDepth matter most. Each is the best of carefulTries
	// on the graph contracted by carefulShrink, where a try costs little.
	carefulDepth  = 2
	carefulTries  = 4
	carefulShrink = 16
)

// A dissector has the workspaces of a nested dissection.
type dissector struct {
	ctx    context.Context
	random *rand.Rand
	stages []int8
	stack  stack
	refiner
}

// dissect cuts the graph with small vertex separators, again and again (George,
// 1973), and returns for each node the stage at which to eliminate it: the parts
// first, and each separator before those that were found earlier.
func (g Graph) dissect(ctx context.Context) (stages []int8) {
	n := g.Nodes()
	d := dissector{ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), stages: make([]int8, n), refiner: newRefiner(n)}
	side, limit := make([]int8, n), crowdedDegree(n)
	for v := range int32(n) {
		if len(g.Neighbours(v)) > int(limit) {
			side[v] = between
		}
	}
	part, names := d.subgraph(g, side, 0, index.Identity(n))
	d.cut(part, names, 0)
	return d.stages
}

// cut dissects a part, whose nodes have the given numbers in the whole graph.
func (d *dissector) cut(part Graph, names []int32, depth int8) {
	if part.Nodes() <= leafSize || d.ctx.Err() != nil {
		return
	}
	top := d.stack.top()
	tries := 1
	if depth < carefulDepth {
		tries = carefulTries
	}
	side := d.separate(d.unweighted(part), tries, max(2*coarsest, part.Nodes()/carefulShrink)).side
	d.stack.release(top)
	for v, s := range side {
		if s == between {
			d.stages[names[v]] = maxDepth - depth
		}
	}
	for s := int8(0); s < 2 && depth+1 < maxDepth; s++ {
		half, halfNames := d.subgraph(part, side, s, names)
		d.cut(half, halfNames, depth+1)
		d.stack.release(top)
	}
}

// subgraph returns the nodes on one side, and their names.
func (d *dissector) subgraph(g Graph, side []int8, s int8, names []int32) (sub Graph, subNames []int32) {
	local := d.scratch[:len(side)]
	var nodes, ends int32
	for v := range local {
		if local[v] = -1; side[v] == s {
			local[v], nodes, ends = nodes, nodes+1, ends+g.start[v+1]-g.start[v]
		}
	}
	sub, subNames = Graph{d.stack.take(int(nodes) + 1), d.stack.take(int(ends))}, d.stack.take(int(nodes))
	sub.start[0], ends = 0, 0
	for v, k := range local {
		if k < 0 {
			continue
		}
		for _, u := range g.Neighbours(int32(v)) {
			if local[u] >= 0 {
				sub.next[ends] = local[u]
				ends++
			}
		}
		sub.start[k+1], subNames[k] = ends, names[v]
	}
	sub.next = sub.next[:ends]
	return sub, subNames
}

// separate cuts a contraction of the graph, and refines that cut on the graph itself
// (Karypis and Kumar, 1998). From the given size down, it takes the best of some tries.
func (d *dissector) separate(g weighted, tries, size int) (best separator) {
	if d.ctx.Err() != nil {
		return separator{make([]int8, g.Nodes()), [3]int32{g.total}}
	}
	if g.Nodes() <= size && tries > 1 {
		for range tries {
			best = best.or(d.separate(g, 1, 0))
		}
		return best
	}
	if g.Nodes() > coarsest {
		defer d.stack.release(d.stack.top())
		if coarse, into := d.contract(g); 10*coarse.Nodes() < 9*g.Nodes() {
			rough := d.separate(coarse, tries, size)
			best = separator{make([]int8, g.Nodes()), rough.weight}
			for v, c := range into {
				best.side[v] = rough.side[c]
			}
			return d.refine(g, best)
		}
	}
	for range firstCuts {
		best = best.or(d.refine(g, d.grow(g, d.random.Int32N(int32(g.Nodes())))))
	}
	return best
}

// A stack lends out indices, to be given back in the opposite order. Fresh memory
// would cost more than the work that is done in it.
type stack struct {
	chunks [][]int32
	at     place
}

type place struct{ chunk, used int }

func (s *stack) top() place       { return s.at }
func (s *stack) release(at place) { s.at = at }

// take returns n indices, which may have any values.
func (s *stack) take(n int) []int32 {
	for ; ; s.at = (place{s.at.chunk + 1, 0}) {
		if s.at.chunk == len(s.chunks) {
			s.chunks = append(s.chunks, make([]int32, 1<<12+4*n))
		}
		if rest := s.chunks[s.at.chunk][s.at.used:]; len(rest) >= n {
			s.at.used += n
			return rest[:n:n]
		}
	}
}
