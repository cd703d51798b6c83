package colgen

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// resume takes the subgraphs, the flows and the prices from an earlier point, whose
// aggregates are the solver's.
func (s *solver) resume(from *model.Point) {
	prices := slices.Concat(from.ArcPrices, from.GroupPrices)
	s.rows.setPrices(s.rows.filter(func(id int32) bool {
		return s.rows.capacity[id] != infinity && prices[id] > negligible*s.net.unit && prices[id] < infinity
	}), prices)
	s.rows.level.x = from.Level * s.net.LevelCost
	s.settings.Runner.Run(len(s.aggregates), func(worker, k int) {
		s.sweeper(worker).restore(&s.aggregates[k], &from.Aggregates[s.aggregates[k].block])
	})
}

// negligible is the share of the typical cost below which an earlier price is a trace.
const negligible = 1e-6

// restore rebuilds a subgraph from the arcs that an aggregate had, as far as its sources reach them.
func (w *sweeper) restore(b *aggregate, old *model.Aggregate) {
	n := w.net
	// The arcs by their tails: those with flow, and then the spare ones.
	arcs := slices.Concat(old.Flow.Arcs, old.Spare)
	if w.firstOut == nil {
		w.firstOut = make([]int32, n.Nodes)
	}
	next := make([]int32, len(arcs))
	for i, a := range slices.Backward(arcs) {
		if n.upperOf(b, a) > 0 && n.graph.Tail[a] != n.graph.Head[a] {
			first := &w.firstOut[n.graph.Tail[a]]
			next[i], *first = *first, int32(i+1)
		}
	}
	w.open(b)
	for i, g := range b.gates[:b.sources] {
		w.addFlow(n.arcs+int32(i), g.node, min(g.upper, b.total))
	}
	for v := 1; v < len(w.places); v++ {
		for i := w.firstOut[w.places[v].node]; i > 0; i = next[i-1] {
			a, x := arcs[i-1], 0.0
			if int(i) <= len(old.Flow.Amounts) {
				x = old.Flow.Amounts[i-1]
			}
			if t := b.term(a); t != nil {
				x -= t.lower
			}
			w.addFlow(a, n.graph.Head[a], x)
		}
	}
	for _, a := range arcs {
		w.firstOut[n.graph.Tail[a]] = 0
	}
	for k, g := range b.gates[b.sources:] {
		if x := old.Shortfall(g.commodity, int(g.supply)); !g.artificial && x > 0 && w.local[g.node] != 0 {
			w.addFlow(n.arcs+int32(b.sources+k), g.node, x)
		}
	}
	w.tidy(0)
	w.save()
}

// addFlow adds an arc with some flow on it.
func (e *editor) addFlow(arc, node int32, x float64) {
	head, chords := e.placeOf(node), len(e.chords)
	x = max(0, min(x, e.aggregate.total, e.net.upperOf(e.aggregate, arc)))
	if e.add(arc, head); len(e.chords) > chords {
		e.chords[chords].x = x
	} else if e.places[head].arc == arc {
		e.places[head].x = x
	}
}
