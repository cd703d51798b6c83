package whole

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// Settings controls a Run.
type Settings struct {
	// A point of a coupled program is a candidate from CandidateGap on. Uncoupled flows are
	// solved to Tolerance.
	CandidateGap, Tolerance float64
	// MaxIterations bounds the count in the log, which earlier runs may have added to.
	MaxIterations int
	Start         Start
	Phase1Gap     float64
	From          *form.Values // for the start Previous
	Overshoot     bool         // as in ipm.Settings
	Sense         float64      // multiplies the objectives in the log
}

// A Run is one pass of the interior-point method over a program. It stops at each point
// that may be optimal, so that its caller can judge that point and ask for a closer one.
type Run struct {
	// Gap is the present candidate's, by the loop's own measure, or 0 for uncoupled flows.
	Gap float64
	// Exhausted and Err say why there are no more candidates. With neither, the run has stalled.
	Exhausted bool // the iterations have run out
	Err       error

	solver   *Solver
	program  *Program
	settings Settings
	log      *progress.Recorder

	warm       bool // the point is one to go on from
	candidates int
	earlier    int  // the iterations before phase 2
	last       bool // the present candidate is the last
}

// Begin finds a program's first point, by phase 1 if the start has one.
func (s *Solver) Begin(ctx context.Context, p *Program, settings Settings, log *progress.Recorder) *Run {
	s.flowLoops = buffer.Resized(s.flowLoops, p.options.Runner.Workers())
	r := &Run{solver: s, program: p, settings: settings, log: log}
	r.warm = r.begin(ctx)
	return r
}

// Next iterates to the next candidate, which is then the program's point. If there is
// none it returns false, and the program has the best point.
func (r *Run) Next(ctx context.Context) bool {
	r.candidates++
	if r.program.Uncoupled() {
		return r.nextFlows(ctx)
	}
	defer r.log.Enter("phase2", &r.log.Phase2Seconds)()
	before := r.program.stats()
	result, err := r.phase2(ctx)
	r.log.AddWork(before, r.program.stats())
	r.log.Iterations = r.earlier + result.Iterations
	r.Gap, r.Exhausted = result.Gap, result.Status == ipm.IterationLimit
	if !errors.Is(err, ipm.ErrStart) { // if rounding has put the start on a bound, that is a stall
		r.Err = err
	}
	return result.Status == ipm.Optimal && err == nil
}

// phase2 is Castro's method on the whole program.
func (r *Run) phase2(ctx context.Context) (ipm.Result, error) {
	if r.candidates > 1 {
		return r.solver.loop.Resume(ctx)
	}
	r.earlier = r.log.Iterations
	if ctx.Err() != nil || r.earlier >= r.settings.MaxIterations {
		return ipm.Result{Status: ipm.IterationLimit}, ctx.Err()
	}
	p := r.program
	return r.solver.loop.Solve(ctx, p.problem, &p.point, ipm.Settings{
		Tolerance: r.settings.CandidateGap, MaxIterations: r.iterationsLeft(), Overshoot: r.settings.Overshoot && p.HasBlocks(), Warm: r.warm,
		Accept:  func(*ipm.Point) bool { return true }, // so that the loop's own residuals do not decide
		Observe: r.observer(p.stats, 0), Runner: p.options.Runner})
}

// nextFlows is phase 1 run to the end, for a program with no linking rows. The sum of the flows
// may miss the tolerance that each of them meets, so each candidate is ten times closer.
func (r *Run) nextFlows(ctx context.Context) bool {
	const mostCandidates = 6
	if r.last || r.candidates > mostCandidates {
		return false
	}
	status, err := r.solveFlows(ctx, ipm.Settings{Tolerance: r.settings.Tolerance, Warm: r.warm})
	r.warm = err == nil
	if errors.Is(err, ipm.ErrStart) {
		return r.Next(ctx)
	}
	r.settings.Tolerance /= 10
	r.last, r.Exhausted, r.Err = status != ipm.Optimal, status == ipm.IterationLimit, err
	return err == nil
}

func (r *Run) iterationsLeft() int { return max(1, r.settings.MaxIterations-r.log.Iterations) }

// solveFlows solves each block by itself, side by side. It returns the first status that is not Optimal.
func (r *Run) solveFlows(ctx context.Context, settings ipm.Settings) (ipm.Status, error) {
	defer r.log.Enter("phase1", &r.log.Phase1Seconds)()
	p, flows := r.program, r.program.network.Flows()
	settings.MaxIterations = min(cmp.Or(settings.MaxIterations, math.MaxInt), r.iterationsLeft())
	if len(flows) == 1 { // the pool is free for the vectors, and the log for the iterations
		settings.Runner = p.options.Runner
		if p.Uncoupled() {
			settings.Observe = r.observer(flows[0].Stats, p.problem.Offset)
		}
	}
	results, errs := make([]ipm.Result, len(flows)), make([]error, len(flows))
	before, spent := make([]ipm.Stats, len(flows)), make([]time.Duration, len(flows))
	began := time.Now()
	p.options.Runner.Run(len(flows), func(worker, i int) {
		before[i] = flows[i].Stats()
		began := time.Now()
		problem, point := flows[i].Restrict(p.problem, p.point)
		results[i], errs[i] = r.solver.flowLoops[worker].Solve(ctx, problem, &point, settings)
		spent[i] = time.Since(began)
	})
	elapsed, total := time.Since(began), time.Duration(0)
	for _, d := range spent {
		total += d
	}

	// The flows share the elapsed time, and their iterations and steps count as those of the longest.
	status, iterations, steps, gap := ipm.Optimal, 0, 0, 0.0
	for i, result := range results {
		r.log.AddTimes(before[i], flows[i].Stats(), float64(elapsed)/float64(max(total, 1)))
		steps = max(steps, flows[i].Stats().PCGSteps-before[i].PCGSteps)
		iterations, gap = max(iterations, result.Iterations), max(gap, result.Gap)
		if status == ipm.Optimal {
			status = result.Status
		}
	}
	r.log.Iterations += iterations
	r.log.Phase1Iterations += iterations
	r.log.PCGIterations += steps
	r.log.Logf("phase 1: %d iterations without the linking rows, to a gap of %.1e", iterations, gap)
	return status, cmp.Or(errs...)
}

// observer returns a function that logs and records each iterate, with offset added to its objectives.
func (r *Run) observer(stats func() ipm.Stats, offset float64) func(ipm.Progress) {
	log, sense := r.log, r.settings.Sense
	first, steps := log.Iterations, stats().PCGSteps
	log.Logf("iter %17s %17s %8s %8s %8s %5s %5s %5s %5s", "objective", "dual objective", "gap", "primal", "dual", "step", "step", "pcg", "tight")
	return func(p ipm.Progress) {
		now := stats()
		it := progress.Iteration{Number: first + p.Iterations, PCGIterations: now.PCGSteps - steps, Measures: model.Measures{
			Objective: sense * (p.Objective + offset), DualObjective: sense * (p.DualObjective + offset),
			Gap: p.Gap, PrimalResidual: p.PrimalResidual, DualResidual: p.DualResidual}}
		steps = now.PCGSteps
		log.Record(it)
		if log.Logging() { // the arguments would allocate
			log.Logf("%4d %17.10e %17.10e %8.1e %8.1e %8.1e %5.2f %5.2f %5d %5d", it.Number, it.Objective, it.DualObjective,
				p.Gap, p.PrimalResidual, p.DualResidual, p.PrimalStep, p.DualStep, it.PCGIterations, now.SchurRows)
		}
	}
}
