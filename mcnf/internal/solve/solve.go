// Package solve finds the least cost. It chooses between column generation and the whole
// problem, drives the method, takes its points through crossover and the check, and
// recovers from a stall.
package solve

import (
	"context"
	"slices"
	"time"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf/internal/assign"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/colgen"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A Solver keeps each method's orderings and workspaces from one solve to the next. The
// zero value is ready to use, for one solve at a time.
type Solver struct {
	pool       *parallel.Pool
	runner     check.Hurried // on the pool; the methods keep their work only while it stays the same
	threads    int
	roads      paths.Kept // for traffic assignment, and for the check's guide
	generation colgen.Solver
	assignment assign.Solver
	whole      whole.Solver
	program    form.KeptProgram
	core       purify.Workspace
	simplex    simplex.Memory
}

// An ending says why a method stopped, unless it failed with an error.
type ending int

const (
	stalled   ending = iota // it can get no closer, and a recovery may help
	exhausted               // the iterations have run out
	answered                // the judge has a verdict
)

// Solve solves a valid problem. It changes the pprof labels of its goroutine.
func (s *Solver) Solve(ctx context.Context, m *model.Problem, settings Settings) (*Result, error) {
	if s.pool == nil || s.threads != settings.Threads {
		*s = Solver{pool: parallel.New(settings.Threads), threads: settings.Threads}
		s.runner.Runner = s.pool
	}
	log := progress.NewRecorder(ctx, s.pool, settings.Log)
	log.Progress = settings.Progress
	log.Logf("kernels: %s, threads: %d", settings.Kernels, log.Threads)
	j := &judge{problem: m, tolerance: settings.Tolerance, runner: s.runner.Until(ctx, CheckGrace), log: log, result: Result{Measures: NoMeasures}}
	j.guided = s.guidedRunner(ctx, m, settings)
	if err := s.solve(ctx, j, settings); err != nil {
		return nil, err
	}
	log.Finish(time.Since(settings.Began))
	j.result.Stats, j.result.History = log.Stats, log.History
	return &j.result, nil
}

// solve is the whole method.
func (s *Solver) solve(ctx context.Context, j *judge, settings Settings) error {
	plan := NewPlan(j.problem, settings)
	if err := plan.Fits(settings.MaxMemory); err != nil {
		return err
	}
	if plan.Assigns {
		return s.assign(ctx, j, plan, settings)
	}
	x := &crossover{judge: j, vertex: settings.Vertex, memory: &s.simplex}
	w := &wholeProblem{solver: &s.whole, network: plan.Network, settings: settings, crossover: x}
	if settings.PivotFrom != nil && plan.small && w.pivotFromEarlier(ctx) {
		return nil
	}
	if settings.From != nil && !plan.Generates && w.reoptimise(ctx, &s.program) {
		return nil
	}
	tried := []method{w}
	if plan.Generates {
		tried[0] = &generation{solver: &s.generation, core: &s.core, plan: plan, settings: settings, crossover: x}
	}
	end, err := tried[0].solve(ctx)
	if end == stalled && err == nil && plan.WholeBytes <= settings.MaxMemory {
		tried = slices.Compact(append(tried, w))
		end, err = recoverFromStall(ctx, w)
	}
	switch {
	case end == answered:
		return nil
	case err != nil && ctx.Err() == nil:
		return err
	case x.fallBack(ctx):
		return nil
	}
	j.giveUp(tried, end, err, settings.MaxIterations)
	return nil
}

// A method is column generation, or the interior-point method on the whole problem.
type method interface {
	// solve takes the method's points through crossover to the judge, until it has to stop.
	solve(context.Context) (ending, error)
	// best returns the point to give with a status that claims nothing.
	best(Status) *model.Point
}
