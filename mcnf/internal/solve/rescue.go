package solve

import (
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/check/explain"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// explanationGap is how closely the least violation is found before its
// certificate is put into words.
const explanationGap = 1e-7

// rescue follows a stall. If wide costs may have caused it, it narrows them. Then it
// looks for a proof that there is no optimum, and failing that tries again, cold and
// then with all of the Schur complement.
func (r *run) rescue(p *program) (status ipm.Status, err error) {
	again := func(how string) (ipm.Status, error) {
		r.logf("stalled: recovering %s", how)
		r.stats.Recoveries++
		return r.optimise(p, Cold)
	}
	if r.stats.Start == Paper { // this start stalls on problems that are sound
		if status, err = again("from a cold start"); status != ipm.Stalled || err != nil {
			return status, err
		}
	}
	if status, err = r.narrowCosts(p); status != ipm.Stalled || err != nil {
		return status, err
	}
	if err := r.diagnose(); r.result.Status != "" || err != nil {
		return ipm.Canceled, err
	}
	if r.stats.Start != Cold && r.stats.Start != Paper {
		if status, err = again("from a cold start"); status != ipm.Stalled || err != nil {
			return status, err
		}
	}
	if options := r.settings.Options; p.network != nil && options.Preconditioner != ipm.Complete {
		options.Preconditioner, options.FlowSolver = ipm.Complete, ipm.FlowCholesky
		if thorough, err := r.prepare(r.form, options); err == nil { // else it does not fit, and the stall stands
			p = thorough
			return again("with complete Cholesky factors")
		}
	}
	return ipm.Stalled, r.ctx.Err()
}

// diagnose sets the status if it can prove the problem infeasible or unbounded.
func (r *run) diagnose() error {
	r.logf("no progress: looking for a feasible point, or a proof that there is none")
	var feasible *model.Point
	err := r.explore(r.form.Elastic(), func(v *form.Values, settled bool) bool {
		point := r.mapping.Lift(v, form.Exact)
		if _, residual := check.Feasibility(r.model, point, r.pool); residual <= r.settings.Tolerance {
			feasible = point
		}
		return feasible != nil || settled && r.proveInfeasible(v)
	})
	if feasible == nil || err != nil || !r.form.MayDescend() {
		return err
	}
	r.logf("the problem is feasible: looking for a ray")
	return r.explore(r.form.Directions(), func(v *form.Values, settled bool) bool {
		ray := r.mapping.Lift(v, form.Ray)
		if !settled || check.Unboundedness(r.model, feasible, ray, r.settings.Tolerance, r.pool) != nil {
			return false
		}
		r.result.set(Unbounded, explain.Unbounded(r.model, ray), feasible, ray)
		return true
	})
}

// explore solves an auxiliary form until enough is content with its values, or it
// can go no further. Values are settled once they are nearly optimal.
func (r *run) explore(f *form.Form, enough func(v *form.Values, settled bool) bool) error {
	history := r.result.History
	defer func() { r.result.History = history }()
	p, err := r.prepare(f, ipm.Options{})
	if err != nil {
		return err
	}
	accept := func(*ipm.Point) bool {
		return enough(p.values(r.pool), p.uncoupled() || r.result.History[len(r.result.History)-1].Gap <= explanationGap)
	}
	p.tolerance = math.MaxFloat64
	status, err := r.finish(p, false, accept)
	if status == ipm.Stalled && err == nil {
		enough(p.values(r.pool), true)
	}
	return err
}

// proveInfeasible sets the status if the duals pass the check.
func (r *run) proveInfeasible(v *form.Values) bool {
	return r.certify(r.mapping.Lift(v, form.Certificate))
}

// certify sets the status if a certificate of infeasibility passes the check.
func (r *run) certify(certificate *model.Point) bool {
	shortfall, err := check.Infeasibility(r.model, certificate, r.settings.Tolerance, r.pool)
	if err == nil {
		r.result.set(Infeasible, explain.Infeasible(r.model, certificate, shortfall, r.settings.Tolerance, r.pool), certificate, nil)
	}
	return err == nil
}
