package model

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// Extended returns a point for a problem that has gained parts since p was found. The new parts
// have no flow and no price, and a new column is as near 0 as it may be. A nil point stays nil.
func (p *Point) Extended(to *Problem) *Point {
	if p == nil {
		return nil
	}
	q := *p
	if lp := to.LP; lp != nil {
		q.Values, q.Duals = zeroPadded(p.Values, lp.A.Cols), zeroPadded(p.Duals, lp.A.Rows)
		for j := len(p.Values); j < lp.A.Cols; j++ {
			q.Values[j] = min(max(0, lp.Lower[j]), lp.Upper[j])
		}
		return &q
	}
	n := to.Network
	q.ArcPrices, q.GroupPrices = zeroPadded(p.ArcPrices, len(n.Arcs)), zeroPadded(p.GroupPrices, len(n.Groups))
	padIfSet := func(list *[]float64, length int) {
		if *list != nil {
			*list = zeroPadded(*list, length)
		}
	}
	padIfSet(&q.NodePrices, n.Nodes)
	padIfSet(&q.OutflowPrices, n.Nodes)
	padIfSet(&q.LowerPrices, len(n.Arcs))
	q.Aggregates = slices.Clone(p.Aggregates)
	known := 0
	for i := range q.Aggregates {
		padIfSet(&q.Aggregates[i].Potentials, n.Nodes)
		known += len(q.Aggregates[i].Members)
	}
	for k := known; k < len(n.Commodities); k++ {
		q.Aggregates = append(q.Aggregates, Aggregate{Members: []int32{int32(k)}})
	}
	return &q
}

// zeroPadded leaves the storage of list as it is, since the earlier point still has it.
func zeroPadded(list []float64, length int) []float64 {
	return buffer.Padded(slices.Clip(list), length, 0)
}
