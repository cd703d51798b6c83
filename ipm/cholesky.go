package ipm

import (
	"context"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/normal"
	"github.com/braid/braid/sparse"
)

// Cholesky is the System for a matrix with no special structure. It factors AΘAᵀ, or the
// augmented system where that takes less work, as it does for a tall matrix or one with
// dense columns. It refines each solve on the true matrix. Rows may be
// dependent and badly scaled. Write a free variable as two columns, each the
// negative of the other in its entries and its cost: the Solver recognises them.
type Cholesky struct {
	a                  *sparse.CSC
	system             *normal.System
	rowScale, colScale []float64
	opposites          [][2]int32 // pairs of columns, each the negative of the other
	delta              []float64  // the dual regularisation, only while the Solver calls Factor
}

// NewCholesky orders and analyses the system. It keeps a, which must not change. Of the
// options it uses Runner and MaxBytes.
func NewCholesky(a *sparse.CSC, options Options) (*Cholesky, error) {
	return NewCholeskyContext(context.Background(), a, options)
}

// NewCholeskyContext is NewCholesky, but stops with the context's error once that ends.
func NewCholeskyContext(ctx context.Context, a *sparse.CSC, options Options) (*Cholesky, error) {
	system, err := normal.New(ctx, a, options.MaxBytes, options.Runner)
	if err != nil {
		return nil, err
	}
	c := &Cholesky{a: a, system: system, opposites: normal.Opposites(a)}
	c.rowScale, c.colScale = normal.GeometricScale(a)
	return c, nil
}

// Bytes returns the memory of the factor, most of which the first Factor allocates.
func (c *Cholesky) Bytes() int { return c.system.Bytes() }

// Stats returns the work done so far.
func (c *Cholesky) Stats() Stats { return Stats(c.system.Stats()) }

// Dims implements System.
func (c *Cholesky) Dims() (rows, cols int) { return c.a.Dims() }

// Residual implements System.
func (c *Cholesky) Residual(dst, b, x []float64) { c.system.Residual(dst, b, x) }

// ReducedCost implements System.
func (c *Cholesky) ReducedCost(dst, cost, y []float64) {
	answerProbe(c, dst)
	c.system.ReducedCost(dst, cost, y)
}

// Factor implements System.
func (c *Cholesky) Factor(ctx context.Context, theta []float64) error {
	return c.system.Factor(ctx, theta, c.delta)
}

// Solve implements System.
func (c *Cholesky) Solve(_ context.Context, dx, dy, r []float64, accuracy Accuracy) error {
	c.system.Solve(dx, dy, r, newton.Accuracy(accuracy))
	return nil
}

func (c *Cholesky) traits() traits { return traits{general: c} }
