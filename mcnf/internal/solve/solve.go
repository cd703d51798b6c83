// Package solve is the method: it prices a network, or else lowers the whole problem,
// presolves it and runs the two phases; and it proves whatever it answers.
package solve

import (
	"context"
	"time"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A Solver keeps its orderings and workspaces from one solve to the next. The zero
// value is ready to use, for one solve at a time.
type Solver struct {
	pool    *parallel.Pool
	threads int
	last    *program
	loops   []ipm.Solver // one for each worker in phase 1
	loop    ipm.Solver
}

// run is the state of one solve.
type run struct {
	*Solver
	ctx      context.Context
	model    *model.Problem
	settings Settings
	result   *Result
	stats    *Stats
	form     *form.Form
	mapping  form.Mapping
	tries    finishing
}

// Solve solves a valid problem. It changes the pprof labels of its goroutine.
func (s *Solver) Solve(ctx context.Context, m *model.Problem, settings Settings) (*Result, error) {
	if s.pool == nil || s.threads != settings.Threads {
		*s = Solver{pool: parallel.New(settings.Threads), threads: settings.Threads}
		s.loops = make([]ipm.Solver, s.pool.Workers())
	}
	r := &run{Solver: s, ctx: ctx, model: m, settings: settings, result: &Result{Measures: NoMeasures}}
	r.stats = &r.result.Stats
	r.stats.Threads = s.pool.Workers()
	r.logf("kernels: %s, threads: %d", settings.Kernels, r.stats.Threads)
	if err := r.solve(); err != nil {
		return nil, err
	}
	r.totalTimes(time.Since(settings.Began))
	return r.result, nil
}

// solve is the whole method.
func (r *run) solve() error {
	plan := NewPlan(r.model, r.settings)
	if err := plan.Fits(r.settings.MaxMemory); err != nil {
		return err
	} else if plan.Priced {
		if done, err := r.price(plan); done {
			return err
		}
	}
	if proof, err := r.lower(); err != nil {
		return r.endEarly(err)
	} else if r.plainlyInfeasible(proof) {
		return nil
	}
	p, err := r.prepare(r.form, r.settings.Options) // presolve, lanes and orderings
	if err != nil {
		return r.endEarly(err)
	}
	status, err := r.optimise(p, r.chooseStart(p))
	if status == ipm.Stalled && err == nil {
		status, err = r.rescue(p)
	}
	return r.conclude(status, err)
}

// optimise runs the two phases. The loop hands each point that looks optimal to
// accept, which postsolves it and checks it on the original problem.
func (r *run) optimise(p *program, start Start) (ipm.Status, error) {
	warm := start == Previous
	switch start {
	case Previous:
		r.restart(p)
	case Warm, Paper:
		warm = r.phase1(p, start) && r.warmStart(p, start)
	}
	return r.finish(p, warm, r.acceptEarly(p))
}
