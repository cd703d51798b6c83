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
	problem   Problem
	settings  Settings
	resumable bool // the last result was Optimal
	*workspace
}

// Solve solves the problem and leaves the answer in point, whose vectors it
// resizes as needed. If ctx ends first, the status is Canceled, point is the best
// so far and the error is ctx's.
func (s *Solver) Solve(ctx context.Context, problem Problem, point *Point, settings Settings) (Result, error) {
	s.resumable = false
	if err := problem.validate(); err != nil {
		return Result{}, err
	}
	s.problem, s.settings = problem, settings.withDefaults()
	if err := s.prepare(point); err != nil {
		return Result{}, err
	}
	if !s.settings.Warm {
		if err := s.coldStart(ctx); err != nil {
			return s.conclude(ctx, Stalled, err)
		}
	}
	s.measure()
	return s.run(ctx, s.converged())
}

// Resume goes on from the point at which the last Solve or Resume returned Optimal, as
// if Settings.Accept had refused it. The problem and the point must be as they were left.
func (s *Solver) Resume(ctx context.Context) (Result, error) {
	if !s.resumable {
		return Result{}, errors.New("ipm: there is no optimal point to resume from")
	}
	return s.run(ctx, false)
}

// run iterates from a point that has been measured.
func (s *Solver) run(ctx context.Context, converged bool) (Result, error) {
	for !converged {
		if s.stalled() {
			bound := s.outgrownBound()
			if bound == 0 {
				return s.conclude(ctx, Stalled, nil)
			}
			if err := s.restart(ctx, bound); err != nil {
				return s.conclude(ctx, Stalled, err)
			}
			continue
		}
		if s.now.Iterations >= s.settings.MaxIterations {
			return s.conclude(ctx, IterationLimit, nil)
		}
		moved, err := s.iterate(ctx, s.predictCorrect)
		if !moved {
			return s.conclude(ctx, Stalled, err)
		}
		s.measure()
		converged = s.converged()
	}
	return s.conclude(ctx, Optimal, s.centre(ctx))
}

// conclude returns the result. Short of an optimum, it goes back to the best point.
func (s *Solver) conclude(ctx context.Context, status Status, err error) (Result, error) {
	if errors.Is(err, sparse.ErrNotFinite) { // the iterates have diverged
		err = nil
	} else if err != nil && ctx.Err() != nil {
		status = Canceled
	}
	s.resumable = status == Optimal
	if status != Optimal {
		s.restoreBest()
	}
	return Result{status, s.now}, err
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

// centre takes the pure centring steps that the settings ask for.
func (s *Solver) centre(ctx context.Context) error {
	for range s.settings.Centring {
		moved, err := s.iterate(ctx, s.aimAtCentre)
		if !moved {
			return err
		}
		s.measure()
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
