package sparse

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/sparse/internal/index"
)

// MulVecTo sets dst = Ax. The two must not overlap.
func (a *CSR) MulVecTo(dst, x []float64) {
	if len(dst) != a.Rows || len(x) != a.Cols {
		panic(mat.ErrShape)
	}
	if len(a.Index) >= longRow*len(dst) {
		mulLongRows(dst, a.Start, a.Index, a.Value, x)
		return
	}
	index, ends := a.Index, a.Start[1:][:len(dst)]
	value := a.Value[:len(index)]
	p := uint(a.Start[0])
	for i, e := range ends {
		end := min(uint(e), uint(len(index)))
		var sum float64
		for ; p+4 <= end; p += 4 { // in fours, so that fewer additions wait for the one before
			j, v := (*[4]int32)(index[p:p+4:p+4]), (*[4]float64)(value[p:p+4:p+4])
			sum += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
		}
		for ; p < end; p++ {
			sum += value[p] * x[index[p]]
		}
		dst[i] = sum
	}
}

// longRow is the mean length of a row from which mulLongRows is the faster.
const longRow = 32

func mulLongRows(dst []float64, start, index []int32, value, x []float64) {
	for i := range dst {
		j, v := index[start[i]:start[i+1]], value[start[i]:start[i+1]]
		var s, t float64
		for ; len(j) > 16 && len(v) > 16; j, v = j[16:], v[16:] {
			s += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
			t += (v[4]*x[j[4]] + v[5]*x[j[5]]) + (v[6]*x[j[6]] + v[7]*x[j[7]])
			s += (v[8]*x[j[8]] + v[9]*x[j[9]]) + (v[10]*x[j[10]] + v[11]*x[j[11]])
			t += (v[12]*x[j[12]] + v[13]*x[j[13]]) + (v[14]*x[j[14]] + v[15]*x[j[15]])
		}
		for ; len(j) > 4 && len(v) > 4; j, v = j[4:], v[4:] {
			s += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
		}
		for p, k := range j {
			t += v[p] * x[k]
		}
		dst[i] = s + t
	}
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
	seen, sum := index.Filled(a.Rows, -1), make([]float64, a.Rows)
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
	product, err := Mul(a, byRow.Transpose())
	if err != nil {
		return nil, err
	}
	return &Normal{a, byRow, product, make([]float64, a.Rows)}, nil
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
