package pricing

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
)

// findPotentialsWithin gives a pooled aggregate's sources the potentials that are best within its
// subgraph, for one search from them all. It returns false if each source needs its own search.
// That takes far fewer rounds where the sinks are many, but it cannot use a corridor, and
// takes a lane of a pass for each.
func (p *Pricer) findPotentialsWithin(w *worker, o *origin, s Sweep) bool {
	switch {
	case s.Mode != Extend:
		return false
	case o.AwaitsDuals():
		return o.solvedAt == p.lengths.version
	case !p.inCorridor(o) && (p.method.sequence == nil || !o.fewSinks()):
		return false
	}
	return w.router.FindPotentials(o.Aggregate, p.lengths.net.Graph.Length, p.query(&w.queries[0], o).Own)
}

// A pool is a pooled aggregate whose sources are searched one by one. Its transportation
// problem, on the distances from each, gives the best potentials under the prices.
type pool struct {
	*origin
	query paths.Query // with all its seeds at 0
	lane  int         // of its first source in the worker's last sweep, or -1 if that does not hold them all
}

// alone returns the query for one source.
func (o *pool) alone(source int) paths.Query {
	q := o.query
	q.Seeds = q.Seeds[source:][:1]
	return q
}

// pricePools is price for up to kernels.Lanes pools. As many as fit share a pass in lanes.
func (p *Pricer) pricePools(w *worker, origins []*origin, s Sweep) {
	var batch [kernels.Lanes]pool
	var queries [kernels.Lanes]paths.Query
	pools, lanes := batch[:0], queries[:0]
	flush := func() {
		if len(pools) > 0 {
			p.runSweep(w, lanes)
		}
		for i := range pools {
			p.pricePool(w, &pools[i], s)
		}
		pools, lanes = pools[:0], lanes[:0]
	}
	for k, origin := range origins {
		o := pool{origin, p.query(&w.queries[k], origin), -1}
		for i := range o.query.Seeds {
			o.query.Seeds[i].Distance = 0
		}
		if len(lanes)+o.Sources > kernels.Lanes {
			flush()
		}
		if !p.inLanes() || !o.shares() || o.Sources > kernels.Lanes {
			p.pricePool(w, &o, s)
			continue
		}
		o.lane = len(lanes)
		for i := range o.Sources {
			lanes = append(lanes, o.alone(i))
		}
		pools = append(pools, o)
	}
	flush()
}

// pricePool finds a pool's potentials and its bound, and brings the paths of its cheapest flow into its subgraph.
func (p *Pricer) pricePool(w *worker, o *pool, s Sweep) {
	n, t := p.lengths.net, &w.transport
	o.PoseTransport(t)
	swept := p.inLanes() && o.shares() && p.sweepSources(w, o, func(source int) bool {
		costs := t.Costs(source)
		for j, v := range o.query.Targets {
			costs[j] = w.tree.Distance(v)
		}
		return true
	})
	var balanced bool
	if swept {
		balanced = t.Solve()
	} else {
		balanced = p.searchTransport(w, o)
	}
	if !balanced {
		t.Raise(max(n.Room(), o.HighestOverdraft()))
	}
	o.KeepPotentials(t)
	o.solvedAt = p.lengths.version
	o.Bound, o.Farthest = 0, 0
	n.EachBoundDual(o.Aggregate, func(arc int32, dual float64) { o.Bound -= dual * n.Upper(o.Aggregate, arc) })
	for j, demand := range t.Demand {
		_, distance := t.Nearest(j)
		o.Bound += distance * demand
		if distance < infinity {
			o.Farthest = max(o.Farthest, distance)
		}
	}
	if s.Mode == BoundOnly {
		return
	}
	p.addPaths(w, o, swept, s.LeastGain)
	p.addArtificials(w, o)
	o.Added = w.editor.Added
	w.editor.Tidy(s.DropShare)
	w.editor.Save()
	if s.Mode == AllOrNothing {
		p.route(w, o.Aggregate, o.query.Own)
	}
}

// sweepSources visits each source with its paths in w.tree, for as long as that succeeds.
func (p *Pricer) sweepSources(w *worker, o *pool, visit func(source int) bool) bool {
	var queries [kernels.Lanes]paths.Query
	for i := range o.Sources {
		if o.lane < 0 && i%kernels.Lanes == 0 {
			lanes := queries[:min(kernels.Lanes, o.Sources-i)]
			for lane := range lanes {
				lanes[lane] = o.alone(i + lane)
			}
			p.runSweep(w, lanes)
		}
		ok := p.takeLane(w, o.origin, max(0, o.lane)+i%kernels.Lanes, o.alone(i)) && visit(i)
		w.sweep.Clear()
		if !ok {
			return false
		}
	}
	return true
}

// A reach is how far a source has been searched: past so many sinks, to a radius.
type reach struct {
	sinks  int
	radius float64
}

// searchTransport solves a pool's transportation problem by Dijkstra's method. A source is
// searched only as far as its share of the sinks, and the radius stands in for the distances of
// the others. If the solution serves one of those from it, it is searched twice as far.
func (p *Pricer) searchTransport(w *worker, o *pool) (balanced bool) {
	t, targets := &w.transport, o.query.Targets
	search := func(source, sinks int) {
		tree, radius := w.search.RunNearest(o.alone(source), min(sinks, len(targets)), p.lengths.net.Room())
		costs := t.Costs(source)
		for j, v := range targets {
			costs[j] = min(tree.Distance(v), radius)
		}
		w.search.Clear()
		w.reaches[source] = reach{sinks, radius}
	}
	w.reaches = buffer.Resized(w.reaches, o.Sources)
	for i := range o.Sources {
		search(i, (len(targets)+o.Sources-1)/o.Sources)
	}
	for again := true; again; {
		balanced, again = t.Solve(), false
		for i, r := range w.reaches {
			costs := t.Costs(i)
			if r.sinks < len(targets) && slices.ContainsFunc(w.servedBy(i), func(j int32) bool { return costs[j] == r.radius }) {
				search(i, 2*r.sinks)
				again = true
			}
		}
	}
	return balanced
}

// servedBy lists the sinks that a source serves in the worker's transportation problem.
func (w *worker) servedBy(source int) []int32 {
	w.served = w.served[:0]
	for j, flow := range w.transport.Flows(source) {
		if flow > 0 {
			w.served = append(w.served, int32(j))
		}
	}
	return w.served
}

// addPaths opens a pool's subgraph, and adds the paths that its transportation problem uses.
func (p *Pricer) addPaths(w *worker, o *pool, swept bool, leastGain float64) {
	e := &w.editor
	follow := func(source int) bool {
		e.Rewind()
		for _, j := range w.servedBy(source) {
			if !e.Follow(&w.tree, &o.Sinks[j], leastGain, &w.gains) {
				return false
			}
		}
		return true
	}
	e.Open(p.lengths.net, o.Aggregate)
	if swept && p.sweepSources(w, o, follow) {
		return
	}
	e.Open(p.lengths.net, o.Aggregate)
	for i := range o.Sources {
		w.targets = w.targets[:0]
		for _, j := range w.servedBy(i) {
			w.targets = append(w.targets, o.Sinks[j].Node)
		}
		if q := o.alone(i); len(w.targets) > 0 {
			q.Targets = w.targets
			w.tree = w.search.Run(q)
			follow(i)
			w.search.Clear()
		}
	}
}

// addArtificials adds the overdrafts and the bypasses to the open subgraph.
func (p *Pricer) addArtificials(w *worker, o *pool) {
	n, bypasses := p.lengths.net, o.Bypasses()
	w.editor.AddOverdrafts()
	for k := range bypasses {
		r := &bypasses[k]
		_, distance := w.transport.Nearest(int(r.Sink))
		if distance == infinity {
			continue
		}
		if o.AwaitsDuals() {
			r.Cost = max(r.Cost, tuning.ArtificialDistances*(distance+n.Room())+tuning.ArtificialUnits*n.Unit)
		}
		w.editor.Add(n.Arcs + int32(len(o.RootArcs)-len(bypasses)+k))
	}
}
