package mcnf

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/explain"
	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

// explanationGap is how closely the least violation is found before its
// certificate is put into words.
const explanationGap = 1e-7

// lower makes the block-angular form. It returns a proof if some supplies do not balance.
func (r *run) lower() (proof *form.Values) {
	defer r.enter("presolve", &r.stats.Steps.Presolve)()
	r.form, r.mapping = form.New(r.model, r.settings.Tolerance, r.pool)
	r.logf("structure: %v", structureOf(r.form))
	return r.form.Balance(r.settings.Tolerance, r.pool)
}

func (r *run) plainlyInfeasible(proof *form.Values) bool {
	if proof == nil && r.model.LP != nil && check.CrossedBounds(r.model.LP) != "" {
		proof = r.form.NewValues()
	}
	return proof != nil && r.proveInfeasible(proof)
}

// accept returns the test of optimality for p's points.
func (r *run) accept(p *program) func(*ipm.Point) bool {
	return func(*ipm.Point) bool {
		defer r.enter("check", &r.stats.Steps.Check)()
		values := p.values(r.pool)
		if r.judge(values, form.Clean).Within(r.settings.Tolerance) ||
			r.model.Network != nil && len(r.form.Blocks) < len(r.model.Network.Commodities) && r.judge(values, form.Exact).Within(r.settings.Tolerance) {
			r.solution.Status = Optimal
		}
		return r.solution.Status == Optimal
	}
}

// judge makes the values the solution, and measures them on the original problem.
func (r *run) judge(v *form.Values, kind form.Kind) check.Measures {
	r.solution.point = r.mapping.Lift(v, kind)
	measures := check.Optimality(r.model, r.solution.point)
	r.solution.Quality = Quality(measures)
	return measures
}

// rescue follows a stall. It looks for a proof that there is no optimum, and
// failing that tries again, cold and then with all of the Schur complement.
func (r *run) rescue(p *program) (status ipm.Status, err error) {
	again := func(how string) (ipm.Status, error) {
		r.logf("stalled: recovering %s", how)
		r.stats.Recoveries++
		return r.optimise(p, Cold)
	}
	if r.stats.Start == string(Paper) { // this start stalls on problems that are sound
		if status, err = again("from a cold start"); status != ipm.Stalled || err != nil {
			return status, err
		}
	}
	if err := r.diagnose(); r.solution.Status != "" || err != nil {
		return ipm.Canceled, err
	}
	if r.stats.Start != string(Cold) && r.stats.Start != string(Paper) {
		if status, err = again("from a cold start"); status != ipm.Stalled || err != nil {
			return status, err
		}
	}
	if options := r.settings.options(); p.network != nil && options.Preconditioner != ipm.Complete {
		options.Preconditioner, options.FlowSolver = ipm.Complete, ipm.FlowCholesky
		if thorough, err := r.prepare(r.form, options); err == nil { // else it does not fit, and the stall stands
			p = thorough
			return again("with complete Cholesky factors")
		}
	}
	return ipm.Stalled, nil
}

// diagnose sets the status if it can prove the problem infeasible or unbounded.
func (r *run) diagnose() error {
	r.logf("no progress: looking for a feasible point, or a proof that there is none")
	var feasible *model.Point
	err := r.explore(r.form.Elastic(), func(v *form.Values, settled bool) bool {
		point := r.mapping.Lift(v, form.Exact)
		if check.Optimality(r.model, point).PrimalResidual <= r.settings.Tolerance {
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
		if !settled || check.Unboundedness(r.model, feasible, ray, r.settings.Tolerance) != nil {
			return false
		}
		r.solution.set(Unbounded, explain.Unbounded(r.model, ray), feasible, ray)
		return true
	})
}

// explore solves an auxiliary form until enough is content with its values, or it
// can go no further. Values are settled once they are nearly optimal.
func (r *run) explore(f *form.Form, enough func(v *form.Values, settled bool) bool) error {
	history := r.solution.History
	defer func() { r.solution.History = history }()
	p, err := r.prepare(f, ipm.Options{})
	if err != nil {
		return err
	}
	accept := func(*ipm.Point) bool {
		return enough(p.values(r.pool), p.uncoupled() || r.solution.History[len(r.solution.History)-1].Gap <= explanationGap)
	}
	var status ipm.Status
	if p.tolerance = math.MaxFloat64; p.uncoupled() {
		status, err = r.solveFlows(p, false, accept)
	} else {
		status, err = r.phase2(p, false, accept)
	}
	if status == ipm.Stalled && err == nil {
		enough(p.values(r.pool), true)
	}
	return err
}

// proveInfeasible sets the status if the duals pass the check.
func (r *run) proveInfeasible(v *form.Values) bool {
	certificate := r.mapping.Lift(v, form.Certificate)
	shortfall, err := check.Infeasibility(r.model, certificate, r.settings.Tolerance)
	if err == nil {
		r.solution.set(Infeasible, explain.Infeasible(r.model, certificate, shortfall, r.settings.Tolerance), certificate, nil)
	}
	return err == nil
}

// conclude gives a solve that has no proven answer its status and its best point.
func (r *run) conclude(status ipm.Status, err error) error {
	s := r.solution
	switch {
	case s.Status != "":
		return nil
	case err != nil && r.ctx.Err() == nil:
		return err
	case errors.Is(err, context.DeadlineExceeded):
		s.Status, s.Message = Limit, "the time ran out"
	case err != nil:
		s.Status, s.Message = Interrupted, "the solve was interrupted"
	case status == ipm.IterationLimit:
		s.Status, s.Message = Limit, fmt.Sprintf("the limit of %d iterations was reached", r.settings.MaxIterations)
	default:
		s.Status, s.Message = Stalled, "the method can get no closer to the tolerance"
	}
	s.Message += ": this is the best point so far, not an optimum"
	defer r.enter("check", &r.stats.Steps.Check)()
	for i, y := range r.last.point.Y {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			r.last.point.Y[i] = 0
		}
	}
	kind := form.Rough
	if s.Status == Stalled && slices.ContainsFunc(s.History, func(it Iteration) bool { return it.Gap < 1e-4 }) {
		kind = form.Exact
	}
	r.judge(r.last.values(r.pool), kind)
	return nil
}
