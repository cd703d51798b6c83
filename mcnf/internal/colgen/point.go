package colgen

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// point returns the present prices, times scale, and if asked the flows.
func (s *solver) point(scale float64, flows bool) *model.Point {
	n := s.net
	p := &model.Point{Aggregates: make([]model.Aggregate, len(s.aggregates)), ArcPrices: make([]float64, n.arcs), GroupPrices: make([]float64, len(n.Groups))}
	s.writePrices(p, s.rows.active, scale*s.rows.shrink)
	if n.LevelCost > 0 && flows {
		p.Level = s.rows.level.x / n.LevelCost
	}
	s.settings.Runner.Run(len(s.aggregates), func(worker, k int) {
		w, b, out := s.sweeper(worker), &s.aggregates[k], &p.Aggregates[s.aggregates[k].block]
		out.Members = b.members
		if w.writeBoundDuals(b, out, scale); flows {
			w.writeFlow(b, out)
		}
	})
	return p
}

// unfinished returns the present flows, with the prices of the best bound.
func (s *solver) unfinished() *model.Point {
	s.settings.Runner.Run(len(s.aggregates), func(worker, k int) { s.sweeper(worker).cancelCycles(&s.aggregates[k]) })
	p := s.point(1, true)
	clear(p.ArcPrices)
	clear(p.GroupPrices)
	s.writePrices(p, s.bestRows, 1)
	return p
}

func (s *solver) writePrices(p *model.Point, rows []row, scale float64) {
	for _, r := range rows {
		if r.id < s.net.arcs {
			p.ArcPrices[r.id] = scale * r.price
		} else {
			p.GroupPrices[r.id-s.net.arcs] = scale * r.price
		}
	}
}

// sums returns the worker's table of amounts by arc.
func (w *sweeper) sums() *model.Accumulator {
	if w.total == nil {
		w.total = model.NewAccumulator(int(w.net.arcs))
	}
	return w.total
}

func (w *sweeper) writeBoundDuals(b *aggregate, out *model.Aggregate, scale float64) {
	n := w.net
	if !b.bounded && len(b.terms) == 0 {
		return
	}
	for _, g := range b.gates[:b.sources] {
		out.Anchors = append(out.Anchors, model.Anchor{Node: n.node[g.node]})
	}
	b.eachBoundDual(n, func(arc int32, boundDual float64) {
		if arc < n.arcs {
			w.sums().Add(arc, scale*boundDual)
		} else {
			out.Anchors[arc-n.arcs].Potential = -scale * boundDual
		}
	})
	for _, t := range b.terms {
		if t.upper == 0 && t.lower != 0 { // the flow is fixed, so no path may gain by it
			w.sums().Add(t.arc, scale*b.farthest)
		}
	}
	out.BoundDuals = w.sums().Take()
}

func (w *sweeper) writeFlow(b *aggregate, out *model.Aggregate) {
	n := w.net
	chords := w.feasibleChords(b)
	for v := 1; v < len(b.arc); v++ {
		if b.arc[v] < n.arcs {
			w.sums().Add(b.arc[v], max(0, w.flow[v]))
		}
	}
	for _, c := range chords {
		if c.arc < n.arcs {
			w.sums().Add(c.arc, c.x)
		} else if g := n.bypass(b, c.arc); g != nil && !g.artificial && c.x > 0 {
			out.Unserved = append(out.Unserved, model.Shortfall{Commodity: g.commodity, Supply: g.supply, Amount: min(c.x, g.upper)})
		}
	}
	for _, g := range b.gates[b.sources:] {
		if !g.artificial && b.sinks[g.sink].at == 0 {
			out.Unserved = append(out.Unserved, model.Shortfall{Commodity: g.commodity, Supply: g.supply, Amount: g.upper})
		}
	}
	slices.SortFunc(out.Unserved, model.Shortfall.Compare)
	for _, t := range b.terms {
		if t.lower != 0 {
			w.sums().Add(t.arc, t.lower)
		}
	}
	out.Flow = w.sums().Take()
}

// feasibleChords returns the chords, and leaves the tree's flows in w.flow. Short of the
// optimum a step may leave the chords into a node more than it needs, and they are cut back.
func (w *sweeper) feasibleChords(b *aggregate) []chord {
	const rounding, tries = 1e-13, 60
	draft := *b
	for try := range tries {
		w.flow = draft.treeFlows(w.flow)
		if !slices.ContainsFunc(draft.merges, func(m merge) bool { return w.flow[m.node] < -rounding*b.total }) {
			break
		} else if try == 0 {
			draft.chords = slices.Clone(b.chords)
		}
		entering := make([]float64, len(w.flow))
		for _, c := range draft.chords {
			entering[c.head] += c.x
		}
		for i, c := range draft.chords {
			if short := w.flow[c.head]; short < 0 && c.x > 0 {
				draft.chords[i].x *= max(0, 1+short/entering[c.head])
			}
		}
	}
	return draft.chords
}

// addSpares notes in the answer which arcs of the subgraphs have no flow there.
func (s *solver) addSpares(p *model.Point) {
	s.settings.Runner.Run(len(s.aggregates), func(worker, k int) {
		w, b, out := s.sweeper(worker), &s.aggregates[k], &p.Aggregates[s.aggregates[k].block]
		if len(b.chords) == 0 {
			return
		} else if w.marked == nil {
			w.marked = make([]bool, s.net.arcs)
		}
		for _, a := range out.Flow.Arcs {
			w.marked[a] = true
		}
		out.Spare = nil
		note := func(arc int32) {
			if arc < s.net.arcs && !w.marked[arc] {
				out.Spare = append(out.Spare, arc)
			}
		}
		for _, arc := range b.arc[1:] {
			note(arc)
		}
		for _, c := range b.chords {
			note(c.arc)
		}
		for _, a := range out.Flow.Arcs {
			w.marked[a] = false
		}
		slices.Sort(out.Spare)
	})
}
