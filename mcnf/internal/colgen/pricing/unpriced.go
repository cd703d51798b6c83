package pricing

import (
	"context"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// unpriced is what a search found for an aggregate while no arc had a price.
type unpriced struct {
	net             *subgraph.Network // whose costs it was under, or nil if there was no such search
	bound, farthest float64
}

// skipUnpriced ends a sweep for the aggregates that need no search, and returns the others.
// Prices only lengthen paths, so a tree that was shortest without them still is if it meets none.
// Where few rows bind and trees are small, as in most timetables, that is true of most.
func (p *Pricer) skipUnpriced(ctx context.Context, s Sweep) ([]*origin, error) {
	if s.Mode != Extend || p.method.sequence == nil {
		return p.all, nil
	}
	err := p.share(ctx, p.all, func(w *worker, group []*origin) {
		for _, o := range group {
			o.skipped = p.stillShortest(w, o)
			if o.skipped {
				o.Bound, o.Farthest, o.Added = o.unpriced.bound, o.unpriced.farthest, 0
				p.addFlow(w, o, s)
			}
		}
	})
	p.pending = slices.DeleteFunc(append(p.pending[:0], p.all...), func(o *origin) bool { return o.skipped })
	return p.pending, err
}

// stillShortest reports whether an aggregate's subgraph is a tree that meets no price, and
// is as short as its paths without prices were.
func (p *Pricer) stillShortest(w *worker, o *origin) bool {
	n := p.lengths.net
	if o.unpriced.net != n || o.Bounded || len(o.Chords) > 0 {
		return false
	}
	w.distances = buffer.Zeroed(w.distances, len(o.Arc))
	for v := 1; v < len(o.Arc); v++ {
		arc := o.Arc[v]
		if arc < n.Arcs && p.lengths.price[arc] <= tuning.Perturbation*n.Unit {
			w.distances[v] = w.distances[o.Parent[v]] + (n.Cost(o.Aggregate, arc) + p.lengths.price[arc])
		} else if arc != n.Arcs { // which leads to the source
			return false
		}
	}
	cost := 0.0
	for _, sink := range o.Sinks {
		if sink.At == 0 {
			return false
		}
		cost += w.distances[sink.At] * sink.Amount
	}
	return cost <= o.unpriced.bound
}
