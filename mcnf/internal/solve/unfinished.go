package solve

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

// A result with no verdict is held to the tolerance, but to no less than finest, which rounding
// may not allow. A method that stalls has done all it can, so its flows may miss by nearlyFeasible.
const finest = 1e-8

// giveUp ends a solve that has no verdict, with the best point of the methods that it tried.
// Result says what that point promises. An error is the context's.
func (j *judge) giveUp(tried []method, end ending, err error, maxIterations int) {
	defer j.timed()()
	status, cause := whyUnfinished(end, err, maxIterations)
	for i, m := range tried {
		if r := j.appraise(m.best(status), status); i == 0 || distance(r) < distance(j.result) {
			j.result = r
		}
	}
	j.result.Message = cause + ": " + j.result.Message
}

func whyUnfinished(end ending, err error, maxIterations int) (Status, string) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return Limit, "the time ran out"
	case err != nil:
		return Interrupted, "the solve was interrupted"
	case end == exhausted:
		return Limit, fmt.Sprintf("the limit of %d iterations was reached", maxIterations)
	}
	return Stalled, "the method can get no closer to the tolerance"
}

// appraise returns the result for a point that is no optimum, with a message that says what it is.
func (j *judge) appraise(p *model.Point, status Status) Result {
	tolerance, n := max(j.tolerance, finest), j.problem.Network
	allowed := tolerance
	if status == Stalled {
		allowed = max(tolerance, nearlyFeasible)
	}
	if n != nil && !j.meetsDemands(p, allowed) {
		return withoutPoint(p, status, "there is no point to give, as flows that meet the demands had not yet been found")
	}
	m := check.Optimality(j.problem, p, j.runner)
	feasible := m.PrimalResidual <= tolerance
	if math.IsNaN(m.Objective) || n == nil && !feasible && j.log.Iterations == 0 {
		return withoutPoint(p, status, "there is no point to give yet")
	}
	message := "this is the best point so far, not an optimum"
	if !feasible && n != nil {
		message += "; its flows meet the demands, but not every capacity or bound"
	} else if !feasible {
		message += "; it misses some rows, so there is no feasible point yet"
	}
	if !(m.DualResidual <= tolerance) { // the duals prove nothing
		m.DualObjective, m.Gap = math.NaN(), math.NaN()
	}
	return Result{Status: status, Message: message, Measures: m, Point: p}
}

func (j *judge) meetsDemands(p *model.Point, tolerance float64) bool {
	return check.Imbalance(j.problem.Network, p, j.runner) <= tolerance
}

// withoutPoint returns a result that keeps only the duals of a point.
func withoutPoint(p *model.Point, status Status, message string) Result {
	clear(p.Values)
	for k := range p.Aggregates {
		p.Aggregates[k].Flow, p.Aggregates[k].Unserved = model.Flow{}, nil
	}
	p.Level = 0
	return Result{Status: status, Message: message, Measures: NoMeasures, Point: p}
}

// distance says how far a result is from an optimum. With no bound, its gap counts as 1.
func distance(r Result) float64 {
	switch m := r.Measures; {
	case !r.HasPoint():
		return math.Inf(1)
	case math.IsNaN(m.Gap):
		return max(m.PrimalResidual, 1)
	default:
		return max(m.PrimalResidual, m.Gap)
	}
}
