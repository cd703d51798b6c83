package solve

import (
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// nearlyFeasible is the primal residual up to which a stalled point tells the size of the optimum.
const nearlyFeasible = 1e-4

// ceilings are the highest costs to try, as multiples of the objective per unit of the
// largest amount. A low one is more accurate, but may make a penalty worth paying.
var ceilings = [...]float64{1e3, 1e6, 1e1}

// narrowCosts follows a stall with penalties that the optimum does not pay. They make
// the duals so large that rounding hides the objective, so it cuts them to a ceiling.
// An optimum that still pays none is an optimum of the problem, with the same duals.
func (r *run) narrowCosts(p *program) (ipm.Status, error) {
	if r.finishStalled(p) { // the loop's own measures may have kept the point from the test
		return ipm.Optimal, nil
	}
	measures := r.result.Measures
	if !(measures.PrimalResidual <= nearlyFeasible) {
		return ipm.Stalled, nil
	}
	objective := math.Abs(measures.Objective)
	cost, amount := r.form.Largest()
	for _, multiple := range ceilings {
		ceiling := multiple * max(objective, min(1, cost)*min(1, amount)) / amount
		if !(ceiling < cost) {
			continue
		}
		r.logf("stalled: recovering with no cost above %.1e", ceiling)
		r.stats.Recoveries++
		q, err := r.prepare(r.form.Capped(ceiling), r.settings.Options)
		if err != nil { // it does not fit beside the first program, and the stall stands
			return ipm.Stalled, r.ctx.Err()
		}
		accept := func(*ipm.Point) bool {
			return r.finishValues(func() *form.Values {
				values := q.values(r.pool)
				r.form.ClearAbove(ceiling, values)
				return values
			})
		}
		status, err := r.finish(q, false, accept)
		if status == ipm.Stalled && err == nil && accept(nil) {
			status = ipm.Optimal
		}
		if status != ipm.Stalled || err != nil {
			return status, err
		}
		if m := r.result.Measures; m.PrimalResidual <= nearlyFeasible {
			objective = min(objective, math.Abs(m.Objective))
		}
	}
	return ipm.Stalled, nil
}
