package normal

import (
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

// denseColumns holds the columns D that would fill AΘAᵀ, and puts them back into a
// solve with M, the factor of the rest, by the formula of Sherman, Morrison and Woodbury:
//
//	(M + UUᵀ)⁻¹ = M⁻¹ − W(I + UᵀW)⁻¹Wᵀ,   U = D√Θ,  W = M⁻¹U.
type denseColumns struct {
	a       *sparse.CSC
	cols    []int32
	solved  [][]float64 // W
	small   sparse.DenseCholesky
	weights []float64
}

// splitDense returns a's dense columns, and a matrix in which they are empty. That
// has a further unit column for each row, so that no diagonal entry is missing.
func splitDense(a *sparse.CSC) (*denseColumns, *sparse.CSC) {
	length := func(j int32) int { return int(a.Start[j+1] - a.Start[j]) }
	d := &denseColumns{a: a}
	for j := range int32(a.Cols) {
		if length(j) >= leastDense && length(j)*a.Cols >= denseRatio*len(a.Index) {
			d.cols = append(d.cols, j)
		}
	}
	slices.SortStableFunc(d.cols, func(i, j int32) int { return length(j) - length(i) })
	if n := len(d.cols); n > mostDense || n > 0 && n*entriesPerDense > length(d.cols[n-1]) {
		d.cols = d.longest(length)
	}
	dense := make([]bool, a.Cols)
	for _, j := range d.cols {
		dense[j] = true
		d.solved = append(d.solved, make([]float64, a.Rows))
	}
	d.weights = make([]float64, len(d.cols))

	rest := &sparse.CSC{Rows: a.Rows, Cols: a.Cols + a.Rows, Start: []int32{0}}
	for j := range rest.Cols {
		if j >= a.Cols {
			rest.Index, rest.Value = append(rest.Index, int32(j-a.Cols)), append(rest.Value, 1)
		} else if rows, values := a.Col(j); !dense[j] {
			rest.Index, rest.Value = append(rest.Index, rows...), append(rest.Value, values...)
		}
		rest.Start = append(rest.Start, int32(len(rest.Index)))
	}
	return d, rest
}

// longest returns as many of the longest columns as the limits allow, such that each is
// at least twice as long as any that is left.
func (d *denseColumns) longest(length func(int32) int) []int32 {
	for n := min(len(d.cols)-1, mostDense); n > 0; n-- {
		if last := length(d.cols[n-1]); n*entriesPerDense <= last && last >= 2*length(d.cols[n]) {
			return d.cols[:n]
		}
	}
	return nil
}

func (d *denseColumns) update(m pcg.Preconditioner, theta []float64) {
	d.small.Reset(len(d.cols))
	for k, j := range d.cols {
		w, root := d.solved[k], math.Sqrt(theta[j])
		rows, values := d.a.Col(int(j))
		clear(w)
		for p, i := range rows {
			w[i] = root * values[p]
		}
		m.SolveTo(w, w)
		d.small.Add(k, k, 1)
		for l, other := range d.solved[:k+1] {
			var sum float64
			for p, i := range rows {
				sum += values[p] * other[i]
			}
			d.small.Add(k, l, root*sum)
		}
	}
	d.small.Factor(nil)
}

// correct turns dst from M⁻¹r into (M + UUᵀ)⁻¹r.
func (d *denseColumns) correct(dst, r []float64) {
	for k, w := range d.solved {
		d.weights[k] = kernels.Dot(w, r)
	}
	d.small.SolveTo(d.weights, d.weights)
	for k, w := range d.solved {
		kernels.Combine(dst, 1, dst, -d.weights[k], w)
	}
}
