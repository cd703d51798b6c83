// Package normal solves Newton systems on any matrix by a Cholesky factor of AΘAᵀ.
package normal

import (
	"context"
	"math"
	"time"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

const (
	// refinements is the most times that a direct solve is repeated on its own
	// residual. One more than the first is usually all that rounding allows.
	refinements = 3
	// entryBytes is the memory for an entry of AAᵀ or of its factor, with its indices.
	entryBytes = 24
)

// System is an ipm.System.
type System struct {
	a         *sparse.CSC
	product   *sparse.Normal
	factor    *sparse.Cholesky
	runner    sparse.Runner
	solveWork float64

	theta      []float64
	rows, cols []float64 // work vectors
	stats      newton.Stats
}

// New orders and analyses AAᵀ. It keeps a.
func New(ctx context.Context, a *sparse.CSC, maxBytes int64, runner sparse.Runner) (*System, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	entries := 0
	for j := range a.Cols {
		count := int(a.Start[j+1] - a.Start[j])
		entries = min(entries+count*count, a.Rows*a.Rows)
	}
	if err := newton.Afford(entryBytes*entries, maxBytes); err != nil {
		return nil, err
	}
	product, err := sparse.NewNormal(a)
	if err != nil {
		return nil, err
	}
	c := &System{a: a, product: product, runner: runner, rows: make([]float64, a.Rows), cols: make([]float64, a.Cols)}
	symbolic, err := sparse.AnalyzeContext(ctx, product.Form(c.cols))
	if err == nil {
		err = newton.Afford(entryBytes*symbolic.Entries(), maxBytes)
	}
	if err != nil {
		return nil, err
	}
	c.factor, c.solveWork = sparse.NewCholesky(symbolic), float64(2*symbolic.Entries()+2*len(a.Index))
	return c, nil
}

// Stats returns the work done so far.
func (c *System) Stats() newton.Stats { return c.stats }

// Dims is as in ipm.System.
func (c *System) Dims() (rows, cols int) { return c.a.Dims() }

// Residual is as in ipm.System.
func (c *System) Residual(dst, b, x []float64) {
	c.a.MulVecTo(dst, x)
	kernels.Combine(dst, 1, b, -1, dst)
}

// ReducedCost is as in ipm.System.
func (c *System) ReducedCost(dst, cost, y []float64) {
	c.a.MulTransVecTo(dst, y)
	kernels.Combine(dst, 1, cost, -1, dst)
}

// Factor is as in ipm.System.
func (c *System) Factor(theta []float64) error {
	defer newton.Since(time.Now(), &c.stats.Factor)
	c.theta = theta
	return c.factor.Factor(c.product.Form(theta), c.runner)
}

// Solve is as in ipm.System.
func (c *System) Solve(dx, dy, r []float64) {
	defer newton.Since(time.Now(), &c.stats.Solve)
	clear(dy)
	last := math.Inf(1)
	for range refinements {
		c.Residual(c.rows, r, dx)
		size := kernels.MaxAbs(c.rows)
		if !(size < last) {
			break
		}
		last = size
		c.correct(dx, dy, c.rows)
	}
}

// correct removes the residual, which it overwrites.
func (c *System) correct(dx, dy, residual []float64) {
	c.factor.SolveTo(residual, residual)
	c.a.MulTransVecTo(c.cols, residual)
	kernels.AddMul(dx, c.theta, c.cols)
	kernels.Combine(dy, 1, dy, 1, residual)
}
