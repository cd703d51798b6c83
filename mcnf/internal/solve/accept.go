package solve

import (
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// accept returns the test of optimality for p's points.
func (r *run) accept(p *program) func(*ipm.Point) bool {
	return func(*ipm.Point) bool {
		defer r.enter("check", &r.stats.Steps.Check)()
		return r.finishValues(func() *form.Values { return p.values(r.pool) })
	}
}

// judgeMended is judge, but mends the potentials if only their rounding is at fault.
func (r *run) judgeMended(values *form.Values, kind form.Kind) check.Measures {
	m := r.judge(values, kind)
	if tolerance := r.settings.Tolerance; m.DualResidual > tolerance && m.Gap <= tolerance && len(r.form.Blocks) > 0 {
		r.form.MendPotentials(values, r.pool)
		m = r.judge(values, kind)
	}
	return m
}
