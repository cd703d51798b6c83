// Package objective answers a problem under any objective, by solves for the least cost: one
// for that objective itself, and one or more for congestion or max-flow.
package objective

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/sparse"
)

// A Method finds the least cost.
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
	latest  *model.Point // of the last solve that had one
	stats   progress.Stats
	history []progress.Iteration
}

// Answer answers a valid request.
func Answer(ctx context.Context, request Request, method Method) (*Outcome, error) {
	runner := check.Hurried{Runner: sparse.NewRunner(request.Settings.Threads)}
	r := &run{Request: request, ctx: ctx, method: method, runner: runner.Until(ctx, solve.CheckGrace)}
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

// solve runs the method on what is left of the iterations, and books its work.
func (r *run) solve(p *model.Problem, settings solve.Settings) (*solve.Result, error) {
	r.solves++
	if r.solves > 1 {
		settings.Began, settings.MaxIterations = time.Now(), max(1, r.Settings.MaxIterations-r.stats.Iterations)
	}
	result, err := r.method(p, settings)
	if err != nil {
		return nil, err
	}
	if result.Status == solve.Limit && result.Stats.Iterations >= settings.MaxIterations && r.solves > 1 {
		_, point, _ := strings.Cut(result.Message, ": ")
		result.Message = fmt.Sprintf("the limit of %d iterations was reached: %s", r.Settings.MaxIterations, point)
	}
	for _, it := range result.History {
		it.Number += r.stats.Iterations
		r.history = append(r.history, it)
	}
	r.stats = result.Stats.After(r.stats)
	if result.HasPoint() {
		r.latest = result.Point
	}
	return result, nil
}

// stalled takes back a result's claim.
func stalled(result *solve.Result) *solve.Result {
	result.Status, result.Ray = solve.Stalled, nil
	result.Message = "the method can get no closer to the tolerance: this is the best point so far, not an optimum"
	return result
}
