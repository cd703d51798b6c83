package sparse

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/braid/braid/sparse/internal/supernodal"
)

// Regularization says how an LDL keeps its pivots away from zero. Its sizes are
// absolute, and each is taken with the row's sign.
type Regularization struct {
	Shift     float64 // is added to every diagonal entry, stored or not
	Threshold float64 // a pivot that is not above it is replaced; 0 means 1e-13
	Pivot     float64 // replaces it; 0 means 2e-7
}

// LDL is the supernodal factor LDLᵀ of a symmetric quasi-definite matrix: one with
// a positive and a negative definite block on its diagonal, such as a regularised
// KKT matrix. Any order of pivots serves for it (Vanderbei, 1995), and their signs
// are known beforehand.
//
// The factor is that of the regularised matrix, so refine a solution against your own.
type LDL struct{ factor }

// NewLDL allocates a factor for matrices with the analysed pattern. signs has 1 for
// each row of the positive block, and −1 for each of the negative.
func NewLDL(s *Symbolic, signs []int8, r Regularization) (*LDL, error) {
	if len(signs) != len(s.layout.Order) {
		return nil, fmt.Errorf("sparse: there are %d signs for %d rows", len(signs), len(s.layout.Order))
	} else if !(min(r.Shift, r.Threshold, r.Pivot) >= 0) || math.IsInf(max(r.Shift, r.Threshold, r.Pivot), 1) {
		return nil, fmt.Errorf("sparse: the regularisation %+v is negative or not finite", r)
	}
	rule := supernodal.Rule{Signs: make([]float64, len(signs)), Shift: r.Shift, Absolute: cmp.Or(r.Threshold, defaultThreshold), Spare: cmp.Or(r.Pivot, defaultPivot)}
	for step, i := range s.layout.Order {
		if signs[i] != 1 && signs[i] != -1 {
			return nil, fmt.Errorf("sparse: the sign of row %d is %d, not 1 or -1", i, signs[i])
		}
		rule.Signs[step] = float64(signs[i])
	}
	return &LDL{factor{s: s, l: supernodal.NewFactor(s.layout, rule)}}, nil
}

// Factor factors a as Cholesky.Factor does, and fails with ErrPattern or ErrNotFinite
// likewise. Diagonal entries may be absent.
func (f *LDL) Factor(a *CSC, runner Runner) error {
	return f.compute(context.Background(), a, runner)
}

// FactorContext is Factor, but stops with the context's error once that ends.
func (f *LDL) FactorContext(ctx context.Context, a *CSC, runner Runner) error {
	return f.compute(ctx, a, runner)
}

// Replaced returns the number of pivots that the last Factor replaced.
func (f *LDL) Replaced() int { return f.replaced }
