package pricing

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A corridor confines an aggregate's searches to the nodes near its paths without prices.
type corridor struct {
	*paths.Corridor
	detour   float64 // of the shortest paths in it, in the last sweep
	tooLarge bool
}

// takeLane makes w.tree the paths of a lane, unless a search would take less work than their
// repair. The aggregate then leaves the hierarchy. The caller clears w.sweep afterwards.
func (p *Pricer) takeLane(w *worker, o *origin, lane int, q paths.Query) (ok bool) {
	w.tree, ok = w.sweep.Tree(lane, q, int(tuning.RepairShare*float64(p.lengths.net.Graph.Nodes())))
	o.apart = o.apart || !ok
	return ok
}

// search finds one aggregate's shortest paths: in its corridor if it has one, which it
// widens until that is sure to hold them. The caller clears w.search afterwards.
func (p *Pricer) search(w *worker, o *origin, q paths.Query) paths.Tree {
	n, c := p.lengths.net, &o.corridor
	if !p.inCorridor(o) {
		return w.search.Run(q)
	}
	least := tuning.FirstWidth * n.Unit
	most := min(float64(tuning.CorridorNodes*o.Sources), p.spare(tuning.WaypointBytes)/float64(len(p.all)))
	if c.Corridor == nil {
		c.Corridor = p.findCorridor(w, o, q, least)
	}
	for width := max(least, tuning.Leeway*c.detour); float64(c.Size()) <= most; width = c.detour {
		width = min(width, c.Width)
		tree := w.search.RunWithin(q, c.Corridor, width)
		c.detour = c.Detour(&tree, q)
		if c.detour <= width {
			return tree
		}
		w.search.Clear()
		if width == c.Width {
			c.Corridor = p.findCorridor(w, o, q, max(tuning.SecondWidth*n.Unit, min(tuning.Widening*c.detour, 2*width)))
		}
	}
	*c = corridor{tooLarge: true}
	return w.search.Run(q)
}

// inCorridor reports whether an aggregate's searches are confined to one.
func (p *Pricer) inCorridor(o *origin) bool {
	return p.method.corridors && p.lengths.net.CostWeight != 0 && !o.corridor.tooLarge && o.shares() && o.fewSinks()
}

func (o *origin) fewSinks() bool { return len(o.Sinks) <= tuning.CorridorSinks*o.Sources }

// findCorridor finds that of an aggregate's query, without the prices on its own arcs.
func (p *Pricer) findCorridor(w *worker, o *origin, q paths.Query, width float64) *paths.Corridor {
	w.least = append(w.least[:0], q.Own...)
	for i, t := range o.Terms {
		if t.Upper > 0 {
			w.least[i].Length = t.Cost + tuning.Perturbation*p.lengths.net.Unit
		}
	}
	q.Own = w.least
	return w.search.Corridor(q, width)
}

// shares reports whether an aggregate can use the method of those on their tariffs.
func (o *origin) shares() bool { return o.Sources > 0 && !o.apart }

// query describes an aggregate's paths, in q. The duals of its upper bounds add to the lengths.
func (p *Pricer) query(q *paths.Query, o *origin) paths.Query {
	n := p.lengths.net
	*q = paths.Query{Seeds: q.Seeds[:0], Targets: q.Targets[:0], Own: q.Own[:0], Exits: o.Exits, Restricted: o.Restricted}
	for _, r := range o.RootArcs[:o.Sources] {
		q.Seeds = append(q.Seeds, paths.Seed{Node: r.Node})
	}
	for _, sink := range o.Sinks {
		q.Targets = append(q.Targets, sink.Node)
	}
	for _, t := range o.Terms {
		own := paths.Own{Arc: t.Arc, Length: infinity}
		if t.Upper > 0 {
			own.Length = n.CostWeight*t.Cost + p.lengths.price[t.Arc]
		}
		q.Own = append(q.Own, own)
	}
	n.EachBoundDual(o.Aggregate, func(arc int32, dual float64) {
		if arc >= n.Arcs {
			q.Seeds[arc-n.Arcs].Distance = dual
			return
		}
		i, _ := slices.BinarySearchFunc(q.Own, arc, func(own paths.Own, arc int32) int { return int(own.Arc - arc) })
		q.Own[i].Length += dual
	})
	return *q
}
