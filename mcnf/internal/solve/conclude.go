package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// judge makes the values the solution, and measures them on the original problem.
func (r *run) judge(v *form.Values, kind form.Kind) check.Measures {
	r.result.Point = r.mapping.Lift(v, kind)
	measures := check.Optimality(r.model, r.result.Point, r.pool)
	r.result.Measures = measures
	return measures
}

// nameEnding gives a solve its status. It reports whether that settles it, and otherwise
// the caller is to supply the best point.
func (r *run) nameEnding(status ipm.Status, err error) (settled bool, _ error) {
	s := r.result
	switch {
	case s.Status != "":
		return true, nil
	case err != nil && r.ctx.Err() == nil:
		return true, err
	case r.fallBack():
		return true, nil
	case err != nil:
		s.Status, s.Message = nameStop(err)
	case status == ipm.IterationLimit:
		s.Status, s.Message = Limit, fmt.Sprintf("the limit of %d iterations was reached", r.settings.MaxIterations)
	default:
		s.Status, s.Message = Stalled, "the method can get no closer to the tolerance"
	}
	s.Message += ": this is the best point so far, not an optimum"
	return false, nil
}

// nameStop names the ending of a solve whose context ended with the error.
func nameStop(err error) (Status, string) {
	if errors.Is(err, context.DeadlineExceeded) {
		return Limit, "the time ran out"
	}
	return Interrupted, "the solve was interrupted"
}

// conclude gives a solve that has no proven answer its status and its best point.
func (r *run) conclude(status ipm.Status, err error) error {
	if settled, err := r.nameEnding(status, err); settled {
		return err
	}
	s := r.result
	defer r.enter("check", &r.stats.Steps.Check)()
	for i, y := range r.last.point.Y {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			r.last.point.Y[i] = 0
		}
	}
	kind := form.Rough
	if s.Status == Stalled && slices.ContainsFunc(s.History, func(it Iteration) bool { return it.Gap < 1e-4 }) {
		kind = form.Exact
	}
	r.judge(r.last.values(r.pool), kind)
	return nil
}
