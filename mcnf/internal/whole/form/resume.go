package form

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
)

func (m *networkMapping) Lower(earlier *model.Point) *Values {
	f, n := m.form, m.network
	v, p := f.NewValues(), n.Resume(earlier)
	for i, row := range m.rows {
		v.Dual[i] = -p.Prices[row]
	}
	distances := n.NewDistances(p, false)
	m.runner.Run(len(p.Aggregates), func(_, k int) {
		b, x := &p.Aggregates[k], v.Flow[k]
		copy(v.Potential[k], distances.Potentials(b))
		if b.Potentials == nil {
			centre(v.Potential[k], n, b, distances)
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
	if n.Rows.HasLevel() {
		v.Loose[len(f.RHS)] = p.Level * n.Rows.LevelCost
	}
	copy(v.Loose, f.Unmet(v)) // the slacks
	return v
}

// centre moves potentials from shortest paths towards the interior. They are the
// lowest that a node with no flow can have, which leaves a whole tree of unused arcs
// at a reduced cost of 0. Paths back to the flow give the highest.
func centre(y []float64, n *plain.Network, b *model.Aggregate, distances *plain.Distances) {
	from := model.Aggregate{Members: b.Members, BoundDuals: b.BoundDuals}
	floor := 0.0
	for _, amount := range b.Flow.Amounts {
		floor = max(floor, untraced[Clean]*math.Abs(amount))
	}
	for i, a := range b.Flow.Arcs {
		if tail, head := n.Tail[a], n.Head[a]; math.Abs(b.Flow.Amounts[i]) > floor {
			from.Anchors = append(from.Anchors, model.Anchor{Node: tail, Potential: -y[tail]}, model.Anchor{Node: head, Potential: -y[head]})
		}
	}
	if len(from.Anchors) > 0 {
		for v, highest := range distances.Reversed(&from) {
			y[v] = max(y[v], (y[v]-highest)/2)
		}
	}
}
