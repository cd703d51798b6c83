package price

import (
	"context"
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/price/paths"
)

// hairline is the share of the typical cost that is added to every length, so that of
// paths that tie, one with few arcs wins.
const hairline = 1e-12

// A tally is what a sweep finds out about a bundle, or about all of them.
type tally struct {
	bound      float64 // the least that any flow costs under the prices, less what the surcharges earn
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
	search   *paths.Search
	lanes    *paths.Sweep
	query    paths.Query
	flow     []float64
	usage    []usage
	table    arcTable
	firstOut []int32 // see restore
}

// A round says what a sweep does to the subgraphs.
type round struct {
	whole  bool    // a demand whose penalty is less than its distance goes wholly unserved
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

// setLengths gives each arc its cost and its prices.
func (s *solver) setLengths() {
	s.rows.fitPrices()
	n, extra := s.net, hairline*s.net.unit
	for a, cost := range n.cost {
		s.toll[a] = extra
		n.graph.Length[a] = n.costWeight * cost
	}
	for _, row := range s.rows.active {
		if row.id < n.arcs {
			s.toll[row.id] += s.rows.price(row)
			continue
		}
		for _, a := range n.Groups[row.id-n.arcs].Arcs {
			s.toll[a] += s.rows.price(row)
		}
	}
	kernels.Combine(n.graph.Length, 1, n.graph.Length, 1, s.toll)
	if n.graph.Refresh(); s.hierarchy != nil {
		s.hierarchy.Refresh()
	}
}

// sweep finds every bundle's shortest paths under the prices.
func (s *solver) sweep(ctx context.Context, r round) (all tally, err error) {
	s.setLengths()
	s.settings.Runner.Run((len(s.bundles)+kernels.Lanes-1)/kernels.Lanes, func(worker, i int) {
		if ctx.Err() == nil {
			s.sweepGroup(s.sweeper(worker), s.group(i), r)
		}
	})
	for k := range s.bundles {
		t := s.bundles[k].tally
		all = tally{all.bound + t.bound, all.cost + t.cost, all.artificial + t.artificial, all.spill + t.spill, max(all.stray, t.stray), all.added + t.added, all.cutOff || t.cutOff}
	}
	s.gains = gains{}
	for _, w := range s.sweepers {
		if w != nil {
			s.gains.take(&w.gains)
		}
	}
	return all, ctx.Err()
}

func (s *solver) group(i int) []bundle {
	return s.bundles[i*kernels.Lanes : min((i+1)*kernels.Lanes, len(s.bundles))]
}

func (s *solver) sweepGroup(w *sweeper, group []bundle, r round) {
	origins := make([]int32, 0, kernels.Lanes)
	for k := range group {
		if s.hierarchy != nil && group[k].plain() {
			origins = append(origins, group[k].gates[0].node)
		}
	}
	if len(origins) > 0 {
		if w.lanes == nil {
			w.lanes = paths.NewSweep(s.hierarchy)
		}
		w.lanes.Run(origins)
	}
	for k, lane := 0, 0; k < len(group); k++ {
		b, done := &group[k], false
		if len(origins) > 0 && b.plain() {
			tree := w.lanes.Tree(lane)
			w.query.Seeds = append(w.query.Seeds[:0], paths.Seed{Node: origins[lane]})
			done = s.price(w, b, &tree, r)
			lane++
		}
		if !done {
			tree := s.search(w, b)
			s.price(w, b, &tree, r)
			w.search.Clear()
		}
		if r.edit {
			s.weigh(w, b, 1)
		}
	}
}

// price finds a bundle's bound, and brings its shortest paths into its subgraph. It
// returns false, having changed nothing, if the tree does not show them.
func (s *solver) price(w *sweeper, b *bundle, tree *paths.Tree, r round) bool {
	n, bound := s.net, 0.0
	b.eachSurcharge(n, func(arc int32, surcharge float64) { bound -= surcharge * n.upperOf(b, arc) })
	if r.edit {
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

// weigh adds a bundle's flows, times sign, to the worker's usage, and finds their cost.
func (s *solver) weigh(w *sweeper, b *bundle, sign int64) {
	n, scale := s.net, s.rows.scale
	cost, reach := 0.0, int64(math.Ceil(b.total*scale))
	carry := func(arc int32, x float64) {
		if cost += x * n.costOf(b, arc); arc < n.arcs {
			u := &w.usage[arc]
			u.load, u.reach = u.load+sign*int64(x*scale), u.reach+sign*reach
		}
	}
	w.flow = b.treeFlows(w.flow)
	for v := 1; v < len(b.arc); v++ {
		carry(b.arc[v], w.flow[v])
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
			carry(c.arc, c.x)
		}
	}
	b.cost = cost + b.lostCost(n)
}

// lostCost returns the penalties of the demands that no path reaches.
func (b *bundle) lostCost(n *network) (cost float64) {
	for _, g := range b.gates[b.sources:] {
		if b.sinks[g.sink].at == 0 {
			cost += n.costWeight * g.cost * g.upper
		}
	}
	return cost
}
