// Package objective answers a problem in the user's terms by solves of plain problems:
// one for the least cost, and two or more for another goal.
package objective

import (
	"context"
	"fmt"
	"time"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/check/explain"
	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/sparse"
)

// A Method solves a plain network or a linear program.
type Method func(*model.Problem, solve.Settings) (*solve.Result, error)

// Request is a problem to answer.
type Request struct {
	Problem  *model.Problem
	Goal     goal.Goal // or "" for the least cost
	Settings solve.Settings
	From     *stored.Answer // an earlier answer, or nil
	FromGoal goal.Goal
}

// Outcome is a result with its proof. Its Stats and History are of all the stages.
type Outcome struct {
	solve.Result
	Answer stored.Answer
	Cost   float64 // of the flows, under a goal
}

type run struct {
	Request
	ctx     context.Context
	method  Method
	runner  sparse.Runner
	solves  int
	stats   solve.Stats
	history []solve.Iteration
}

// Answer answers a valid request.
func Answer(ctx context.Context, request Request, method Method) (*Outcome, error) {
	r := &run{Request: request, ctx: ctx, method: method, runner: sparse.NewRunner(request.Settings.Threads)}
	stages := r.leastCost
	if r.Goal != "" {
		stages = r.reachGoal
	}
	o, err := stages()
	if err != nil {
		return nil, err
	}
	// What the solves did not take went on restating the problem and checking the answer.
	seconds := time.Since(r.Settings.Began).Seconds()
	r.stats.Seconds, r.stats.Steps.Check = seconds, r.stats.Steps.Check+seconds-r.stats.Seconds
	o.Stats, o.History = r.stats, r.history
	o.Answer.Version, o.Answer.Point, o.Answer.Ray = stored.Version, o.Point, o.Ray
	return o, nil
}

func (r *run) logf(format string, args ...any) {
	if r.Settings.Log != nil {
		fmt.Fprintf(r.Settings.Log, format+"\n", args...)
	}
}

// cheapestBefore returns the earlier answer's flows with their prices under the costs.
func (r *run) cheapestBefore() *model.Point {
	switch {
	case r.From == nil:
		return nil
	case r.From.Cheapest != nil:
		return goal.Combine(r.From.Point, r.From.Cheapest)
	}
	return r.From.Point
}

func (r *run) leastCost() (*Outcome, error) {
	settings := r.Settings
	settings.From = r.cheapestBefore()
	result, err := r.solve(r.Problem, settings)
	if err != nil {
		return nil, err
	}
	return &Outcome{Result: *result, Answer: stored.Answer{Problem: *r.Problem}}, nil
}

// solvePlain runs the method on what is left of the iterations, and books its work.
func (r *run) solvePlain(p *model.Problem, settings solve.Settings) (*solve.Result, error) {
	if r.solves++; r.solves > 1 {
		settings.Began, settings.MaxIterations = time.Now(), max(1, r.Settings.MaxIterations-r.stats.Iterations)
	}
	result, err := r.method(p, settings)
	if err != nil {
		return nil, err
	}
	if result.Status == solve.Limit && result.Stats.Iterations >= settings.MaxIterations && r.solves > 1 {
		result.Message = fmt.Sprintf("the limit of %d iterations was reached: this is the best point so far, not an optimum", r.Settings.MaxIterations)
	}
	for _, it := range result.History {
		it.Number += r.stats.Iterations
		r.history = append(r.history, it)
	}
	r.stats = result.Stats.After(r.stats)
	return result, nil
}

// closer is how much a tolerance is tightened when an answer that met it on the plain
// network misses it in the user's terms, and attempts is how often that is tried.
const closer, attempts = 0.1, 3

// solve finds the least cost of any problem, and judges the answer on that problem.
func (r *run) solve(p *model.Problem, settings solve.Settings) (*solve.Result, error) {
	if p.Network == nil {
		return r.solvePlain(p, settings)
	}
	e, tolerance := plain.Expand(p.Network, r.Settings.Tolerance), settings.Tolerance
	if from := settings.From; from != nil && (e.Network != p.Network || goal.Unserved(from) > 0) {
		settings.From = e.Resume(from)
	}
	if e.Network == p.Network {
		return r.solvePlain(p, settings)
	}
	for attempt := 1; ; attempt++ {
		result, err := r.solvePlain(&model.Problem{Name: p.Name, Network: e.Network}, settings)
		if err != nil {
			return nil, err
		}
		if settings.Tolerance *= closer; r.restore(p, e, result, tolerance) {
			return result, nil
		} else if attempt == attempts {
			return stalled(result), nil
		}
	}
}

// restore puts a result into the user's terms, and reports whether it holds there.
func (r *run) restore(p *model.Problem, e *plain.Expansion, result *solve.Result, tolerance float64) bool {
	result.Point = e.Restore(result.Point, result.Status == solve.Infeasible)
	switch result.Status {
	case solve.Infeasible:
		shortfall, err := check.Infeasibility(p, result.Point, tolerance, r.runner)
		if err == nil {
			result.Message = explain.Infeasible(p, result.Point, shortfall, tolerance, r.runner)
		}
		return err == nil
	case solve.Unbounded:
		result.Ray = e.RestoreRay(result.Ray)
		result.Message = explain.Unbounded(p, result.Ray)
		return check.Unboundedness(p, result.Point, result.Ray, tolerance, r.runner) == nil
	}
	result.Measures = check.Optimality(p, result.Point, r.runner)
	return result.Status != solve.Optimal || result.Measures.Within(tolerance)
}

// stalled takes back a result's claim.
func stalled(result *solve.Result) *solve.Result {
	result.Status, result.Ray = solve.Stalled, nil
	result.Message = "the method can get no closer to the tolerance: this is the best point so far, not an optimum"
	return result
}
