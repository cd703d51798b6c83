package sparse

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/sparse/internal/product"
)

// MulVecTo sets dst = Ax. The two must not overlap.
func (a *CSR) MulVecTo(dst, x []float64) {
	if len(dst) != a.Rows || len(x) != a.Cols {
		panic(mat.ErrShape)
	}
	product.Rows(dst, a.Start, a.Index, a.Value, x)
}

// MulVecTo sets dst = Ax. The two must not overlap.
func (a *CSC) MulVecTo(dst, x []float64) {
	if len(dst) != a.Rows || len(x) != a.Cols {
		panic(mat.ErrShape)
	}
	clear(dst)
	for j, xj := range x {
		rows, values := a.Col(j)
		for p, i := range rows {
			dst[i] += values[p] * xj
		}
	}
}

// MulTransVecTo sets dst = Aᵀx. The two must not overlap.
func (a *CSR) MulTransVecTo(dst, x []float64) { a.Transpose().MulVecTo(dst, x) }

// MulTransVecTo sets dst = Aᵀx. The two must not overlap.
func (a *CSC) MulTransVecTo(dst, x []float64) { a.Transpose().MulVecTo(dst, x) }

// Mul returns AB. An entry that cancels to zero stays in the pattern.
func Mul(a, b *CSC) (*CSC, error) {
	if a.Cols != b.Rows {
		return nil, mat.ErrShape
	} else if err := cmp.Or(a.Validate(), b.Validate()); err != nil {
		return nil, err
	}
	c := &CSC{Rows: a.Rows, Cols: b.Cols, Start: make([]int32, b.Cols+1)}
	seen, sum := slices.Repeat([]int32{-1}, a.Rows), make([]float64, a.Rows)
	for j := range b.Cols {
		inner, factors := b.Col(j)
		for q, k := range inner {
			rows, values := a.Col(int(k))
			for p, i := range rows {
				if seen[i] != int32(j) {
					seen[i], sum[i] = int32(j), 0
					c.Index = append(c.Index, i)
				}
				sum[i] += values[p] * factors[q]
			}
		}
		if len(c.Index) > math.MaxInt32 {
			return nil, ErrTooLarge
		}
		rows := c.Index[c.Start[j]:]
		slices.Sort(rows)
		for _, i := range rows {
			c.Value = append(c.Value, sum[i])
		}
		c.Start[j+1] = int32(len(c.Index))
	}
	return c, nil
}

// Normal forms the matrix AΘAᵀ of the normal equations, for a diagonal Θ that
// changes while A does not.
type Normal struct {
	byCol   *CSC
	byRow   *CSR
	product *CSC
	sum     []float64
}

// NewNormal finds the pattern of AAᵀ. It keeps A, which must not change.
func NewNormal(a *CSC) (*Normal, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	byRow := a.ToCSR()
	pattern, err := Mul(a, byRow.Transpose())
	if err != nil {
		return nil, err
	}
	return &Normal{a, byRow, pattern, make([]float64, a.Rows)}, nil
}

// Form returns AΘAᵀ. Every call returns the same matrix, with new values.
func (n *Normal) Form(theta []float64) *CSC {
	for j := range n.product.Cols {
		inner, factors := n.byRow.Row(j)
		for q, k := range inner {
			rows, values := n.byCol.Col(int(k))
			f := factors[q] * theta[k]
			for p, i := range rows {
				n.sum[i] += values[p] * f
			}
		}
		rows, values := n.product.Col(j)
		for p, i := range rows {
			values[p], n.sum[i] = n.sum[i], 0
		}
	}
	return n.product
}
