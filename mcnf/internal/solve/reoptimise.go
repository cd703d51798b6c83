package solve

import (
	"context"

	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// reoptimise solves the whole problem by pivots from the basis of the earlier point: dual ones
// for what has become infeasible, and then primal ones for what has become dear. It reports
// whether that gave a verdict within a count of work.
func (w *wholeProblem) reoptimise(ctx context.Context, kept *form.KeptProgram) bool {
	if certificate, err := w.lower(ctx, kept); certificate != nil || err != nil {
		return false
	}
	defer w.log.Enter("phase2", &w.log.Phase2Seconds)()
	w.log.Start = string(whole.Previous)
	values := w.valuesWithinBounds(w.settings.From)
	w.cancelCycles(values)
	purify.Traces(w.form, values, w.runner)
	settings := simplex.Settings{Dual: true, Vertex: w.vertex, Prove: true, Effort: reoptimiseEffort,
		SplitFree: w.network == nil, Sizes: simplex.Sizes{Least: w.largestShift()}, Runner: w.runner}
	err := errCheck
	for range crossoverTries {
		var result simplex.Result
		if result, err = w.memory.Crossover(ctx, w.form, values, settings); err != nil {
			break
		}
		w.log.Logf("simplex from the earlier basis: %d dual and %d primal pivots", result.DualPivots, result.Pivots-result.DualPivots)
		err = errCheck
		if result.Certificate == nil && w.cancelCycles(values) {
			continue
		}
		if w.judgeBasis(result) {
			return true
		}
		break
	}
	w.log.Logf("pivots gave no answer, so the interior-point method restarts: %v", err)
	w.result, w.fallback = Result{Measures: NoMeasures}, nil
	return false
}

// judgeBasis reports whether the simplex method's result leads to a verdict.
func (w *wholeProblem) judgeBasis(result simplex.Result) bool {
	if c := result.Certificate; c != nil {
		if !w.infeasible(w.mapping.Lift(c, form.Certificate)) {
			return false
		}
		w.blameRows(w.form.HeavyRows(c.Dual, noiseShare))
		return true
	}
	defer w.timed()()
	if result.Ray != nil && w.unbounded(w.mapping.Lift(result.Values, form.Clean), w.mapping.Lift(result.Ray, form.Ray)) {
		return true
	}
	if result.Proven == nil || !w.measureValues(result.Proven, form.Clean) || w.checkVertex() != nil {
		return false
	}
	w.result.Status = Optimal
	return true
}
