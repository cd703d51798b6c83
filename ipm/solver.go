package ipm

import (
	"context"
	"errors"
	"math"

	"github.com/braid/braid/sparse"
)

// Solver holds the workspace of the interior-point loop. The zero value is ready
// to use, and reuse saves its allocations. Iterations allocate nothing.
type Solver struct {
	problem  Problem
	settings Settings
	*workspace
}

// Solve solves the problem and leaves the answer in point, whose vectors it
// resizes as needed. If ctx ends first, the status is Canceled, point is the best
// so far and the error is ctx's.
func (s *Solver) Solve(ctx context.Context, problem Problem, point *Point, settings Settings) (Result, error) {
	if err := problem.validate(); err != nil {
		return Result{}, err
	}
	s.problem, s.settings = problem, settings.withDefaults()
	if err := s.prepare(point); err != nil {
		return Result{}, err
	}
	status, err := s.run(ctx)
	if errors.Is(err, sparse.ErrNotFinite) { // the iterates have diverged
		err = nil
	} else if err != nil && ctx.Err() != nil {
		status = Canceled
	}
	if status != Optimal {
		s.restoreBest()
	}
	return Result{status, s.now}, err
}

func (s *Solver) run(ctx context.Context) (Status, error) {
	if !s.settings.Warm {
		if err := s.coldStart(ctx); err != nil {
			return Stalled, err
		}
	}
	for {
		s.measure()
		switch {
		case s.converged():
			return Optimal, s.centre(ctx)
		case s.stalled():
			return Stalled, nil
		case s.now.Iterations >= s.settings.MaxIterations:
			return IterationLimit, nil
		}
		if moved, err := s.iterate(ctx, s.predictCorrect); !moved {
			return Stalled, err
		}
	}
}

// iterate factors, finds a direction, improves it and steps along it. It leaves
// the point alone if the direction is not finite.
func (s *Solver) iterate(ctx context.Context, direct func(context.Context) error) (moved bool, err error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if err := s.factor(ctx); err != nil {
		return false, err
	}
	if err := direct(ctx); err != nil {
		return false, err
	}
	if err := s.recentre(ctx); err != nil {
		return false, err
	}
	if !finite(s.muAfter(s.step.lengths())) {
		return false, nil
	}
	s.advance()
	return true, nil
}

func (s *Solver) centre(ctx context.Context) error {
	for range s.settings.Centring {
		if moved, err := s.iterate(ctx, s.aimAtCentre); !moved {
			return err
		}
		s.measure()
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
