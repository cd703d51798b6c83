package batch

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"runtime/pprof"

	"github.com/braid/braid/cmd/braid/internal/compare"
	"github.com/braid/braid/mcnf"
)

// A Study is a base problem and some scenarios of it.
type Study struct {
	File      string // that the base was read from
	Base      *mcnf.Problem
	Scenarios []mcnf.Scenario
	Extras    Extras
	// BaseSolved is called once the base has been solved, unless that was not needed.
	BaseSolved func(mcnf.Summary)
}

// A pending scenario has no stored result that holds.
type pending struct {
	mcnf.Scenario
	entry *entry
}

// A scenarioRunner solves scenarios from the solution of their base.
type scenarioRunner struct {
	*runner
	Study
	from     *mcnf.Solution // the base's, or nil if that is no optimum
	baseline *compare.Baseline
	warnings []string          // the base's
	solvers  chan *mcnf.Solver // the idle ones, of one for each worker
}

// RunScenarios reports the stored results. If any scenario has none, it solves the base on
// all threads, and then those scenarios as Run solves its inputs. A fault in the base is its error.
func RunScenarios(ctx context.Context, study Study, options Options) error {
	common, err := newRunner(options, len(study.Scenarios))
	if err != nil {
		return err
	}
	r := &scenarioRunner{runner: common, Study: study}
	unsolved, err := r.reportStored(ctx)
	if err != nil || len(unsolved) == 0 || ctx.Err() != nil {
		return err
	}
	if err := r.solveBase(ctx, r.workersFor(len(unsolved))); err != nil {
		return err
	}
	return r.each(ctx, len(unsolved), cap(r.solvers), func(ctx context.Context, i int) Result {
		s := unsolved[i]
		return guarded(Origin{Scenario: s.Name, File: r.File}, func(result *Result) {
			s.entry.fill(result, func() error { return r.solve(ctx, s, result) })
		})
	})
}

// reportStored reports the results that still hold, and returns the other scenarios.
func (r *scenarioRunner) reportStored(ctx context.Context) (unsolved []pending, err error) {
	var base string
	if r.store != nil {
		base = r.store.fingerprint(r.File)
	}
	for _, s := range r.Scenarios {
		if ctx.Err() != nil {
			break
		}
		var e *entry
		if r.store != nil {
			e = r.store.find(s.Name, r.File+"/scenario "+url.PathEscape(s.Name), scenarioFingerprint(base, s), r.Extras)
		}
		if e == nil || e.result == nil {
			unsolved = append(unsolved, pending{s, e})
		} else if err := r.report(e.reused(Origin{Scenario: s.Name, File: r.File})); err != nil {
			return nil, err
		}
	}
	return unsolved, nil
}

// scenarioFingerprint adds a scenario's changes to the fingerprint of its base, if that has one.
func scenarioFingerprint(base string, s mcnf.Scenario) string {
	if base == "" {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(base+s.Changes())))
}

// workersFor returns how many of some scenarios to solve side by side. A worker keeps its solver's
// memory between solves, so the memory is shared out once, and not for each solve.
func (r *scenarioRunner) workersFor(scenarios int) int {
	workers := int64(min(r.threads, scenarios))
	if workers > 1 {
		workers = min(workers, r.Settings.MaxMemory/max(1, r.Base.MemoryWith(r.Settings)))
	}
	return max(1, int(workers))
}

// solveBase solves the base, and prepares so many workers. The first gets the solver that has seen the base.
func (r *scenarioRunner) solveBase(ctx context.Context, workers int) error {
	solver := new(mcnf.Solver)
	solution, err := solver.Solve(pprof.WithLabels(ctx, pprof.Labels("instance", r.File)), r.Base, r.Settings)
	if err == nil {
		r.baseline, err = compare.NewBaseline(r.Base, solution, r.Settings.Tolerance)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.File, err)
	}
	r.BaseSolved(solution.Summary)
	if solution.Status == mcnf.Optimal {
		r.from = solution
	}
	r.warnings = r.Base.WarningsFor(r.Settings.Objective)
	r.solvers = make(chan *mcnf.Solver, workers)
	r.solvers <- solver
	for range workers - 1 {
		r.solvers <- new(mcnf.Solver)
	}
	return nil
}

func (r *scenarioRunner) solve(ctx context.Context, s pending, result *Result) error {
	settings, problem := r.Settings, s.Problem()
	settings.From, settings.Threads = r.from, r.idleShare(cap(r.solvers))
	result.Warnings = r.warnings
	return r.with(ctx, settings.Threads, 0, func() error {
		solution, err := r.onIdleSolver(pprof.WithLabels(ctx, pprof.Labels("instance", s.Name)), problem, settings)
		if err == nil {
			result.Summary = solution.Summary
			result.Effect, err = r.baseline.Effect(problem, solution)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", result.subject(), err)
		}
		return s.entry.keepExtras(solution, &result.Origin)
	})
}

// onIdleSolver solves on a kept solver. One that panics may be left in any state, so a new one replaces it.
func (r *scenarioRunner) onIdleSolver(ctx context.Context, problem *mcnf.Problem, settings mcnf.Settings) (*mcnf.Solution, error) {
	solver, next := <-r.solvers, new(mcnf.Solver)
	defer func() { r.solvers <- next }()
	solution, err := solver.Solve(ctx, problem, settings)
	next = solver
	return solution, err
}
