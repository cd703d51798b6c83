package check

import (
	"math"
	"math/bits"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A forward pass stands in for Dijkstra's method on a graph with no large cycles, such as a
// timetable. It takes the nodes in topological order, and only those that have a path to a target.
type forward struct {
	leadsTo []uint64 // by node: a bit for each aggregate of a batch to whose supplies it has a path
	bit     uint64   // of the aggregate in hand, or 0 if it is in no batch
	waiting []uint64 // a bit for each node whose steps are yet to be taken from its present distance
}

const (
	batchSize = 64 // the bits of a word
	// mostRounds bounds the mean size of a node's strongly connected component, since a pass may go round that as often.
	mostRounds = 8
)

// gatherComponents renumbers the nodes so that the strongly connected components come one after
// another in topological order, and notes where each ends. It does nothing if they are large, or
// if a path may pass through a centroid. This is the second half of Kosaraju's method, and number is the first.
func (g *graph) gatherComponents(p *cohortPaths, crossed []bool) {
	transit := false
	entered := make([]bool, p.Nodes)
	first, tails := grouped(p.Nodes, func(yield func(int32, int32)) {
		p.eachWay(func(tail, head, _ int32) {
			entered[head] = true
			if crossed[head] {
				yield(head, tail)
			}
		})
	})
	p.eachWay(func(tail, _, _ int32) { transit = transit || p.centroid[tail] && entered[tail] })
	order, ends := make([]int32, 0, p.Nodes), make([]int32, 0, p.Nodes)
	taken, squares := make([]bool, p.Nodes), 0.0
	for _, root := range g.node {
		if taken[root] {
			continue
		}
		begin := len(order)
		order, taken[root] = append(order, root), true
		for i := begin; i < len(order); i++ {
			for _, tail := range tails[first[order[i]]:first[order[i]+1]] {
				if !taken[tail] {
					order, taken[tail] = append(order, tail), true
				}
			}
		}
		for range order[begin:] {
			ends = append(ends, int32(len(order)))
			squares += float64(len(order) - begin)
		}
	}
	if transit || squares > mostRounds*float64(p.Nodes) {
		return
	}
	g.node, g.componentEnd = order, ends
	for v, node := range order {
		g.place[node] = int32(v)
	}
}

// eachSearch visits the aggregates, each with a search that is ready for it. They go in batches
// where the graph allows forward passes.
func (p *cohortPaths) eachSearch(aggregates []model.Aggregate, visit func(s *search, i int)) {
	searches := make([]search, p.runner.Workers())
	searched := slices.ContainsFunc(aggregates, func(b model.Aggregate) bool { return b.Potentials == nil })
	if !searched || p.graph().componentEnd == nil {
		p.runner.Run(len(aggregates), func(worker, i int) { visit(&searches[worker], i) })
		return
	}
	p.runner.Run((len(aggregates)+batchSize-1)/batchSize, func(worker, k int) {
		s, first := &searches[worker], k*batchSize
		batch := aggregates[first:min(first+batchSize, len(aggregates))]
		s.forward.mark(p, batch)
		for i := range batch {
			s.forward.bit = 1 << i
			visit(s, first+i)
		}
	})
}

// mark finds the nodes that lead to the supplies of each aggregate in a batch.
func (f *forward) mark(p *cohortPaths, batch []model.Aggregate) {
	g := p.graph()
	if f.leadsTo == nil {
		f.leadsTo, f.waiting = make([]uint64, p.Nodes), make([]uint64, p.Nodes/64+1)
	}
	clear(f.leadsTo)
	for i, b := range batch {
		for _, k := range b.Members {
			for _, supply := range p.Commodities[k].Supplies {
				v := g.place[supply.Node]
				f.leadsTo[v] |= 1 << i
				for _, tail := range g.tails[g.firstTail[v]:g.firstTail[v+1]] {
					f.leadsTo[tail] |= 1 << i
				}
			}
		}
	}
	for end := int32(p.Nodes); end > 0; {
		begin, all := end, uint64(0)
		for ; begin > 0 && g.componentEnd[begin-1] == end; begin-- {
			all |= f.leadsTo[begin-1]
			for _, step := range g.steps[g.first[2*begin-2]:g.first[2*begin-1]] {
				all |= f.leadsTo[step.head]
			}
		}
		for ; end > begin; end-- {
			f.leadsTo[end-1] = all
		}
	}
}

// leads reports whether a node has a path to a supply of the aggregate in hand. If so, all
// that have a path to it do too, and a pass finds its distance.
func (f *forward) leads(v int32) bool { return f.leadsTo[v]&f.bit != 0 }

// mayPass reports whether a pass would find all the potentials that are asked of an aggregate:
// those of the targets, and of the ends of the arcs in its flow.
func (s *search) mayPass(p *cohortPaths, b *model.Aggregate) bool {
	f := &s.forward
	return f.bit != 0 && len(s.reached) > 0 && len(s.targets) > 0 &&
		!slices.ContainsFunc(s.targets, func(v int32) bool { return !f.leads(v) }) &&
		!slices.ContainsFunc(b.Flow.Arcs, func(a int32) bool { return !f.leads(s.place[p.Arcs[a].To]) })
}

// pass is settle for a search that mayPass.
func (s *search) pass(p *cohortPaths, c *model.Commodity, own bool, radius float64) (lacking int) {
	f, none := &s.forward, int32(len(s.distance))
	for _, v := range s.reached {
		f.waiting[v/64] |= 1 << (v % 64)
	}
	back := none // the first node that has been lowered after its turn, by a step within its component
	for v := f.next(0, none); v < none; {
		f.waiting[v/64] &^= 1 << (v % 64)
		if s.distance[v] < radius {
			back = min(back, s.stepFrom(p, c, v, own))
		}
		v = f.next(v, none)
		if back < none && v >= s.componentEnd[back] {
			v, back = back, none
		}
	}
	s.beyond = min(s.distance[s.reached[0]], radius)
	for _, v := range s.targets {
		if distance := min(s.distance[v], radius); distance <= math.MaxFloat64 {
			s.beyond = max(s.beyond, distance)
		} else {
			lacking++
		}
	}
	return lacking
}

// next returns the first waiting node from v on, or none.
func (f *forward) next(v, none int32) int32 {
	k := int(v / 64)
	word := f.waiting[k] >> (v % 64) << (v % 64)
	for word == 0 {
		k++
		if k == len(f.waiting) {
			return none
		}
		word = f.waiting[k]
	}
	return int32(64*k + bits.TrailingZeros64(word))
}

// stepFrom takes the steps from a node. It returns the first earlier node that now waits, or math.MaxInt32.
func (s *search) stepFrom(p *cohortPaths, c *model.Commodity, v int32, own bool) (back int32) {
	f, from, flags, first := &s.forward, s.distance[v], s.flags[v], s.first[2*v:][:3]
	barred := flags&centroid != 0 && p.Barred(c, s.node[v])
	end := first[1]
	if flags&feeder != 0 {
		end = first[2]
	}
	back = math.MaxInt32
	for i, step := range s.steps[first[0]:end] {
		if !f.leads(step.head) {
			continue
		}
		if own {
			step.length = s.ownLength(p, c, step, barred)
		} else if barred {
			break
		}
		distance, old := addDown(from, step.length), s.distance[step.head]
		if !(distance < old) {
			continue
		}
		if old > math.MaxFloat64 {
			s.reached = append(s.reached, step.head)
		}
		s.distance[step.head] = distance
		if int32(i) < first[1]-first[0] { // its head is no end
			f.waiting[step.head/64] |= 1 << (step.head % 64)
			if step.head < v {
				back = min(back, step.head)
			}
		}
	}
	return back
}
