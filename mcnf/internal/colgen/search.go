package colgen

import (
	"context"
	"slices"

	"github.com/braid/braid/mcnf/internal/paths"
)

const (
	// A Search takes about searchWork times as long for an arc as a Sweep does for an
	// entry of one lane. One that sees less than wideSearch of the arcs is left to itself.
	searchWork, wideSearch = 60, 0.1
	// An aggregate of at most corridorSinks keeps a corridor, unless that has over corridorNodes.
	corridorSinks, corridorNodes = 4, 1 << 13
	// A corridor is at first as wide as ties, and then at least widening, in typical costs.
	ties, widening = 1e-6, 1.5
	// A search is first tried in the part of it that is leeway times the last detour wide.
	leeway = 1.2
)

// chooseSearch builds a hierarchy if a few searches show that it would pay.
func (s *solver) chooseSearch(ctx context.Context) error {
	const samples = 8
	var plain []*aggregate
	for k := range s.aggregates {
		if s.aggregates[k].plain() {
			plain = append(plain, &s.aggregates[k])
		}
	}
	if len(plain) < samples {
		return nil
	}
	var counts [samples]int
	s.settings.Runner.Run(samples, func(worker, i int) {
		w := s.sweeper(worker)
		before := w.search.Scanned
		w.search.Run(s.query(w, plain[len(plain)*(2*i+1)/(2*samples)]))
		w.search.Clear()
		counts[i] = w.search.Scanned - before
	})
	scanned := 0.0
	for _, count := range counts {
		scanned += float64(count) / samples
	}
	if scanned > wideSearch*float64(s.net.arcs) {
		h, err := paths.NewHierarchy(ctx, s.net.graph, scanned*float64(len(plain)), s.settings.Runner)
		if err != nil {
			return err
		} else if h != nil && float64(h.Entries()) < searchWork*scanned {
			s.hierarchy = h
			h.Refresh()
			return nil
		}
	}
	s.corridors = true
	s.net.graph.KeepLeast()
	return nil
}

// search finds one aggregate's shortest paths: in its corridor if it has one, which it
// widens until that is sure to hold them. The caller clears w.search afterwards.
func (s *solver) search(w *sweeper, b *aggregate) paths.Tree {
	q := s.query(w, b)
	if !s.corridors || s.net.costWeight == 0 || b.spreads || !b.plain() || len(b.sinks) > corridorSinks {
		return w.search.Run(q)
	}
	if b.corridor == nil {
		b.corridor = w.search.Corridor(q, ties*s.net.unit)
	}
	for width := max(ties*s.net.unit, leeway*b.detour); b.corridor.Size() <= corridorNodes; {
		width = min(width, b.corridor.Width)
		tree := w.search.RunWithin(q, b.corridor, width)
		if b.detour = b.corridor.Detour(&tree, q.Targets); b.detour <= width {
			return tree
		}
		if w.search.Clear(); width == b.corridor.Width {
			b.corridor = w.search.Corridor(q, max(widening*s.net.unit, min(1.5*b.detour, 2*width)))
		}
		width = b.detour
	}
	b.corridor, b.spreads = nil, true
	return w.search.Run(q)
}

// query describes an aggregate's paths. Its seeds are in the order of the gates.
func (s *solver) query(w *sweeper, b *aggregate) paths.Query {
	n, q := s.net, &w.query
	*q = paths.Query{Seeds: q.Seeds[:0], Targets: q.Targets[:0], Own: q.Own[:0], Exits: b.exits, Restricted: b.restricted}
	for _, g := range b.gates[:b.sources] {
		q.Seeds = append(q.Seeds, paths.Seed{Node: g.node})
	}
	for _, sink := range b.sinks {
		q.Targets = append(q.Targets, sink.node)
	}
	for _, t := range b.terms {
		own := paths.Own{Arc: t.arc, Length: infinity}
		if t.upper > 0 {
			own.Length = n.costWeight*t.cost + s.lengths.toll[t.arc]
		}
		q.Own = append(q.Own, own)
	}
	b.eachBoundDual(n, func(arc int32, boundDual float64) {
		if arc >= n.arcs {
			q.Seeds[arc-n.arcs].Distance = boundDual
			return
		}
		i, _ := slices.BinarySearchFunc(q.Own, arc, func(o paths.Own, a int32) int { return int(o.Arc - a) })
		q.Own[i].Length += boundDual
	})
	return *q
}
