package order

import (
	"context"
	"math/rand/v2"

	"github.com/braid/braid/internal/scratch"
)

// A dissector has the workspaces of a nested dissection.
type dissector struct {
	ctx    context.Context
	random *rand.Rand
	stages []int8
	stack  *scratch.Stack
	leaf   int // the size of a part that is not cut
	refiner
}

// dissect cuts the graph recursively with small vertex separators (George,
// 1973), down to parts of leaf nodes. It returns for each node the stage at which to
// eliminate it: the parts first, and each separator before those that were found earlier.
func (g Graph) dissect(ctx context.Context, s *scratch.Stack, leaf int) (stages []int8) {
	n := g.Nodes()
	stages = scratch.Zeroed[int8](s, n)
	defer s.Release(s.Top())
	d := dissector{ctx: ctx, random: rand.New(rand.NewPCG(1, 2)), stages: stages, stack: s, leaf: leaf, refiner: newRefiner(s, n)}
	side, limit := make([]int8, n), denseDegree(n)
	for v := range int32(n) {
		if len(g.Neighbours(v)) > int(limit) {
			side[v] = between
		}
	}
	part, original := d.subgraph(g, side, 0, scratch.Identity(nil, n))
	d.cut(part, original, 0)
	return stages
}

// cut dissects a part, whose nodes have the given numbers in the whole graph.
func (d *dissector) cut(part Graph, original []int32, depth int8) {
	if part.Nodes() <= d.leaf || d.ctx.Err() != nil {
		return
	}
	top := d.stack.Top()
	tries := 1
	if depth < carefulDepth {
		tries = carefulTries
	}
	side := d.separate(d.unweighted(part), tries, max(2*coarsest, part.Nodes()/carefulShrink)).side
	d.stack.Release(top)
	for v, s := range side {
		if s == between {
			d.stages[original[v]] = maxDepth - depth
		}
	}
	for s := int8(0); s < 2 && depth+1 < maxDepth; s++ {
		half, halfOriginal := d.subgraph(part, side, s, original)
		d.cut(half, halfOriginal, depth+1)
		d.stack.Release(top)
	}
}

// subgraph returns the nodes on one side, and their numbers in the whole graph.
func (d *dissector) subgraph(g Graph, side []int8, s int8, original []int32) (sub Graph, subOriginal []int32) {
	local := d.work[:len(side)]
	var nodes, ends int32
	for v := range local {
		local[v] = -1
		if side[v] == s {
			local[v], nodes, ends = nodes, nodes+1, ends+g.start[v+1]-g.start[v]
		}
	}
	sub, subOriginal = Graph{d.take(int(nodes) + 1), d.take(int(ends))}, d.take(int(nodes))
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
		sub.start[k+1], subOriginal[k] = ends, original[v]
	}
	sub.next = sub.next[:ends]
	return sub, subOriginal
}

// separate is the multilevel method (Karypis and Kumar, 1998): it cuts a coarser graph, and
// refines that cut on g. Once the graph has at most size nodes, it takes the best of some tries.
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
		defer d.stack.Release(d.stack.Top())
		coarse, into := d.coarsen(g)
		if 10*coarse.Nodes() < 9*g.Nodes() { // else the coarsening has stalled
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

// take returns n indices, which may have any values.
func (d *dissector) take(n int) []int32 { return scratch.Take[int32](d.stack, n) }
