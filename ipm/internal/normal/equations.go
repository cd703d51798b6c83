package normal

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// entryBytes is the memory for an entry of AAᵀ, with its indices.
const entryBytes = 24

// equations is a Cholesky factor of the normal equations.
type equations struct {
	a        *sparse.CSC
	product  *sparse.Normal
	entries  int // of the product
	symbolic *sparse.Symbolic

	cholesky     *sparse.Cholesky
	theta, delta []float64

	damped, left, solved, direction, y []float64 // on the rows
	prices, flow, x                    []float64 // on the columns
}

// products returns the multiply-adds that form AΘAᵀ.
func products(a *sparse.CSC) (count float64) {
	for j := range a.Cols {
		length := float64(a.Start[j+1] - a.Start[j])
		count += length * length
	}
	return count
}

// analyseEquations forms and orders AAᵀ.
func analyseEquations(ctx context.Context, a *sparse.CSC, maxBytes int64) (*equations, error) {
	entries := min(products(a), float64(a.Rows)*float64(a.Rows))
	if err := newton.Afford(entryBytes*int(entries), maxBytes); err != nil {
		return nil, err
	}
	product, err := sparse.NewNormal(a)
	if err != nil {
		return nil, err
	}
	pattern := product.Form(make([]float64, a.Cols))
	symbolic, err := sparse.AnalyzeContext(ctx, pattern)
	return &equations{a: a, product: product, entries: len(pattern.Index), symbolic: symbolic}, err
}

func (f *equations) work() float64 { return factorWork(f.symbolic) + productWork*products(f.a) }

func (f *equations) bytes() int { return f.symbolic.Bytes() + entryBytes*f.entries }

// allocate makes room for the factor and its solves.
func (f *equations) allocate() {
	f.cholesky = sparse.NewCholesky(f.symbolic)
	vector.ResizeAll(f.a.Rows, &f.damped, &f.left, &f.solved, &f.direction, &f.y)
	vector.ResizeAll(f.a.Cols, &f.prices, &f.flow, &f.x)
}

func (f *equations) update(ctx context.Context, theta, delta []float64, runner sparse.Runner) error {
	if f.cholesky == nil {
		f.allocate()
	}
	m := f.product.Form(theta)
	for i, d := range delta {
		rows, values := m.Col(i)
		if p, found := slices.BinarySearch(rows, int32(i)); found {
			values[p] += regularisation*values[p] + d
		}
	}
	f.theta, f.delta = theta, delta
	return f.cholesky.FactorContext(ctx, m, runner)
}

// solve runs conjugate gradients on the true AΘAᵀ, with the factor as preconditioner.
// It takes each residual from Δx itself, not by recurrence, and keeps the iterate
// whose residual is least.
func (f *equations) solve(dx, dy, r []float64, accuracy newton.Accuracy) (refinements int) {
	copy(f.x, dx)
	clear(dy)
	clear(f.y)
	clear(f.direction)
	residual(f.left, f.a, r, f.x)
	least, previous := math.Inf(1), math.Inf(1)
	for step, lastGain := 0, 0; step < maxSteps && step-lastGain <= patience; step++ {
		f.cholesky.SolveTo(f.solved, f.left)
		energy := kernels.Dot(f.left, f.solved)
		kernels.Combine(f.direction, 1, f.solved, energy/previous, f.direction)
		previous = energy
		if !f.advance() {
			break
		}
		refinements = step
		residual(f.left, f.a, r, f.x)
		kernels.Mul(f.damped, f.delta, f.y)
		kernels.Combine(f.left, 1, f.left, -1, f.damped)
		if miss := largestShare(f.left, accuracy.Size); miss < least {
			if miss < least/2 {
				lastGain = step
			}
			least = miss
			copy(dx, f.x)
			copy(dy, f.y)
		}
		if least <= margin*accuracy.Relative {
			break
		}
	}
	return refinements
}

// advance moves x and y to the least error along the direction, if there is such a point.
func (f *equations) advance() bool {
	f.a.MulTransVecTo(f.prices, f.direction)
	kernels.Mul(f.flow, f.theta, f.prices)
	kernels.Mul(f.damped, f.delta, f.direction)
	length := kernels.Dot(f.left, f.direction) / (kernels.Dot(f.flow, f.prices) + kernels.Dot(f.damped, f.direction))
	if !(math.Abs(length) <= math.MaxFloat64) {
		return false
	}
	kernels.Combine(f.x, 1, f.x, length, f.flow)
	kernels.Combine(f.y, 1, f.y, length, f.direction)
	return true
}
