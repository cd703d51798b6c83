package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/start"
)

const (
	// The warm start takes from phase 1 little more than the scale of the flows and
	// potentials: a point nearer its optimum is further from the coupled one.
	warmGap, warmIterations = 0.9, 6
	// paperGap and paperCentring are phase 1's end in Lim, Lee and Park (2004).
	paperGap, paperCentring = 1e-3, 1
	// tightenings is how often uncoupled flows are solved further, ten times closer
	// each time, when their sum misses the tolerance that each of them meets.
	tightenings = 6
)

func (r *run) chooseStart(p *program) Start {
	chosen := r.settings.Start
	switch {
	case r.settings.From != nil:
		chosen = Previous
	case p.network == nil || p.uncoupled():
		chosen = Cold
	case chosen == Auto && !slices.ContainsFunc(p.Form.Blocks, hasCosts): // phase 1 would learn nothing
		chosen = Cold
	case chosen == Auto:
		chosen = Warm
	}
	r.stats.Start = chosen
	return chosen
}

func hasCosts(b form.Block) bool { return kernels.MaxAbs(b.Cost) > 0 }

// runFlows solves each flow of the network by itself, side by side. It returns the
// first status that is not Optimal.
func (r *run) runFlows(p *program, settings ipm.Settings) (ipm.Status, error) {
	defer r.enter("phase1", &r.stats.Phase1Seconds)()
	flows := p.network.Flows()
	results, errs := make([]ipm.Result, len(flows)), make([]error, len(flows))
	work, spent := make([]ipm.Stats, len(flows)), make([]time.Duration, len(flows))
	settings.MaxIterations = min(cmp.Or(settings.MaxIterations, math.MaxInt), r.iterationsLeft())
	if len(flows) == 1 { // the pool is free for the vectors, and the log for the iterations
		settings.Runner = r.pool
		if p.uncoupled() {
			settings.Observe = r.observer(flows[0].Stats, p.problem.Offset)
		}
	}
	began := time.Now()
	r.pool.Run(len(flows), func(worker, i int) {
		before, began := flows[i].Stats(), time.Now()
		problem, point := flows[i].Restrict(p.problem, p.point)
		results[i], errs[i] = r.loops[worker].Solve(r.ctx, problem, &point, settings)
		work[i], spent[i] = difference(flows[i].Stats(), before), time.Since(began)
	})
	r.book(time.Since(began), work, spent)

	status, iterations, gap := ipm.Optimal, 0, 0.0
	for _, result := range results {
		if iterations, gap = max(iterations, result.Iterations), max(gap, result.Gap); status == ipm.Optimal {
			status = result.Status
		}
	}
	r.stats.Iterations, r.stats.Phase1Iterations = r.stats.Iterations+iterations, r.stats.Phase1Iterations+iterations
	r.logf("phase 1: %d iterations without the linking rows, to a gap of %.1e", iterations, gap)
	return status, cmp.Or(errs...)
}

func (r *run) iterationsLeft() int { return max(1, r.settings.MaxIterations-r.stats.Iterations) }

// phase1 reports whether it found a point to start from. It does not if a flow is
// infeasible, or unbounded without its linking rows.
func (r *run) phase1(p *program, kind Start) bool {
	settings := ipm.Settings{Tolerance: cmp.Or(r.settings.Phase1Gap, warmGap), Correctors: -1, MaxIterations: warmIterations}
	if kind == Paper {
		settings = ipm.Settings{Tolerance: cmp.Or(r.settings.Phase1Gap, paperGap), Centring: paperCentring}
	}
	status, err := r.runFlows(p, settings)
	if status == ipm.Stalled && err == nil {
		r.logf("phase 1 has no optimum: starting cold")
		r.stats.Start = Cold
	}
	return status != ipm.Stalled && err == nil
}

func (r *run) startOf(p *program) start.Problem {
	return start.Problem{Problem: p.problem, Links: len(p.Form.RHS), Loose: p.Form.Links.Columns(p.Form.Loose.Link), Blocks: len(p.Form.Blocks), Runner: r.pool}
}

// warmStart carries phase 1's point over to the coupled problem.
func (r *run) warmStart(p *program, kind Start) bool {
	defer r.enter("start", &r.stats.Phase2Seconds)()
	if kind == Warm {
		start.Shift(r.startOf(p), &p.point)
		return true
	}
	defer r.meter(p)()
	step, err := start.Correct(r.ctx, r.startOf(p), &p.point)
	r.logf("the paper's correction: step %.1e", step)
	return err == nil
}

// restart takes the earlier solution back into the interior.
func (r *run) restart(p *program) {
	defer r.enter("start", &r.stats.Phase2Seconds)()
	p.setValues(r.mapping.Lower(r.settings.From), r.pool)
	start.Reopen(r.startOf(p), &p.point)
}

// finish runs the loop until accept is content, or it can go no further.
func (r *run) finish(p *program, warm bool, accept func(*ipm.Point) bool) (ipm.Status, error) {
	if p.uncoupled() {
		return r.solveFlows(p, warm, accept)
	}
	return r.phase2(p, warm, accept)
}

// phase2 runs Castro's method on the whole program.
func (r *run) phase2(p *program, warm bool, accept func(*ipm.Point) bool) (ipm.Status, error) {
	defer r.enter("phase2", &r.stats.Phase2Seconds)()
	defer r.meter(p)()
	if r.ctx.Err() != nil {
		return ipm.Canceled, r.ctx.Err()
	} else if r.stats.Iterations >= r.settings.MaxIterations {
		return ipm.IterationLimit, nil
	}
	firstTry := p == r.last && r.stats.Recoveries == 0
	result, err := r.loop.Solve(r.ctx, p.problem, &p.point, ipm.Settings{Tolerance: p.tolerance, MaxIterations: r.iterationsLeft(),
		Overshoot: firstTry && p.network != nil, Warm: warm, Accept: accept, Observe: r.observer(p.stats, 0), Runner: r.pool})
	r.stats.Iterations += result.Iterations
	if errors.Is(err, ipm.ErrStart) { // rounding has put the start on a bound
		return ipm.Stalled, nil
	}
	return result.Status, err
}

// solveFlows is phase 1 run to the end, for a program with no linking rows.
func (r *run) solveFlows(p *program, warm bool, accept func(*ipm.Point) bool) (ipm.Status, error) {
	settings := ipm.Settings{Tolerance: min(p.tolerance, r.settings.Tolerance), Warm: warm}
	for range tightenings {
		status, err := r.runFlows(p, settings)
		switch {
		case errors.Is(err, ipm.ErrStart):
			settings.Warm = false
			continue
		case err != nil:
			return status, err
		case accept(&p.point):
			return ipm.Optimal, nil
		case status != ipm.Optimal:
			return status, nil
		}
		settings.Warm, settings.Tolerance = true, settings.Tolerance/10
	}
	return ipm.Stalled, nil
}
