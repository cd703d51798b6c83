package solve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// recoveries lists, in order, all that is tried after a method stalls. One that does not
// apply returns stalled at once. A point that fails crossover or the check needs no
// recovery: its method just goes on to a closer one.
var recoveries = []func(recovery, context.Context) (ending, error){
	recovery.takeWholeNetwork,
	recovery.leavePaperStart,
	recovery.crossOverAtStall,
	recovery.capCosts,
	recovery.diagnose,
	recovery.pivotFromStall,
	recovery.refuteByBasis,
	recovery.restartCold,
	recovery.factorCompletely,
}

// A recovery works on the whole problem.
type recovery struct{ *wholeProblem }

func recoverFromStall(ctx context.Context, w *wholeProblem) (ending, error) {
	for _, try := range recoveries {
		if end, err := try(recovery{w}, ctx); end != stalled || err != nil {
			return end, err
		}
	}
	return stalled, ctx.Err()
}

// takeWholeNetwork follows a stall of column generation.
func (r recovery) takeWholeNetwork(ctx context.Context) (ending, error) {
	if r.program != nil {
		return stalled, nil
	}
	r.log.Recovering("on the whole network")
	r.failures = 0
	return r.solve(ctx)
}

// leavePaperStart comes before any diagnosis, since that start stalls on problems that are sound.
func (r recovery) leavePaperStart(ctx context.Context) (ending, error) {
	if whole.Start(r.log.Start) != whole.Paper {
		return stalled, nil
	}
	r.log.Recovering("from a cold start")
	return r.optimise(ctx, whole.Cold)
}

// crossOverAtStall tries the best point, which the loop's own measures may have kept from being a candidate.
func (r recovery) crossOverAtStall(ctx context.Context) (ending, error) {
	r.measure(r.mapping.Lift(r.program.Values(), form.Exact))
	cameNear := slices.ContainsFunc(r.log.History, func(it progress.Iteration) bool { return max(it.Gap, it.PrimalResidual) <= blurred })
	if r.result.Measures.PrimalResidual > nearlyFeasible && !cameNear {
		return stalled, nil
	}
	if r.accept(ctx, r.program.Values) {
		return answered, nil
	}
	return r.pivotFromStall(ctx)
}

// pivotFromStall hands the best point to the simplex method, once.
func (r recovery) pivotFromStall(ctx context.Context) (ending, error) {
	if r.pivoted {
		return stalled, nil
	}
	r.pivoted = true
	r.log.Recovering("by the simplex method")
	r.program.ClearInfiniteDuals()
	values, stalledAt := r.program.Values(), r.result
	purify.Traces(r.form, values, r.runner)
	if r.pivot(ctx, values) {
		return answered, nil
	}
	r.result = stalledAt
	return stalled, nil
}

// refuteByBasis tries the simplex method's certificate. The diagnosis gives a clearer one,
// but cannot see a shortfall that is tiny beside the amounts.
func (r recovery) refuteByBasis(context.Context) (ending, error) {
	if r.certificate != nil && r.infeasible(r.mapping.Lift(r.certificate, form.Certificate)) {
		return answered, nil
	}
	return stalled, nil
}

// capCosts follows a stall with penalties that the optimum does not pay. They make the
// duals so large that rounding hides the objective, so it cuts the costs to a ceiling.
// An optimum that still pays none is an optimum of the problem, with the same duals.
func (r recovery) capCosts(ctx context.Context) (ending, error) {
	if !(r.result.Measures.PrimalResidual <= nearlyFeasible) {
		return stalled, nil
	}
	objective := math.Abs(r.result.Measures.Objective)
	cost, amount := r.form.Largest()
	for _, multiple := range ceilings {
		ceiling := multiple * max(objective, min(1, cost)*min(1, amount)) / amount
		if !(ceiling < cost) {
			continue
		}
		if end, err := r.solveCapped(ctx, ceiling); end != stalled || err != nil {
			return end, err
		}
		if m := r.result.Measures; m.PrimalResidual <= nearlyFeasible {
			objective = min(objective, math.Abs(m.Objective))
		}
	}
	return stalled, nil
}

func (r recovery) solveCapped(ctx context.Context, ceiling float64) (ending, error) {
	r.log.Recovering(fmt.Sprintf("with no cost above %.1e", ceiling))
	p, err := whole.NewProgram(ctx, r.form.Capped(ceiling), r.options(r.settings.Options), r.log, nil)
	if err != nil { // it does not fit beside the first program, and the stall stands
		return stalled, ctx.Err()
	}
	values := func() *form.Values {
		v := p.Values()
		r.form.ClearAbove(ceiling, v)
		return v
	}
	return r.runUntil(ctx, p, r.runSettings(), func(float64) bool { return r.accept(ctx, values) })
}

// runUntil runs another program than the problem's own until one of its candidates, or the
// point where it stalls, is enough. That point counts as having no gap.
func (r recovery) runUntil(ctx context.Context, p *whole.Program, settings whole.Settings, enough func(gap float64) bool) (ending, error) {
	run := r.solver.Begin(ctx, p, settings, r.log)
	for run.Next(ctx) {
		if enough(run.Gap) {
			return answered, nil
		}
	}
	end, err := endingOf(run)
	if end == stalled && err == nil && enough(0) {
		return answered, nil
	}
	return end, err
}

// diagnose looks for a proof that there is no optimum. It minimises the violation of the
// rows: if that is positive its duals are a certificate, and if not it looks for a ray.
func (r recovery) diagnose(ctx context.Context) (ending, error) {
	r.log.Logf("no progress: looking for a feasible point, or a proof that there is none")
	var feasible *model.Point
	var certificate *form.Values
	enough := r.tolerance
	if r.problem.LP != nil { // one that is infeasible by less than the tolerance may have no optimum within it
		enough = min(enough, provable)
	}
	err := r.explore(ctx, r.form.Elastic(), func(v *form.Values, nearlyOptimal bool) bool {
		point := r.mapping.Lift(v, form.Exact)
		_, residual := check.Feasibility(r.problem, point, r.runner)
		if residual <= r.tolerance {
			feasible = point
		}
		if nearlyOptimal && r.infeasible(r.mapping.Lift(v, form.Certificate)) {
			certificate = v
		}
		return certificate != nil || residual <= enough
	})
	if certificate != nil {
		r.nameConflict(ctx, certificate.Dual)
	} else if feasible != nil && err == nil && r.form.MayDescend() {
		r.log.Logf("the problem is feasible: looking for a ray")
		err = r.explore(ctx, r.form.Recession(), func(v *form.Values, nearlyOptimal bool) bool {
			return nearlyOptimal && r.unbounded(feasible, r.mapping.Lift(v, form.Ray))
		})
	}
	if r.result.Status != "" {
		return answered, nil
	}
	return stalled, err
}

// explore solves an auxiliary form, with every iterate as a candidate. They stay out of the history.
func (r recovery) explore(ctx context.Context, f *form.Form, enough func(v *form.Values, nearlyOptimal bool) bool) error {
	history, listener := r.log.History, r.log.Progress
	r.log.Progress = nil
	defer func() { r.log.History, r.log.Progress = history, listener }()
	p, err := whole.NewProgram(ctx, f, r.options(ipm.Options{}), r.log, nil)
	if err != nil {
		return err
	}
	settings := r.runSettings()
	settings.CandidateGap = math.MaxFloat64
	_, err = r.runUntil(ctx, p, settings, func(gap float64) bool { return enough(p.Values(), gap <= explanationGap) })
	return err
}

func (r recovery) restartCold(ctx context.Context) (ending, error) {
	if start := whole.Start(r.log.Start); start == whole.Cold || start == whole.Paper {
		return stalled, nil
	}
	r.log.Recovering("from a cold start")
	return r.optimise(ctx, whole.Cold)
}

// factorCompletely solves with all of the Schur complement, so that PCG leaves no error.
func (r recovery) factorCompletely(ctx context.Context) (ending, error) {
	options := r.settings.Options
	if !r.program.HasBlocks() || options.Preconditioner == ipm.Complete {
		return stalled, nil
	}
	options.Preconditioner, options.FlowSolver = ipm.Complete, ipm.FlowCholesky
	p, err := r.solver.Prepare(ctx, r.form, r.options(options), r.log)
	if err != nil { // it does not fit, and the stall stands
		return stalled, nil
	}
	r.program = p
	r.log.Recovering("with complete Cholesky factors")
	return r.optimise(ctx, whole.Cold)
}
