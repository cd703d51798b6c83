package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/supernodal"
)

var (
	// ErrPattern reports a matrix that is not stored like the one that was analysed.
	ErrPattern = errors.New("sparse: the pattern is not the one analysed")
	// ErrNotFinite reports NaN or an infinity, in a matrix or by overflow in its factor.
	ErrNotFinite = errors.New("sparse: a value is not finite")
)

// factor is what Cholesky and LDL share.
type factor struct {
	s        *Symbolic
	l        *supernodal.Factor
	replaced int
	valid    bool
}

func (f *factor) compute(ctx context.Context, a *CSC, runner Runner) error {
	n := len(f.l.Order)
	if a.Rows != n || a.Cols != n || len(a.Value) != len(a.Index) || !slices.Equal(a.Start, f.s.start) || !slices.Equal(a.Index, f.s.index) {
		return ErrPattern
	}
	f.valid, f.replaced = false, 0
	if math.IsNaN(kernels.MaxAbs(a.Value)) {
		p := slices.IndexFunc(a.Value, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
		next, _ := slices.BinarySearch(a.Start, int32(p+1))
		return fmt.Errorf("%w: entry (%d, %d) is %g", ErrNotFinite, a.Index[p], next-1, a.Value[p])
	}
	replaced, finite := f.l.Compute(ctx, a.Value, orSerial(runner))
	if err := ctx.Err(); err != nil {
		return err
	} else if !finite {
		return fmt.Errorf("%w: the factor overflows", ErrNotFinite)
	}
	f.valid, f.replaced = true, replaced
	return nil
}

// SolveTo sets dst to the solution of Ax = b. dst may be b.
func (f *factor) SolveTo(dst, b []float64) {
	if n := len(f.l.Order); len(dst) != n || len(b) != n {
		panic(mat.ErrShape)
	} else if !f.valid {
		fillNaN(dst)
		return
	}
	f.l.Solve(dst, b)
}

// SolveManyTo sets dst to the solution of AX = B. dst may be b, or empty. It solves
// for kernels.Lanes columns at a time, and allocates only the first time.
func (f *factor) SolveManyTo(dst, b *mat.Dense) {
	rows, cols := b.Dims()
	if rows != len(f.l.Order) {
		panic(mat.ErrShape)
	} else if dst.IsEmpty() && rows > 0 {
		dst.ReuseAs(rows, cols)
	}
	x, right := dst.RawMatrix(), b.RawMatrix()
	if x.Rows != rows || x.Cols != cols {
		panic(mat.ErrShape)
	}
	if !f.valid {
		for i := range rows {
			fillNaN(dst.RawRowView(i))
		}
		return
	}
	for j := 0; j < cols; j += kernels.Lanes {
		f.l.SolveLanes(x.Data[j:], x.Stride, right.Data[j:], right.Stride, min(kernels.Lanes, cols-j))
	}
}

// fillNaN makes sure that a solve without a factor is not taken for an answer.
func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}
