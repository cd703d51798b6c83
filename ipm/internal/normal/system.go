// Package normal solves Newton systems on any matrix, by a factor of the normal equations
// AΘAᵀ or of the augmented system.
package normal

import (
	"context"
	"math"
	"time"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// System is an ipm.System.
type System struct {
	a      *sparse.CSC
	factor factor
	runner sparse.Runner
	stats  newton.Stats
	delta  []float64
}

// New orders and analyses the system that takes less work. It keeps a.
func New(ctx context.Context, a *sparse.CSC, maxBytes int64, runner sparse.Runner) (*System, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	factor, err := newFactor(ctx, a, maxBytes)
	if err == nil {
		err = newton.Afford(factor.bytes(), maxBytes)
	}
	if err != nil {
		return nil, err
	}
	return &System{a: a, factor: factor, runner: runner, delta: make([]float64, a.Rows)}, nil
}

// Bytes returns the memory of the factor, which the first Factor allocates.
func (s *System) Bytes() int { return s.factor.bytes() }

// Stats returns the work done so far.
func (s *System) Stats() newton.Stats { return s.stats }

// Residual is as in ipm.System.
func (s *System) Residual(dst, b, x []float64) { residual(dst, s.a, b, x) }

// ReducedCost is as in ipm.System.
func (s *System) ReducedCost(dst, cost, y []float64) {
	s.a.MulTransVecTo(dst, y)
	kernels.Combine(dst, 1, cost, -1, dst)
}

// Factor prepares to solve with AΘAᵀ + Δ, for a diagonal Δ, which is 0 if nil.
func (s *System) Factor(ctx context.Context, theta, delta []float64) error {
	defer newton.Since(time.Now(), &s.stats.Factor)
	clear(s.delta)
	copy(s.delta, delta)
	return s.factor.update(ctx, theta, s.delta, s.runner)
}

// Solve is as in ipm.System.
func (s *System) Solve(dx, dy, r []float64, accuracy newton.Accuracy) {
	defer newton.Since(time.Now(), &s.stats.Solve)
	s.stats.PCGSteps += s.factor.solve(dx, dy, r, accuracy)
}

// largestShare returns the largest |r[i]|/size[i]. A nil size is all ones.
func largestShare(r, size []float64) (share float64) {
	if size == nil {
		return kernels.MaxAbs(r)
	}
	for i, v := range r {
		if v != 0 {
			share = max(share, math.Abs(v)/size[i])
		}
	}
	return share
}
