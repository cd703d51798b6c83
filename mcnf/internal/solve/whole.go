package solve

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// wholeProblem drives the interior-point method on the whole problem.
type wholeProblem struct {
	*crossover
	solver   *whole.Solver
	network  *plain.Network // nil for a linear program
	settings Settings

	form        *form.Form
	mapping     form.Mapping
	program     *whole.Program // nil until the form is laid out
	pivoted     bool           // the simplex method has had its turn after a stall
	certificate *form.Values   // its duals, if it found no feasible point
}

func (w *wholeProblem) solve(ctx context.Context) (ending, error) {
	if w.refutesByClosure(w.network) {
		return answered, nil
	}
	imbalance, err := w.lower(ctx, nil)
	if err != nil {
		return stalled, err
	}
	if imbalance != nil && w.infeasible(w.mapping.Lift(imbalance, form.Certificate)) {
		return answered, nil
	}
	if w.program, err = w.solver.Prepare(ctx, w.form, w.options(w.settings.Options), w.log); err != nil {
		return stalled, err
	}
	start := whole.Previous
	if w.settings.From == nil {
		start = w.program.ChooseStart(w.settings.Start)
	}
	w.log.Start = string(start)
	return w.optimise(ctx, start)
}

// lower makes the block-angular form. If some supplies do not balance, or some bounds
// cross, it returns a certificate. A program takes its structure from kept, unless that is nil.
func (w *wholeProblem) lower(ctx context.Context, kept *form.KeptProgram) (certificate *form.Values, err error) {
	defer w.log.Enter("presolve", &w.log.Steps.Presolve)()
	if kept != nil && w.network == nil {
		w.form, w.mapping, err = kept.Lower(ctx, w.problem.LP, w.runner)
	} else {
		w.form, w.mapping, err = Lower(ctx, w.problem.LP, w.network, w.runner)
	}
	if err != nil {
		return nil, err
	}
	w.log.Logf("structure: %v", w.form.Structure())
	certificate = w.form.Balance(w.tolerance, w.runner)
	if lp := w.problem.LP; certificate == nil && lp != nil && check.CrossedBounds(lp) != "" {
		certificate = w.form.NewValues()
	}
	return certificate, nil
}

// Lower returns the form of a linear program, or if that is nil of a network.
func Lower(ctx context.Context, lp *model.LP, n *plain.Network, runner sparse.Runner) (*form.Form, form.Mapping, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if lp != nil {
		return form.FromProgram(ctx, lp, runner)
	}
	f, mapping := form.FromNetwork(n, runner)
	return f, mapping, ctx.Err()
}

func (w *wholeProblem) options(o ipm.Options) ipm.Options {
	o.Runner, o.MaxBytes = w.runner, w.settings.MaxMemory/2
	return o
}

// runSettings are those of a cold run that stops at the tolerance.
func (w *wholeProblem) runSettings() whole.Settings {
	settings := whole.Settings{CandidateGap: w.tolerance, Tolerance: w.tolerance, MaxIterations: w.settings.MaxIterations, Start: whole.Cold, Sense: 1}
	if lp := w.problem.LP; lp != nil {
		settings.Sense = lp.Sense()
	}
	return settings
}

// optimise runs the two phases, and takes each candidate through crossover. It tries one
// early, short of the tolerance: the optimal face can often be told by then.
func (w *wholeProblem) optimise(ctx context.Context, start whole.Start) (ending, error) {
	settings := w.runSettings()
	settings.Start, settings.Phase1Gap, settings.Overshoot = start, w.settings.Phase1Gap, w.log.Recoveries == 0
	if start == whole.Previous {
		settings.From = w.mapping.Lower(w.settings.From)
	}
	if w.hasFlows() {
		settings.CandidateGap = max(w.tolerance, earlyGap)
	}
	run, early := w.solver.Begin(ctx, w.program, settings, w.log), true
	for run.Next(ctx) {
		if run.Gap <= w.tolerance {
			if w.accept(ctx, w.program.Values) {
				return answered, nil
			} else if w.failures >= crossoverTries {
				break
			}
		} else if early {
			early = false
			if w.attemptEarly(ctx, w.candidate(w.program.Values)) {
				return answered, nil
			}
		}
	}
	return endingOf(run)
}

func endingOf(run *whole.Run) (ending, error) {
	if run.Exhausted {
		return exhausted, run.Err
	}
	return stalled, run.Err
}

// hasFlows reports whether the problem is a network, or mostly one.
func (w *wholeProblem) hasFlows() bool {
	_, arcs := w.form.Size()
	return w.network != nil || 2*arcs > w.problem.LP.A.Cols
}

// accept reports whether a point leads to a verdict. Each call to values returns a new copy
// of it. A general program needs no crossover, unless a vertex is wanted.
func (w *wholeProblem) accept(ctx context.Context, values func() *form.Values) bool {
	if w.vertex || w.hasFlows() {
		return w.attempt(ctx, w.candidate(values))
	}
	defer w.timed()()
	if !w.measureValues(values(), form.Exact) {
		return false
	}
	w.result.Status = Optimal
	return true
}

func (w *wholeProblem) candidate(values func() *form.Values) candidate {
	defer w.timed()()
	return candidate{form: w.form, values: values(), sizes: simplex.Sizes{Least: w.largestShift()},
		measure:         func(v *form.Values, _ bool) bool { return w.measureValues(v, form.Clean) },
		measureInterior: func() bool { return w.measureValues(values(), form.Exact) }}
}

// measureValues is judge.measure for the form's values. It mends their potentials if only
// the rounding of those is at fault, and failing that leaves them to the check's shortest paths.
func (w *wholeProblem) measureValues(v *form.Values, kind form.Kind) bool {
	optimal := w.measure(w.mapping.Lift(v, kind))
	if m := w.result.Measures; m.DualResidual > w.tolerance && m.Gap <= w.tolerance && len(w.form.Blocks) > 0 {
		w.form.MendPotentials(v, w.runner)
		optimal = w.measure(w.mapping.Lift(v, kind)) || w.network != nil && w.measure(form.Unlisted(w.mapping).Lift(v, kind))
	}
	return optimal
}

func (w *wholeProblem) best(status Status) *model.Point {
	const nearOptimal = 1e-4 // the gap from which a point's small routes are worth keeping
	if w.program == nil {
		return w.zeros()
	}
	w.program.ClearInfiniteDuals()
	v := w.program.Values()
	if status == Stalled && slices.ContainsFunc(w.log.History, func(it progress.Iteration) bool { return it.Gap < nearOptimal }) {
		return w.mapping.Lift(v, form.Exact)
	}
	w.form.Rebalance(v, w.runner)
	w.form.MendPotentials(v, w.runner)
	return w.mapping.Lift(v, form.Rough)
}

func (w *wholeProblem) zeros() *model.Point {
	if lp := w.problem.LP; lp != nil {
		return &model.Point{Values: make([]float64, lp.A.Cols), Duals: make([]float64, lp.A.Rows)}
	}
	p, potentials := w.network.NewPoint(), make([]float64, w.network.Nodes)
	for k := range p.Aggregates {
		p.Aggregates[k].Potentials = potentials
	}
	return w.network.Restore(p, false)
}

// largestShift returns the largest lower bound that a form may have shifted into its
// supplies and right-hand sides.
func (w *wholeProblem) largestShift() (largest float64) {
	if lp := w.problem.LP; lp != nil {
		for _, lower := range lp.Lower {
			if math.Abs(lower) <= form.RemoteBound {
				largest = max(largest, math.Abs(lower))
			}
		}
		return largest
	}
	for k := range w.network.Aggregates {
		for _, t := range w.network.Leader(k).Terms {
			largest = max(largest, math.Abs(t.Lower))
		}
	}
	return largest
}
