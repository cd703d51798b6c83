package solve

import (
	"fmt"
	"runtime/pprof"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
)

func (r *run) logf(format string, args ...any) {
	if r.settings.Log != nil {
		fmt.Fprintf(r.settings.Log, format+"\n", args...)
	}
}

// enter labels a phase for pprof. The function that it returns ends the phase, and
// adds its time to total.
func (r *run) enter(phase string, total *float64) (leave func()) {
	outer, began := r.ctx, time.Now()
	r.ctx = pprof.WithLabels(outer, pprof.Labels("phase", phase))
	r.pool.Label(r.ctx)
	return func() {
		*total += time.Since(began).Seconds()
		r.ctx = outer
		r.pool.Label(outer)
	}
}

func difference(now, before ipm.Stats) ipm.Stats {
	return ipm.Stats{PCGSteps: now.PCGSteps - before.PCGSteps, Factor: now.Factor - before.Factor, Schur: now.Schur - before.Schur, Solve: now.Solve - before.Solve}
}

// meter returns a function that books the work that p's system does until then.
func (r *run) meter(p *program) func() {
	before := p.stats()
	return func() { r.book(1, []ipm.Stats{difference(p.stats(), before)}, []time.Duration{1}) }
}

// book enters the work of systems that ran side by side, each for the time spent,
// within the elapsed time. Their PCG steps count as those of the longest.
func (r *run) book(elapsed time.Duration, work []ipm.Stats, spent []time.Duration) {
	var total time.Duration
	for _, d := range spent {
		total += d
	}
	steps, share, most := &r.stats.Steps, float64(elapsed)/float64(max(total, 1)), 0
	for _, w := range work {
		steps.Factor += share * w.Factor.Seconds()
		steps.Schur += share * w.Schur.Seconds()
		steps.PCG += share * w.Solve.Seconds()
		most = max(most, w.PCGSteps)
	}
	r.stats.PCGIterations += most
}

func (r *run) totalTimes(elapsed time.Duration) {
	s := &r.stats.Steps
	r.stats.Seconds = elapsed.Seconds()
	s.Vectors = max(0, r.stats.Seconds-s.Presolve-s.Order-s.Factor-s.Schur-s.PCG-s.Check)
}

// observer returns a function that logs and records each iterate, adding offset to
// its objectives.
func (r *run) observer(stats func() ipm.Stats, offset float64) func(ipm.Progress) {
	first, steps, sense := r.stats.Iterations, stats().PCGSteps, 1.0
	if r.model.LP != nil {
		sense = r.model.LP.Sense()
	}
	r.logf("iter %17s %17s %8s %8s %8s %5s %5s %5s %5s", "objective", "dual objective", "gap", "primal", "dual", "step", "step", "pcg", "tight")
	return func(p ipm.Progress) {
		now := stats()
		it := Iteration{first + p.Iterations, check.Measures{Objective: sense * (p.Objective + offset), DualObjective: sense * (p.DualObjective + offset),
			Gap: p.Gap, PrimalResidual: p.PrimalResidual, DualResidual: p.DualResidual}, now.PCGSteps - steps}
		steps, r.result.History = now.PCGSteps, append(r.result.History, it)
		if r.settings.Log != nil {
			r.logf("%4d %17.10e %17.10e %8.1e %8.1e %8.1e %5.2f %5.2f %5d %5d", it.Number, it.Objective, it.DualObjective,
				p.Gap, p.PrimalResidual, p.DualResidual, p.PrimalStep, p.DualStep, it.PCGIterations, now.SchurRows)
		}
	}
}
