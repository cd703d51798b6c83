package mcnf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"time"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/solve"
)

// Solve solves a problem with a new Solver.
func Solve(ctx context.Context, problem *Problem, settings Settings) (*Solution, error) {
	return new(Solver).Solve(ctx, problem, settings)
}

// A Solver keeps its orderings, shortest-path structures and workspaces from one solve
// to the next, which saves their cost when only costs, demands or capacities have changed.
// The answers of Solve are those of a new Solver, and Resolve is the quick way after an
// edit. The zero value is ready to use, for one solve at a time.
type Solver struct {
	method solve.Solver
	last   *Solution // where Resolve starts, or nil
}

// Solve returns an error only for a problem or settings that it cannot take. Every
// other outcome, the end of ctx included, is the Status of the solution.
//
// The work is done on goroutines that carry the pprof labels of ctx and a label
// "phase". The labels of the calling goroutine stay as they are.
func (s *Solver) Solve(ctx context.Context, problem *Problem, settings Settings) (*Solution, error) {
	s.last = nil
	return s.Resolve(ctx, problem, settings)
}

// Resolve is Solve from the solver's last solution, unless settings.From names another. It is
// for a problem that has been edited since. Where the optimum is not unique, it may find
// another than Solve does.
//
// It passes over a call of Resolve that failed, stalled or had no point, as an infeasible one
// has none. It starts afresh if no solution is left, or if the problem lacks some part of the last.
func (s *Solver) Resolve(ctx context.Context, problem *Problem, settings Settings) (*Solution, error) {
	began := time.Now()
	m, err := problem.valid()
	variant, kernelErr := kernels.Variant()
	if err := errors.Join(err, settings.Validate(), kernelErr); err != nil {
		return nil, err
	}
	settings = settings.withDefaults()
	if m, err = settings.Objective.restate(m); err != nil {
		return nil, err
	}
	request := objective.Request{Problem: m, Goal: settings.Objective.goal(), Settings: settings.internal(variant, began)}
	if from := cmp.Or(settings.From, s.last); from != nil {
		if start, err := from.startFor(m); err == nil {
			request.From, request.FromGoal = start, from.Goal.goal()
		} else if settings.From != nil {
			return nil, fmt.Errorf("cannot start from the earlier solution: %w", err)
		}
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	earlier := 0 // the iterations of the objective's earlier stages
	if settings.Progress != nil {
		request.Settings.Progress = func(it progress.Iteration) {
			it.Number += earlier
			settings.Progress.Report(iterationOf(it))
		}
	}
	method := func(m *model.Problem, in solve.Settings) (*solve.Result, error) {
		result, err := s.method.Solve(ctx, m, in)
		if err == nil {
			earlier += result.Stats.Iterations
		}
		return result, err
	}
	problem.lend() // the solver may know a list by its address, even after an error
	var outcome *objective.Outcome
	aside(func() { outcome, err = objective.Answer(ctx, request, method) })
	if err != nil {
		return nil, err
	}
	solution := solutionOf(outcome, settings.Objective.stated(), variant)
	if solution.Status == Infeasible && solution.Goal == "" && problem.HasNominalCapacities() {
		solution.Message += nominalHint
	}
	if slices.Contains([]Status{Optimal, Limit, Interrupted}, solution.Status) && !solution.lacksPoint() {
		s.last = new(*solution) // the caller may change the Summary
	}
	return solution, nil
}

// aside runs work on a goroutine of its own, and passes a panic on. A goroutine's
// pprof labels cannot be read, so they could not be put back afterwards.
func aside(work func()) {
	failed := make(chan *parallel.Panic, 1)
	go func() {
		defer close(failed)
		defer func() {
			if cause := recover(); cause != nil {
				failed <- &parallel.Panic{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
			}
		}()
		work()
	}()
	if failure := <-failed; failure != nil {
		panic(failure)
	}
}

func solutionOf(r *objective.Outcome, goal Objective, kernels string) *Solution {
	stats := r.Stats
	s := newSolution(Summary{Status: Status(r.Status), Message: r.Message, Quality: Quality(r.Measures), Goal: goal, Cost: r.Cost}, r.Answer)
	s.Stats = Stats{
		Iterations: stats.Iterations, Phase1Iterations: stats.Phase1Iterations, PCGIterations: stats.PCGIterations,
		PricingRounds: stats.PricingRounds, Start: stats.Start, Recoveries: stats.Recoveries, Kernels: kernels, Threads: stats.Threads,
		Seconds: stats.Seconds, Phase1Seconds: stats.Phase1Seconds, Phase2Seconds: stats.Phase2Seconds, Steps: Steps(stats.Steps)}
	if goal.HasDelays() {
		s.Cost, s.TotalTime = math.NaN(), math.NaN()
		if r.HasPoint() {
			s.Cost, s.TotalTime = totals(r.Answer.Problem.Network, r.Point)
		}
	}
	for _, it := range r.History {
		s.History = append(s.History, iterationOf(it))
	}
	return s
}

func iterationOf(it progress.Iteration) Iteration {
	return Iteration{it.Number, Quality(it.Measures), it.PCGIterations}
}
