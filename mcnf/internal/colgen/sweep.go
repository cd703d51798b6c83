package colgen

import (
	"context"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A tally is what a sweep finds out about an aggregate, or about all of them.
type tally struct {
	bound      float64 // the least that any flow costs under the prices, less what the bound duals earn
	cost       float64 // of the present flow, without prices
	artificial float64 // what it pays on artificial bypasses
	spill      float64 // the flow beyond its own bounds, at the typical cost
	stray      float64 // the largest of either, relative to its bound
	added      int     // the arcs that it gained
	cutOff     bool    // some demand that must be served cannot be reached
}

// A sweeper is one worker's memory for sweeps.
type sweeper struct {
	*editor
	planter
	router   router
	search   *paths.Search
	lanes    *paths.Sweep
	origins  []int32 // of the lanes
	query    paths.Query
	flow     []float64
	usage    []usage
	total    *model.Accumulator // see sums
	marked   []bool             // by arc; see addSpares
	firstOut []int32            // see restore
}

// A round says what a sweep does to the subgraphs.
type round struct {
	whole  bool    // the subgraphs start empty, and a demand whose penalty is less than its distance goes wholly unserved
	edit   bool    // else it only finds the bound
	margin float64 // the least gain for which an arc is added
	share  float64 // of its node's flow, below which a chord is dropped
}

func (s *solver) sweeper(worker int) *sweeper {
	if s.sweepers[worker] == nil {
		s.sweepers[worker] = &sweeper{editor: newEditor(s.net), search: paths.NewSearch(s.net.graph), usage: make([]usage, s.net.arcs)}
	}
	return s.sweepers[worker]
}

// sweep finds every aggregate's shortest paths under the lengths as they were last set.
func (s *solver) sweep(ctx context.Context, r round) (all tally, err error) {
	err = s.share(ctx, s.all, func(w *sweeper, group []*aggregate) { s.sweepGroup(w, group, r) })
	for k := range s.aggregates {
		t := s.aggregates[k].tally
		all = tally{all.bound + t.bound, all.cost + t.cost, all.artificial + t.artificial, all.spill + t.spill, max(all.stray, t.stray), all.added + t.added, all.cutOff || t.cutOff}
	}
	s.gains = gains{}
	for _, w := range s.sweepers {
		if w != nil {
			s.gains.take(&w.gains)
		}
	}
	return all, err
}

func (s *solver) sweepGroup(w *sweeper, group []*aggregate, r round) {
	w.origins = w.origins[:0]
	for _, b := range group {
		if s.hierarchy != nil && b.plain() {
			w.origins = append(w.origins, b.gates[0].node)
		}
	}
	if len(w.origins) > 0 {
		if w.lanes == nil {
			w.lanes = paths.NewSweep(s.hierarchy)
		}
		w.lanes.Run(w.origins)
	}
	lane := 0
	for _, b := range group {
		done := false
		if len(w.origins) > 0 && b.plain() {
			tree := w.lanes.Tree(lane)
			w.query.Seeds = append(w.query.Seeds[:0], paths.Seed{Node: w.origins[lane]})
			done = s.price(w, b, &tree, r)
			lane++
		}
		if !done {
			tree := s.search(w, b)
			s.price(w, b, &tree, r)
			w.search.Clear()
		}
		if r.edit {
			s.carry(w, b, 1)
		}
		if r.edit && !r.whole {
			s.weigh(w, b)
		}
	}
}

// price finds an aggregate's bound, and brings its shortest paths into its subgraph. It
// returns false, having changed nothing, if the tree does not show them.
func (s *solver) price(w *sweeper, b *aggregate, tree *paths.Tree, r round) bool {
	n, bound := s.net, 0.0
	b.eachBoundDual(n, func(arc int32, boundDual float64) { bound -= boundDual * n.upperOf(b, arc) })
	if r.whole && b.simple() {
		if r.edit = false; !w.plant(n, b, tree) {
			return false
		}
	} else if r.edit {
		w.open(b)
	}
	next := b.sources
	b.farthest = 0
	for i := range b.sinks {
		sink, first := &b.sinks[i], next
		distance, left := tree.Distance(sink.node), sink.amount
		for ; next < len(b.gates) && int(b.gates[next].sink) == i; next++ {
			g := &b.gates[next]
			if g.artificial && (g.cost == 0 || r.whole) && distance < infinity {
				g.cost = 2*distance + 4*n.unit
			}
			if cost := n.costOf(b, n.arcs+int32(next)); cost < distance && (!g.artificial || distance < infinity) {
				bound, left = bound+cost*g.upper, left-g.upper
			}
		}
		if distance < infinity {
			b.farthest = max(b.farthest, distance)
		}
		served := left > 1e-14*sink.amount // more than rounding error
		if served {
			bound += distance * left
		}
		if !r.edit || distance == infinity {
			continue
		}
		if (served || sink.at == 0 || b.bounded) && !w.follow(tree, w.query.Seeds, sink, r.margin) {
			return false
		}
		for k := first; k < next; k++ {
			if arc := n.arcs + int32(k); r.whole && n.costOf(b, arc) < distance {
				w.addFlow(arc, sink.node, b.gates[k].upper)
			} else if b.gates[k].artificial || n.costOf(b, arc) < distance {
				w.add(arc, w.placeOf(sink.node))
			}
		}
	}
	if b.bound, b.cutOff = bound, bound == infinity; r.edit {
		b.added = w.added
		w.tidy(r.share)
		w.save()
	}
	return true
}

// carry adds an aggregate's flows, times sign, to the worker's usage. It leaves those of
// the tree in w.flow.
func (s *solver) carry(w *sweeper, b *aggregate, sign int64) {
	usage, scale := w.usage, s.rows.scale
	reach := sign * int64(math.Ceil(b.total*scale))
	add := func(arc int32, x float64) {
		if uint(arc) < uint(len(usage)) { // neither a gate nor the root's lack of an arc
			u := &usage[arc]
			u.load, u.reach = u.load+sign*int64(x*scale), u.reach+reach
		}
	}
	w.flow = b.treeFlows(w.flow)
	for v, x := range w.flow {
		add(b.arc[v], x)
	}
	for i := range b.chords {
		add(b.chords[i].arc, b.chords[i].x)
	}
}

// weigh finds the cost of the flows of the aggregate that was carried last.
func (s *solver) weigh(w *sweeper, b *aggregate) {
	n, cost := s.net, 0.0
	for v := 1; v < len(b.arc); v++ {
		cost += w.flow[v] * n.costOf(b, b.arc[v])
	}
	b.artificial, b.spill, b.stray = 0, 0, 0
	for _, m := range b.merges {
		flow, upper := w.flow[m.node], n.upperOf(b, b.arc[m.node])
		if beyond := max(-flow, flow-upper); beyond > 0 {
			b.spill, b.stray = b.spill+beyond*n.unit, max(b.stray, beyond/min(b.total, upper))
		}
	}
	for _, c := range b.chords {
		if g := n.bypass(b, c.arc); g != nil && g.artificial {
			b.artificial, b.stray = b.artificial+c.x*g.cost, max(b.stray, c.x/g.upper)
		} else {
			cost += c.x * n.costOf(b, c.arc)
		}
	}
	b.cost = cost + b.lostCost(n)
}

// lostCost returns the penalties of the demands that no path reaches.
func (b *aggregate) lostCost(n *network) (cost float64) {
	for _, g := range b.gates[b.sources:] {
		if b.sinks[g.sink].at == 0 {
			cost += n.costWeight * g.cost * g.upper
		}
	}
	return cost
}
