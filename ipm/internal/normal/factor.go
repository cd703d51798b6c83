package normal

import (
	"context"
	"math"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A factor solves Newton systems. It is regularised, and its solves refine away the difference.
type factor interface {
	// work counts the multiply-adds of an iteration, and bytes the memory.
	work() float64
	bytes() int
	// update factors the system for Θ and Δ, which it keeps.
	update(ctx context.Context, theta, delta []float64, runner sparse.Runner) error
	// solve is ipm.System's Solve. It returns the number of steps after the first.
	solve(dx, dy, r []float64, accuracy newton.Accuracy) (refinements int)
}

// newFactor analyses the normal equations or the augmented system, whichever takes less work.
// It analyses the other too only where that costs little beside the work that it may save.
func newFactor(ctx context.Context, a *sparse.CSC, maxBytes int64) (factor, error) {
	if fillsNormal(a) {
		return analyseAugmented(ctx, a, math.Inf(1))
	}
	normal, err := analyseEquations(ctx, a, maxBytes)
	if err != nil || normal.work() < trialWork*float64(a.Rows+a.Cols+len(a.Index)) {
		return normal, err
	}
	budget := normal.work() / leastGain
	if other, err := analyseAugmented(ctx, a, budget); other != nil && err == nil && other.work() < budget {
		return other, nil
	}
	return normal, ctx.Err()
}

// fillsNormal reports whether AAᵀ is too dear even to form: the matrix has dense columns, or it
// is tall, so that AᵀA takes far fewer products.
func fillsNormal(a *sparse.CSC) bool {
	lengths, transposed := make([]float64, a.Rows), 0.0
	for _, i := range a.Index {
		lengths[i]++
	}
	for _, length := range lengths {
		transposed += length * length
	}
	count := products(a)
	return count > fewProducts && (count > denseLength*float64(len(a.Index)) || count > leastGain*transposed)
}

// factorWork counts the multiply-adds of a factorisation and of an iteration's solves.
func factorWork(s *sparse.Symbolic) float64 { return s.Work() + solveWork*float64(s.Entries()) }

// residual sets dst = b − Ax.
func residual(dst []float64, a *sparse.CSC, b, x []float64) {
	a.MulVecTo(dst, x)
	kernels.Combine(dst, 1, b, -1, dst)
}
