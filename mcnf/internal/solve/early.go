package solve

import (
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// endEarly concludes a solve that failed before it had a point. If that was because
// its context ended, the answer is a status and the zero point, not an error.
func (r *run) endEarly(err error) error {
	if r.ctx.Err() == nil {
		return err
	}
	s := r.result
	s.Status, s.Message = nameStop(r.ctx.Err())
	s.Message += " before the first iteration: this point is all zeros, not an optimum"
	s.Point = zeroPoint(r.model, r.settings.Tolerance)
	s.Measures = check.Optimality(r.model, s.Point, r.pool)
	return nil
}

func zeroPoint(m *model.Problem, tolerance float64) *model.Point {
	if lp := m.LP; lp != nil {
		return &model.Point{Values: make([]float64, lp.A.Cols), Duals: make([]float64, lp.A.Rows)}
	}
	n := m.Network
	p, zeros := &model.Point{ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups))}, make([]float64, n.Nodes)
	for _, members := range form.Merge(n, tolerance) {
		p.Aggregates = append(p.Aggregates, model.Aggregate{Members: members, Potentials: zeros})
	}
	return p
}
