package solve

import (
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/form"
)

// accept returns the test of optimality for p's points.
func (r *run) accept(p *program) func(*ipm.Point) bool {
	return func(*ipm.Point) bool {
		defer r.enter("check", &r.stats.Steps.Check)()
		return r.acceptValues(p.values(r.pool))
	}
}

// acceptValues sets the status if the values, which it may change, are optimal.
func (r *run) acceptValues(values *form.Values) bool {
	tolerance := r.settings.Tolerance
	m := r.judge(values, form.Clean)
	if m.DualResidual > tolerance && m.Gap <= tolerance && len(r.form.Blocks) > 0 {
		r.form.MendPotentials(values, r.pool)
		m = r.judge(values, form.Clean)
	}
	if !m.Within(tolerance) && r.model.Network != nil && len(r.form.Blocks) < len(r.model.Network.Commodities) {
		m = r.judge(values, form.Exact)
	}
	if m.Within(tolerance) {
		r.result.Status = Optimal
	}
	return r.result.Status == Optimal
}
