package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Contraction moves arcs, so blocks that had one graph may differ after it, and then share
// less of their factorisation. It is used only if it removes contractShare of the nodes of
// the first sampleSize blocks.
const contractShare, sampleSize = 0.2, 2

// blockStage reduces each block by itself.
type blockStage struct {
	from, to *form.Form
	runner   sparse.Runner
	logs     []*log // nil where nothing changed
}

// reduceBlocks reports whether it changed anything, which it does not if ctx ends.
func (r *Reduction) reduceBlocks(ctx context.Context, runner sparse.Runner) bool {
	f := r.Form
	if len(f.Blocks) == 0 {
		return false
	}
	g := &form.Form{Blocks: slices.Clone(f.Blocks), Loose: f.Loose, RHS: slices.Clone(f.RHS), Offset: f.Offset}
	s := &blockStage{from: f, to: g, runner: runner, logs: make([]*log, len(f.Blocks))}
	graphs := make([]graph, runner.Workers())
	reduce := func(first, end int, contract bool) {
		runner.Run(end-first, func(worker, i int) {
			g.Blocks[first+i], s.logs[first+i] = graphs[worker].reduce(ctx, &f.Blocks[first+i], f.Links.Cols, contract)
		})
	}
	sample := min(sampleSize, len(f.Blocks))
	ahead := min(max(sample, runner.Workers()), len(f.Blocks)) // idle workers contract further blocks in case it pays
	reduce(0, ahead, true)
	nodes, contracted := 0, 0
	for k, l := range s.logs[:sample] {
		nodes += len(f.Blocks[k].Supply)
		if l != nil {
			contracted += l.contracted
		}
	}
	if sample == len(f.Blocks) || float64(contracted) >= contractShare*float64(nodes) {
		reduce(ahead, len(f.Blocks), true)
	} else {
		reduce(0, len(f.Blocks), false)
	}
	if ctx.Err() != nil || !slices.ContainsFunc(s.logs, func(l *log) bool { return l != nil }) {
		return false
	}
	s.mergeLinks()
	r.Form = g
	r.stages = append(r.stages, s)
	return true
}

// mergeLinks gives the blocks' new links their common numbers, and takes the
// fixed flows out of the linking rows and the objective.
func (s *blockStage) mergeLinks() {
	g, table := s.to, form.NewLinkTable(len(s.to.RHS))
	table.Import(s.from.Links, nil) // keeps the numbers, since the links are distinct
	known := map[linkSum]int32{}
	for k, l := range s.logs {
		if l == nil {
			continue
		}
		for _, sum := range l.sums {
			sum.a, sum.b = l.link(sum.a), l.link(sum.b)
			link, found := known[sum]
			if !found {
				link = table.Sum(sum.a, sum.b, sum.factor)
				known[sum] = link
			}
			l.links = append(l.links, link)
		}
		for a, link := range g.Blocks[k].Link {
			g.Blocks[k].Link[a] = l.link(link)
		}
		for _, t := range l.fixedFlows {
			form.Take(g.RHS, table.Links, l.link(t.link), t.amount)
		}
		g.Offset += l.offset
	}
	g.Links = table.Links
}

func (s *blockStage) restore(v *form.Values) *form.Values {
	linkDuals := s.to.LinkDuals(nil, v.Dual, s.runner)
	s.runner.Run(len(s.logs), func(_, k int) {
		if l, b := s.logs[k], &s.from.Blocks[k]; l != nil {
			undo := func(origin float64) (x, y []float64) {
				x, y = scatter(v.Flow[k], l.arcs, len(b.Tail)), scatter(v.Potential[k], l.nodes, len(b.Supply))
				for node := range y {
					y[node] -= origin
				}
				l.undo(x, y, linkDuals)
				return x, y
			}
			x, y := undo(0)
			if origin := driftedPotential(b.Supply, y); origin != 0 {
				x, y = undo(origin)
			}
			v.Flow[k], v.Potential[k] = x, y
		}
	})
	return v
}

// driftedPotential returns the potential of the largest supply, if it is so far from 0 that
// its rounding error shows in the dual objective, and otherwise 0. That happens when the
// node that went last lies beyond an arc of huge cost.
func driftedPotential(supply, y []float64) float64 {
	const drift = 1e6
	var objective, largest, origin float64
	for v, s := range supply {
		objective += s * y[v]
		if math.Abs(s) > largest {
			largest, origin = math.Abs(s), y[v]
		}
	}
	if largest*math.Abs(origin) > drift*math.Abs(objective) {
		return origin
	}
	return 0
}

func (s *blockStage) restrict(v *form.Values) *form.Values {
	for k, l := range s.logs {
		if l == nil {
			continue
		}
		for _, step := range l.steps {
			if step.kind == shifted {
				v.Flow[k][step.arc] -= step.amount
			}
		}
		v.Flow[k], v.Potential[k] = gather(v.Flow[k], l.arcs), gather(v.Potential[k], l.nodes)
	}
	return v
}
