package ipm

import (
	"context"
	"math"
	"time"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

const (
	// refinements is the most times that a direct solve is repeated on its own
	// residual. One more than the first is usually all that rounding allows.
	refinements = 3
	// equilibrations is enough rounds of Ruiz's scaling to settle within a few percent.
	equilibrations = 8
	// entryBytes is the memory for an entry of AAᵀ or of its factor, with its indices.
	entryBytes = 24
)

// Cholesky is the System for a matrix with no special structure. It factors AΘAᵀ
// and drops rows that are dependent.
type Cholesky struct {
	a         *sparse.CSC
	normal    *sparse.Normal
	factor    *sparse.Cholesky
	runner    sparse.Runner
	solveWork float64

	theta      []float64
	rows, cols []float64 // work vectors
	stats      Stats
}

// NewCholesky orders and analyses AAᵀ. It keeps a, which must not change. Of the
// options it uses Runner and MaxBytes.
func NewCholesky(a *sparse.CSC, options Options) (*Cholesky, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	entries := 0
	for j := range a.Cols {
		count := int(a.Start[j+1] - a.Start[j])
		entries = min(entries+count*count, a.Rows*a.Rows)
	}
	if err := options.afford(entryBytes * entries); err != nil {
		return nil, err
	}
	normal, err := sparse.NewNormal(a)
	if err != nil {
		return nil, err
	}
	c := &Cholesky{a: a, normal: normal, runner: options.Runner, rows: make([]float64, a.Rows), cols: make([]float64, a.Cols)}
	symbolic, err := sparse.Analyze(normal.Form(c.cols))
	if err == nil {
		err = options.afford(entryBytes * symbolic.Entries())
	}
	if err != nil {
		return nil, err
	}
	c.factor, c.solveWork = sparse.NewCholesky(symbolic), float64(2*symbolic.Entries()+2*len(a.Index))
	return c, nil
}

// Stats returns the work done so far.
func (c *Cholesky) Stats() Stats { return c.stats }

// Dims implements System.
func (c *Cholesky) Dims() (rows, cols int) { return c.a.Dims() }

// Residual implements System.
func (c *Cholesky) Residual(dst, b, x []float64) {
	c.a.MulVecTo(dst, x)
	kernels.Combine(dst, 1, b, -1, dst)
}

// ReducedCost implements System.
func (c *Cholesky) ReducedCost(dst, cost, y []float64) {
	c.a.MulTransVecTo(dst, y)
	kernels.Combine(dst, 1, cost, -1, dst)
}

// Factor implements System.
func (c *Cholesky) Factor(_ context.Context, theta []float64) error {
	defer since(time.Now(), &c.stats.Factor)
	c.theta = theta
	return c.factor.Factor(c.normal.Form(theta), c.runner)
}

// Solve implements System.
func (c *Cholesky) Solve(_ context.Context, dx, dy, r []float64, _ Accuracy) error {
	defer since(time.Now(), &c.stats.Solve)
	clear(dy)
	last := math.Inf(1)
	for range refinements {
		c.Residual(c.rows, r, dx)
		size := kernels.MaxAbs(c.rows)
		if !(size < last) {
			break
		}
		last = size
		c.correct(dx, dy)
	}
	return nil
}

// correct removes the residual in c.rows.
func (c *Cholesky) correct(dx, dy []float64) {
	c.factor.SolveTo(c.rows, c.rows)
	c.a.MulTransVecTo(c.cols, c.rows)
	kernels.AddMul(dx, c.theta, c.cols)
	kernels.Combine(dy, 1, dy, 1, c.rows)
}

func (c *Cholesky) columnScale() []float64 { return equilibrate(c.a) }

// equilibrate returns the column factors of Ruiz's scaling, under which the
// largest entry of each row and column is near 1.
func equilibrate(a *sparse.CSC) []float64 {
	row, col, rowTop := make([]float64, a.Rows), make([]float64, a.Cols), make([]float64, a.Rows)
	for _, v := range [][]float64{row, col} {
		for i := range v {
			v[i] = 1
		}
	}
	for range equilibrations {
		clear(rowTop)
		for j := range col {
			var top float64
			rows, values := a.Col(j)
			for p, i := range rows {
				v := math.Abs(values[p]) * row[i] * col[j]
				top, rowTop[i] = max(top, v), max(rowTop[i], v)
			}
			col[j] /= math.Sqrt(positive(top))
		}
		for i, top := range rowTop {
			row[i] /= math.Sqrt(positive(top))
		}
	}
	return col
}
