package mcnf

import (
	"context"
	"errors"
	"fmt"
	"runtime/pprof"
	"time"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

// Solve solves a problem with a new Solver.
func Solve(ctx context.Context, problem *Problem, settings Settings) (*Solution, error) {
	return new(Solver).Solve(ctx, problem, settings)
}

// A Solver keeps its orderings and workspaces from one solve to the next, which
// saves their cost when only costs, demands or capacities have changed. The zero
// value is ready to use, for one solve at a time.
type Solver struct {
	pool    *parallel.Pool
	threads int
	last    *program
	loops   []ipm.Solver // one for each worker in phase 1
	loop    ipm.Solver
}

// Solve returns an error only for a problem or settings that it cannot take. Every
// other outcome, the end of ctx included, is the Status of the solution.
//
// While it runs, its goroutines carry the pprof labels of ctx and a label "phase".
func (s *Solver) Solve(ctx context.Context, problem *Problem, settings Settings) (*Solution, error) {
	began := time.Now()
	m, err := problem.valid()
	variant, kernelErr := kernels.Variant()
	if err := errors.Join(err, settings.Validate(), kernelErr); err != nil {
		return nil, err
	}
	settings = settings.withDefaults()
	if err := fits(m, settings.MaxMemory); err != nil {
		return nil, err
	}
	if settings.From != nil {
		if err := settings.From.canStart(m); err != nil {
			return nil, fmt.Errorf("cannot start from the earlier solution: %w", err)
		}
	}
	if s.pool == nil || s.threads != settings.Threads {
		*s = Solver{pool: parallel.New(settings.Threads), threads: settings.Threads}
		s.loops = make([]ipm.Solver, s.pool.Workers())
	}
	defer pprof.SetGoroutineLabels(ctx)
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	r := &run{Solver: s, ctx: ctx, model: m, settings: settings, solution: newSolution(m)}
	r.stats = &r.solution.Stats
	r.stats.Kernels, r.stats.Threads = variant, s.pool.Workers()
	r.logf("kernels: %s, threads: %d", variant, s.pool.Workers())
	if err := r.solve(); err != nil {
		return nil, err
	}
	r.closeBooks(time.Since(began))
	return r.solution, nil
}

// run is the state of one solve.
type run struct {
	*Solver
	ctx      context.Context
	model    *model.Problem
	settings Settings
	solution *Solution
	stats    *Stats
	form     *form.Form
	mapping  form.Mapping
}

// solve is the whole method.
func (r *run) solve() error {
	if proof := r.lower(); r.plainlyInfeasible(proof) {
		return nil
	}
	p, err := r.prepare(r.form, r.settings.options()) // presolve, lanes and orderings
	if err != nil {
		return err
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
	warm := start == previous
	switch start {
	case previous:
		r.restart(p)
	case Warm, Paper:
		warm = r.phase1(p, start) && r.warmStart(p, start)
	}
	if p.uncoupled() {
		return r.solveFlows(p, warm, r.accept(p))
	}
	return r.phase2(p, warm, r.accept(p))
}
