package normal

import (
	"cmp"
	"math"

	"github.com/braid/braid/sparse"
)

// equilibrations is enough rounds of Ruiz's scaling to settle within a few percent.
const equilibrations = 8

// ColumnScale returns the column factors of Ruiz's scaling, under which the
// largest entry of each row and column is near 1.
func ColumnScale(a *sparse.CSC) []float64 {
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
			col[j] /= math.Sqrt(cmp.Or(top, 1))
		}
		for i, top := range rowTop {
			row[i] /= math.Sqrt(cmp.Or(top, 1))
		}
	}
	return col
}
