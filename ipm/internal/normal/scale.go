package normal

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

// RuizScale returns the column factors of Ruiz's scaling, under which the
// largest entry of each row and column is near 1.
func RuizScale(a *sparse.CSC) []float64 {
	row, col := slices.Repeat([]float64{1}, a.Rows), slices.Repeat([]float64{1}, a.Cols)
	rowTop := make([]float64, a.Rows)
	for range ruizRounds {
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

// GeometricScale returns factors for the rows and columns under which the entries of
// each have a geometric mean near 1. Unlike RuizScale's,
// they lead to much the same matrix whatever units it came in.
func GeometricScale(a *sparse.CSC) (row, col []float64) {
	logs, count := make([]float64, len(a.Value)), make([]float64, a.Rows)
	for p, v := range a.Value {
		if v != 0 {
			logs[p] = math.Log(math.Abs(v))
			count[a.Index[p]]++
		}
	}
	row, col = make([]float64, a.Rows), make([]float64, a.Cols)
	for range geometricRounds {
		clear(row)
		for j := range col {
			for p := a.Start[j]; p < a.Start[j+1]; p++ {
				if i := a.Index[p]; a.Value[p] != 0 {
					row[i] -= (logs[p] + col[j]) / count[i]
				}
			}
		}
		for j := range col {
			var sum, entries float64
			for p := a.Start[j]; p < a.Start[j+1]; p++ {
				if a.Value[p] != 0 {
					sum = sum + logs[p] + row[a.Index[p]]
					entries++
				}
			}
			col[j] = -sum / max(entries, 1)
		}
	}
	for _, factors := range [][]float64{row, col} {
		for i, v := range factors {
			factors[i] = math.Exp(v)
		}
	}
	return row, col
}
