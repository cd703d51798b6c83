// Package normal solves Newton systems on any matrix by a Cholesky factor of AΘAᵀ.
package normal

import (
	"context"
	"math"
	"time"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// System is an ipm.System. Its factor is regularised and leaves out dense columns,
// so it serves as the preconditioner of conjugate gradients on the true AΘAᵀ. Most
// solves take one step.
type System struct {
	a      *sparse.CSC
	factor *factor
	dense  *denseColumns
	runner sparse.Runner
	stats  newton.Stats

	theta   []float64
	weights []float64 // Θ and then the shifts of the diagonal

	delta, damped, left, solved, direction, y []float64 // on the rows
	prices, flow, x                           []float64 // on the columns
}

// New orders and analyses AAᵀ. It keeps a.
func New(ctx context.Context, a *sparse.CSC, maxBytes int64, runner sparse.Runner) (*System, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	dense, rest := splitDense(a)
	factor, err := newFactor(ctx, rest, maxBytes)
	if err != nil {
		return nil, err
	}
	s := &System{a: a, factor: factor, dense: dense, runner: runner, weights: make([]float64, rest.Cols)}
	vector.ResizeAll(a.Rows, &s.delta, &s.damped, &s.left, &s.solved, &s.direction, &s.y)
	vector.ResizeAll(a.Cols, &s.prices, &s.flow, &s.x)
	return s, nil
}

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
	s.theta = theta
	shift := s.weights[copy(s.weights, theta):]
	clear(s.delta)
	copy(s.delta, delta)
	copy(shift, s.delta)
	raise := func(j int, share float64) {
		rows, values := s.a.Col(j)
		for p, i := range rows {
			shift[i] += share * theta[j] * values[p] * values[p]
		}
	}
	for j := range theta {
		raise(j, regularisation)
	}
	for _, j := range s.dense.cols {
		raise(int(j), denseRegularisation)
	}
	if err := s.factor.update(ctx, s.weights, s.runner); err != nil {
		return err
	}
	s.dense.update(s.factor, theta)
	return nil
}

// Solve is as in ipm.System. It takes each residual from Δx itself, not by recurrence,
// and keeps the iterate whose residual is least.
func (s *System) Solve(dx, dy, r []float64, accuracy newton.Accuracy) {
	defer newton.Since(time.Now(), &s.stats.Solve)
	copy(s.x, dx)
	clear(dy)
	clear(s.y)
	clear(s.direction)
	s.Residual(s.left, r, s.x)
	least, previous := math.Inf(1), math.Inf(1)
	for step, lastGain := 0, 0; step < maxSteps && step-lastGain <= patience; step++ {
		s.factor.SolveTo(s.solved, s.left)
		s.dense.correct(s.solved, s.left)
		energy := kernels.Dot(s.left, s.solved)
		kernels.Combine(s.direction, 1, s.solved, energy/previous, s.direction)
		previous = energy
		if !s.advance() {
			return
		}
		s.stats.PCGSteps += min(step, 1)
		s.Residual(s.left, r, s.x)
		kernels.Mul(s.damped, s.delta, s.y)
		kernels.Combine(s.left, 1, s.left, -1, s.damped)
		if miss := largestShare(s.left, accuracy.Size); miss < least {
			if miss < least/2 {
				lastGain = step
			}
			least = miss
			copy(dx, s.x)
			copy(dy, s.y)
		}
		if least <= margin*accuracy.Relative {
			return
		}
	}
}

// advance moves x and y to the least error along the direction, if there is such a point.
func (s *System) advance() bool {
	s.a.MulTransVecTo(s.prices, s.direction)
	kernels.Mul(s.flow, s.theta, s.prices)
	kernels.Mul(s.damped, s.delta, s.direction)
	length := kernels.Dot(s.left, s.direction) / (kernels.Dot(s.flow, s.prices) + kernels.Dot(s.damped, s.direction))
	if !(math.Abs(length) <= math.MaxFloat64) {
		return false
	}
	kernels.Combine(s.x, 1, s.x, length, s.flow)
	kernels.Combine(s.y, 1, s.y, length, s.direction)
	return true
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
