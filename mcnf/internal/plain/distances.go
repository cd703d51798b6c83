package plain

import (
	"math"
	"slices"
	"sync"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// Distances works out the potentials that a point leaves to shortest paths. It is safe
// for concurrent use.
type Distances struct {
	network           *Network
	prices, delays    []float64
	costWeight        float64 // 1, or 0 for a certificate
	forward, backward func() *paths.Digraph
}

// NewDistances returns the distances under a point's prices and delays.
func (n *Network) NewDistances(p *Point, certificate bool) *Distances {
	d := &Distances{network: n, prices: p.Prices, delays: p.Delays, costWeight: 1}
	if certificate {
		d.costWeight = 0
	}
	d.forward = sync.OnceValue(func() *paths.Digraph { return paths.NewDigraph(n.Nodes, n.Tail, n.Head) })
	d.backward = sync.OnceValue(func() *paths.Digraph { return paths.NewDigraph(n.Nodes, n.Head, n.Tail) })
	return d
}

// Potentials returns an aggregate's potentials, as model.Aggregate defines them.
func (d *Distances) Potentials(b *model.Aggregate) []float64 {
	if b.Potentials != nil {
		return b.Potentials
	}
	return d.potentials(d.forward(), b, true)
}

// Reversed is Potentials along the arcs turned round, through centroids too.
func (d *Distances) Reversed(b *model.Aggregate) []float64 {
	return d.potentials(d.backward(), b, false)
}

func (d *Distances) potentials(g *paths.Digraph, b *model.Aggregate, heedCentroids bool) []float64 {
	var seeds []paths.Seed
	for _, anchor := range b.Anchors {
		seeds = append(seeds, paths.Seed{Node: anchor.Node, Distance: -anchor.Potential})
	}
	penalty := math.Inf(-1)
	for _, k := range b.Members {
		for _, s := range d.network.Commodities[k].Supplies {
			if s.Amount > 0 && len(b.Anchors) == 0 {
				seeds = append(seeds, paths.Seed{Node: s.Node})
			} else if s.MayGoUnserved() {
				penalty = max(penalty, d.costWeight*s.Penalty)
			}
		}
	}
	y, farthest := g.Distances(seeds, d.lengths(b, heedCentroids))
	unreached := max(farthest+1-d.costWeight, penalty)
	for v, distance := range y {
		y[v] = 0 - min(distance, unreached)
	}
	return y
}

// lengths returns each arc's length for an aggregate, or +Inf if it may not use the arc.
func (d *Distances) lengths(b *model.Aggregate, heedCentroids bool) []float64 {
	n := *d.network
	if !heedCentroids {
		n.Centroids = nil
	}
	lengths := slices.Repeat([]float64{math.Inf(1)}, n.Arcs())
	c := &n.Commodities[b.Members[0]]
	for t := range n.Uses(c) {
		lengths[t.Arc] = max(d.costWeight*t.Cost+model.PriceAt(d.delays, int(t.Arc)), 0) + max(n.Rows.AddPrices(0, c.Class, t.Arc, d.prices), 0)/n.Weight(c.Class)
	}
	for i, a := range b.BoundDuals.Arcs {
		lengths[a] += b.BoundDuals.Amounts[i]
	}
	return lengths
}
