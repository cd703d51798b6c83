package form

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

func (m *networkMapping) Lower(p *model.Point) *Values {
	f, n := m.form, m.network
	v, aggregates, paths := f.NewValues(), Regroup(p, m.members), check.NewPaths(n, p, false)
	back := check.NewPaths(reversed(n), p, false)
	m.eachPrice(p, func(row int, _ float64, price *float64) { v.Dual[row] = -*price })
	m.runner.Run(len(aggregates), func(_, k int) {
		b, x := &aggregates[k], v.Flow[k]
		if copy(v.Potential[k], paths.Potentials(b)); b.Potentials == nil {
			centre(v.Potential[k], n, b, back)
		}
		for i, arc := range b.Flow.Arcs {
			if a, found := slices.BinarySearch(m.arcs[k], arc); found {
				x[a] = b.Flow.Amounts[i]
			}
		}
		for a, lower := range m.lower[k] {
			x[a] -= lower
		}
		bypass := len(m.arcs[k])
		for short := range optionalDemands(n, b.Members) {
			x[bypass] = b.Shortfall(short.Commodity, int(short.Supply))
			bypass++
		}
	})
	if n.LevelCost > 0 {
		v.Loose[len(f.RHS)] = p.Level * n.LevelCost
	}
	copy(v.Loose, f.Unmet(v)) // the slacks
	return v
}

// reversed returns a network with its arcs turned round, and no centroids.
func reversed(n *model.Network) *model.Network {
	r := *n
	r.Arcs, r.Centroids = slices.Clone(n.Arcs), nil
	for a, arc := range n.Arcs {
		r.Arcs[a].From, r.Arcs[a].To = arc.To, arc.From
	}
	return &r
}

// centre moves potentials from shortest paths towards the interior. They are the
// lowest that a node with no flow can have, which leaves a whole tree of unused arcs
// at a reduced cost of 0. Paths back to the flow give the highest.
func centre(y []float64, n *model.Network, b *model.Aggregate, back *check.Paths) {
	from := model.Aggregate{Members: b.Members, BoundDuals: b.BoundDuals}
	floor := 0.0
	for _, amount := range b.Flow.Amounts {
		floor = max(floor, untraced[Clean]*math.Abs(amount))
	}
	for i, a := range b.Flow.Arcs {
		if arc := &n.Arcs[a]; math.Abs(b.Flow.Amounts[i]) > floor {
			from.Anchors = append(from.Anchors, model.Anchor{Node: arc.From, Potential: -y[arc.From]}, model.Anchor{Node: arc.To, Potential: -y[arc.To]})
		}
	}
	if len(from.Anchors) > 0 {
		for v, highest := range back.Potentials(&from) {
			y[v] = max(y[v], (y[v]-highest)/2)
		}
	}
}
