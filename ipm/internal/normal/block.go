package normal

import (
	"context"
	"sync"

	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/schur"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// block is a schur.Block with any entries.
type block struct {
	shape                schur.Shape
	rows, cols, unlinked []int32
	a                    *sparse.CSC
	factor               *equations
	theta, x, y, r       []float64
	left, ownPrice       []float64
	busy                 sync.Mutex
}

func (b *block) analyse(a *sparse.CSC, maxBytes int64) (err error) {
	b.factor, err = analyseEquations(context.Background(), a, maxBytes)
	if err == nil {
		err = newton.Afford(b.factor.bytes(), maxBytes)
	}
	if err != nil {
		return err
	}
	b.a = a
	vector.ResizeAll(a.Cols, &b.theta, &b.x, &b.ownPrice)
	vector.ResizeAll(a.Rows, &b.y, &b.r, &b.left)
	b.shape.ApplyWork = schur.EntryWork * float64(2*b.factor.symbolic.Entries()+2*len(a.Index))
	b.shape.PanelWork = laplacian.Panel * b.shape.ApplyWork
	return nil
}

func (b *block) Shape() schur.Shape { return b.shape }

func (b *block) Residual(dst, sums, rhs, x []float64) {
	vector.Gather(b.x, x, b.cols)
	vector.Gather(b.r, rhs, b.rows)
	residual(b.y, b.a, b.r, b.x)
	vector.Scatter(dst, b.y, b.rows)
	copy(sums, b.x)
}

func (b *block) ReducedCost(dst, c, y, price []float64) {
	vector.Gather(b.y, y, b.rows)
	b.a.MulTransVecTo(b.x, b.y)
	kernels.Combine(b.x[:len(price)], 1, b.x, 1, price)
	for k, j := range b.cols {
		dst[j] = c[j] - b.x[k]
	}
}

func (b *block) Factor(theta []float64) []float64 {
	vector.Gather(b.theta, theta, b.cols)
	_ = b.factor.update(context.Background(), b.theta, nil, nil) // it fails only on a Θ that is not finite, whose direction the loop refuses
	return b.theta
}

// balance makes flow meet the right-hand sides r, and adds the duals to y.
func (b *block) balance(flow, y, r []float64) {
	residual(b.left, b.a, r, flow)
	b.factor.cholesky.SolveTo(b.left, b.left)
	b.a.MulTransVecTo(b.ownPrice, b.left)
	kernels.AddMul(flow, b.theta, b.ownPrice)
	kernels.Combine(y, 1, y, 1, b.left)
}

func (b *block) Project(dx, dy, sums, r, price []float64, first bool) {
	vector.Gather(b.x, dx, b.cols)
	vector.Gather(b.r, r, b.rows)
	clear(b.y)
	if !first {
		vector.Gather(b.y, dy, b.rows)
	}
	kernels.AddMul(b.x[:len(price)], b.theta, price)
	b.balance(b.x, b.y, b.r)
	vector.Scatter(dx, b.x, b.cols)
	vector.Scatter(dy, b.y, b.rows)
	copy(sums, b.x)
}

func (b *block) Polish(dx, dy, sums, r []float64) { b.Project(dx, dy, sums, r, nil, false) }

func (b *block) Apply(sums, price []float64) {
	clear(b.x)
	kernels.Mul(b.x[:len(price)], b.theta, price)
	b.Circulate(b.x)
	copy(sums, b.x)
}

func (b *block) Circulate(flow []float64) {
	clear(b.r)
	b.balance(flow, b.y, b.r)
}

func (b *block) Couple(dst []float64, p schur.Panel) {
	b.busy.Lock() // the factor has one work vector, and panels run side by side
	defer b.busy.Unlock()
	start := p.Start[p.First:min(p.First+laplacian.Panel+1, len(p.Start))]
	for k, end := range start[1:] {
		push := func(sign float64) {
			for e := start[k]; e < end; e++ {
				b.x[p.Slots[e]] += sign * p.Values[e] * b.theta[p.Slots[e]]
			}
		}
		clear(b.x)
		push(1)
		b.Circulate(b.x) // a column of KGᵀ
		push(-1)
		for i, slot := range p.Slots[start[0]:] {
			dst[i*laplacian.Panel+k] = -p.Values[int(start[0])+i] * b.x[slot]
		}
	}
}
