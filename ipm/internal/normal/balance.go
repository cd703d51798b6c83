package normal

import (
	"math"

	"github.com/braid/braid/sparse"
)

// balancings is enough rounds of geometric scaling to undo most of a poor choice of units.
const balancings = 10

// Balance returns factors for the rows and columns under which the entries of
// each have a geometric mean near 1. Unlike ColumnScale's,
// they lead to much the same matrix whatever units it came in.
func Balance(a *sparse.CSC) (row, col []float64) {
	logs, count := make([]float64, len(a.Value)), make([]float64, a.Rows)
	for p, v := range a.Value {
		if v != 0 {
			logs[p] = math.Log(math.Abs(v))
			count[a.Index[p]]++
		}
	}
	row, col = make([]float64, a.Rows), make([]float64, a.Cols)
	for range balancings {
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
					sum, entries = sum+logs[p]+row[a.Index[p]], entries+1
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
