package normal

import (
	"context"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// entryBytes is the memory for an entry of AAᵀ, with its indices.
const entryBytes = 24

// factor is a sparse Cholesky factor of AΘAᵀ.
type factor struct {
	*sparse.Cholesky
	product *sparse.Normal
	entries int
}

// newFactor orders and analyses AAᵀ. It keeps a.
func newFactor(ctx context.Context, a *sparse.CSC, maxBytes int64) (*factor, error) {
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
	symbolic, err := sparse.AnalyzeContext(ctx, product.Form(make([]float64, a.Cols)))
	if err == nil {
		err = newton.Afford(symbolic.Bytes(), maxBytes)
	}
	if err != nil {
		return nil, err
	}
	return &factor{sparse.NewCholesky(symbolic), product, symbolic.Entries()}, nil
}

func (f *factor) update(ctx context.Context, theta []float64, runner sparse.Runner) error {
	return f.FactorContext(ctx, f.product.Form(theta), runner)
}

// residual sets dst = b − Ax.
func residual(dst []float64, a *sparse.CSC, b, x []float64) {
	a.MulVecTo(dst, x)
	kernels.Combine(dst, 1, b, -1, dst)
}
