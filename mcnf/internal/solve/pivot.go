package solve

import (
	"cmp"
	"context"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// pivot solves the whole problem by the simplex method, from any values within their bounds,
// and reports whether that gave a verdict. A basis resolves what the Newton systems cannot:
// rows that are nearly dependent, a problem with no interior, and small numbers beside huge ones.
// If it finds no feasible point, it leaves its certificate for the caller to judge.
func (w *wholeProblem) pivot(ctx context.Context, values *form.Values) bool {
	defer w.timed()()
	w.cancelCycles(values)
	settings := simplex.Settings{Vertex: true, Prove: true, Thorough: true, Effort: vertexEffort, PushEffort: vertexEffort,
		SplitFree: w.network == nil, Sizes: simplex.Sizes{Least: w.largestShift()}, Runner: w.runner}
	for range pivotTries {
		result, err := w.memory.Crossover(ctx, w.form, values, settings)
		if err != nil {
			w.log.Logf("the simplex method failed: %v", err)
			break
		}
		w.log.Logf("simplex: %d pushes and %d pivots", result.Pushes, result.Pivots)
		w.certificate = cmp.Or(result.Certificate, w.certificate)
		if result.Ray != nil && w.unbounded(w.mapping.Lift(values, form.Clean), w.mapping.Lift(result.Ray, form.Ray)) {
			return true
		}
		values = cmp.Or(result.Proven, values)
		if w.cancelCycles(values) { // an aggregate's flow decomposes into a vertex only if it has none
			continue
		}
		if w.measureValues(values, form.Clean) && w.checkVertex() == nil {
			w.result.Status = Optimal
			return true
		}
		settings.Sharpen = min(settings.Sharpen+sharpening, sharpest)
	}
	return w.settle(ctx)
}

// pivotFromEarlier solves a small network by pivots alone, from the point of an earlier solve.
func (w *wholeProblem) pivotFromEarlier(ctx context.Context) bool {
	if imbalance, err := w.lower(ctx, nil); imbalance != nil || err != nil {
		return false
	}
	values := w.valuesWithinBounds(w.settings.PivotFrom)
	clear(values.Dual) // they are the other problem's, and a degenerate basis would keep some
	for _, potentials := range values.Potential {
		clear(potentials)
	}
	if w.pivot(ctx, values) {
		return true
	}
	if !w.settings.Tentative || !(w.result.Measures.PrimalResidual <= nearlyFeasible) {
		return false
	}
	w.result.Status, w.result.Basic = Stalled, true
	return true
}

// valuesWithinBounds returns the form's values for an earlier point, cut to their bounds.
func (w *wholeProblem) valuesWithinBounds(p *model.Point) *form.Values {
	values := w.mapping.Lower(p)
	for k := range len(w.form.Blocks) + 1 {
		x := values.Primal(k)
		for j, upper := range w.form.ColumnsOf(k).Upper {
			x[j] = min(max(x[j], 0), upper)
		}
	}
	return values
}

// cancelCycles takes the directed cycles out of a network's flows, and reports whether there were any.
func (w *wholeProblem) cancelCycles(values *form.Values) bool {
	return w.network != nil && purify.Cycles(w.form, values, w.runner)
}
