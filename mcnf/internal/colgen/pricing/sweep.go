package pricing

import (
	"context"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Tally is what a sweep finds out about an aggregate, or about all of them.
type Tally struct {
	Bound      float64 // the least that any flow costs under the prices, less what the bounds' duals earn
	Farthest   float64 // the distance of the last sink that can be reached
	Cost       float64 // of the present flow, without prices
	Artificial float64 // what that flow pays on artificial bypasses
	Excess     float64 // the flow beyond its own bounds, at the typical cost
	Violation  float64 // the largest flow of either kind, relative to its bound
	Added      int     // the arcs that the subgraph gained
}

// Unreachable reports whether some demand that must be served has no path.
func (t Tally) Unreachable() bool { return t.Bound == infinity }

func (t *Tally) add(u Tally) {
	*t = Tally{t.Bound + u.Bound, max(t.Farthest, u.Farthest), t.Cost + u.Cost, t.Artificial + u.Artificial,
		t.Excess + u.Excess, max(t.Violation, u.Violation), t.Added + u.Added}
}

// A Sweep says what is done with the shortest paths of every aggregate.
type Sweep struct {
	Mode      Mode
	LeastGain float64 // for which an arc is added; see subgraph.Editor.Follow
	DropShare float64 // see subgraph.Editor.Tidy
}

// A Mode is a kind of sweep. All but BoundOnly add the flows to the loads.
type Mode int

const (
	// BoundOnly leaves the subgraphs as they are.
	BoundOnly Mode = iota
	// Extend adds arcs to the subgraphs, drops some, and leaves the flows as they are.
	Extend
	// AllOrNothing starts from empty subgraphs, and puts each demand wholly on its shortest
	// path, or on its bypass if that is cheaper. It does not heed the aggregates' own bounds.
	AllOrNothing
)

// Sweep finds every aggregate's shortest paths under the prices as they were last set.
func (p *Pricer) Sweep(ctx context.Context, s Sweep) (all Tally, err error) {
	p.arcs.Store(0)
	before := p.scanned()
	pending, err := p.skipUnpriced(ctx, s)
	if err == nil {
		err = p.shareSearches(ctx, pending, func(w *worker, group []*origin) { p.sweepGroup(w, group, s) })
	}
	for k := range p.origins {
		all.add(p.origins[k].Tally)
		if err != nil && s.Mode == AllOrNothing { // some of the trees are no point, and would only take time to write
			p.origins[k].Empty()
		}
	}
	p.Gains = subgraph.Gains{}
	for i := range p.workers {
		p.Gains.Take(&p.workers[i].gains)
	}
	p.reconsider(p.scanned() - before)
	return all, err
}

// sweepGroup takes up to kernels.Lanes aggregates, with one pass in lanes for all that can use it.
func (p *Pricer) sweepGroup(w *worker, group []*origin, s Sweep) {
	var lists [3][kernels.Lanes]*origin
	pools, swept, searched := lists[0][:0], lists[1][:0], lists[2][:0]
	for _, o := range group {
		switch {
		case o.Pooled && !p.findPotentialsWithin(w, o, s):
			pools = append(pools, o)
		case p.inLanes() && o.shares():
			swept = append(swept, o)
		default:
			searched = append(searched, o)
		}
	}
	p.pricePools(w, pools, s)
	for lane, o := range swept {
		p.query(&w.queries[lane], o)
	}
	if len(swept) > 0 {
		p.runSweep(w, w.queries[:len(swept)])
	}
	for lane, o := range swept {
		if !p.takeLane(w, o, lane, w.queries[lane]) || !p.price(w, o, &w.tree, s) {
			searched = append(searched, o)
		}
		w.sweep.Clear()
	}
	for _, o := range searched {
		tree := p.search(w, o, p.query(&w.queries[0], o))
		p.price(w, o, &tree, s)
		w.search.Clear()
	}
	for _, o := range group {
		p.addFlow(w, o, s)
	}
}

// addFlow adds an aggregate's flow to the loads and to its tally, if the kind of sweep does.
func (p *Pricer) addFlow(w *worker, o *origin, s Sweep) {
	if s.Mode != BoundOnly {
		w.flow = o.TreeFlows(w.flow)
		p.loads.Add(w.number, o.Aggregate, w.flow, 1)
		p.count(o)
	}
	if s.Mode == Extend {
		o.measureFlow(p.lengths.net, w.flow)
	}
}

// price finds an aggregate's bound, and brings its shortest paths into its subgraph. It
// returns false, having changed no arc, if the tree does not show them.
func (p *Pricer) price(w *worker, o *origin, tree *paths.Tree, s Sweep) bool {
	n, a, e := p.lengths.net, o.Aggregate, &w.editor
	planted := s.Mode == AllOrNothing && a.Simple()
	if planted && !w.planter.Plant(n, a, tree) {
		return false
	}
	edit := s.Mode != BoundOnly && !planted
	if edit {
		e.Open(n, a)
	}
	bound, farthest := 0.0, 0.0
	n.EachBoundDual(a, func(arc int32, dual float64) { bound -= dual * n.Upper(a, arc) })
	end := n.Arcs + int32(len(a.RootArcs)-len(a.Bypasses())) // of the bypasses to the sink in hand, which start at first
	for i := range a.Sinks {
		sink, first := &a.Sinks[i], end
		distance, left := tree.Distance(sink.Node), sink.Amount
		reached := distance < infinity
		for ; int(end-n.Arcs) < len(a.RootArcs) && int(a.RootArcs[end-n.Arcs].Sink) == i; end++ {
			r := &a.RootArcs[end-n.Arcs]
			if r.Artificial && reached && (r.Cost == 0 || s.Mode == AllOrNothing) {
				r.Cost = tuning.ArtificialDistances*distance + tuning.ArtificialUnits*n.Unit
			}
			if cost := n.Cost(a, end); cost < distance && (reached || !r.Artificial) {
				bound += cost * r.Upper
				left -= r.Upper
			}
		}
		served := left > subgraph.Cancelled*sink.Amount
		if served {
			bound += distance * left
		}
		if reached {
			farthest = max(farthest, distance)
		}
		if !edit || !reached {
			continue
		}
		if (served || sink.At == 0 || a.Bounded) && !e.Follow(tree, sink, s.LeastGain, &w.gains) {
			return false
		}
		for arc := first; arc < end; arc++ {
			if r, cheaper := &a.RootArcs[arc-n.Arcs], n.Cost(a, arc) < distance; cheaper && s.Mode == AllOrNothing {
				e.AddFlow(arc, r.Upper)
			} else if cheaper || r.Artificial {
				e.Add(arc)
			}
		}
	}
	o.Bound, o.Farthest = bound, farthest
	if len(p.lengths.priced) == 0 && o.unpriced.net == nil {
		o.unpriced = unpriced{n, bound, farthest}
	}
	if edit {
		e.AddOverdrafts()
		o.Added = e.Added
		e.Tidy(s.DropShare)
		e.Save()
	}
	return true
}

// measureFlow tallies an aggregate's flow, given that on its tree.
func (o *origin) measureFlow(n *subgraph.Network, tree []float64) {
	a, cost := o.Aggregate, 0.0
	for v := 1; v < len(a.Arc); v++ {
		cost += tree[v] * n.Cost(a, a.Arc[v])
	}
	o.Artificial, o.Excess, o.Violation = 0, 0, 0
	for _, m := range a.Merges {
		flow, upper := tree[m.Node], n.Upper(a, a.Arc[m.Node])
		if beyond := max(-flow, flow-upper); beyond > 0 {
			o.Excess += beyond * n.Unit
			o.Violation = max(o.Violation, beyond/min(a.Total, upper))
		}
	}
	for _, c := range a.Chords {
		if r := n.Bypass(a, c.Arc); r != nil && r.Artificial {
			o.Artificial += c.X * r.Cost
			o.Violation = max(o.Violation, c.X/r.Upper)
		} else {
			cost += c.X * n.Cost(a, c.Arc)
		}
	}
	o.Cost = cost + n.UnreachedCost(a)
}
