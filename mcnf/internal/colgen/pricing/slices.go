package pricing

import (
	"context"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Slice is some aggregates from all over the network, which the Lagrangian heuristic moves together.
type Slice struct{ origins []*origin }

// Slices deals the aggregates out into so many slices, in groups that fill a sweep's lanes.
func (p *Pricer) Slices(count int) []Slice {
	slices := make([]Slice, count)
	for k, o := range p.all {
		s := &slices[k/kernels.Lanes%count]
		s.origins = append(s.origins, o)
	}
	return slices
}

// Reassign moves all the flow of a slice to its shortest paths under some prices, and
// changes the workers' loads to match.
func (p *Pricer) Reassign(ctx context.Context, n *subgraph.Network, s Slice, prices rows.Prices) error {
	p.SetPrices(n, prices)
	p.arcs.Store(0)
	return p.shareSearches(ctx, s.origins, func(w *worker, group []*origin) {
		for _, o := range group {
			w.flow = o.TreeFlows(w.flow)
			p.loads.Add(w.number, o.Aggregate, w.flow, -1)
			o.Empty()
		}
		p.sweepGroup(w, group, Sweep{Mode: AllOrNothing})
	})
}

// ReassignWithin is Reassign to the shortest paths within the subgraphs, which must be of
// simple or pooled aggregates. It needs no search, and so no refresh of the hierarchy.
func (p *Pricer) ReassignWithin(s Slice, prices rows.Prices) {
	p.lengths.setPrices(prices)
	for origins := range p.byTariff(s.origins) {
		p.reroute(origins)
	}
}

// reroute is ReassignWithin for some aggregates of the graph's tariff.
func (p *Pricer) reroute(origins []*origin) {
	p.runner.Run(len(origins), func(number, k int) {
		w, a := p.worker(number), origins[k].Aggregate
		if len(a.Chords) == 0 {
			return
		}
		change := func(arc int32, from, to float64) {
			if from != to && arc < p.lengths.net.Arcs {
				p.loads.Change(number, arc, from, to)
			}
		}
		w.before = a.TreeFlows(w.before)
		for i := range a.Chords {
			change(a.Chords[i].Arc, a.Chords[i].X, 0)
		}
		p.route(w, a, p.query(&w.queries[0], origins[k]).Own)
		for i := range a.Chords {
			change(a.Chords[i].Arc, 0, a.Chords[i].X)
		}
		for v := 1; v < len(w.flow); v++ {
			change(a.Arc[v], w.before[v], w.flow[v])
		}
	})
}

// route moves an aggregate's flow to the shortest paths within its subgraph, and leaves that on the tree in w.flow.
func (p *Pricer) route(w *worker, a *subgraph.Aggregate, own []paths.Own) {
	w.router.Route(a, p.lengths.net.Graph.Length, own...)
	w.flow = a.TreeFlows(w.flow)
	for i := range a.Merges {
		a.Merges[i].X = w.flow[a.Merges[i].Node]
	}
}

// Prune drops the chords that ReassignWithin has left empty.
func (p *Pricer) Prune() {
	p.runner.Run(len(p.all), func(number, k int) { p.worker(number).editor.Prune(p.lengths.net, p.all[k].Aggregate) })
}
