package model

import (
	"cmp"
	"maps"
	"slices"

	"github.com/braid/braid/sparse"
)

// NewLP returns a program with no rows or columns.
func NewLP() *LP { return &LP{A: &sparse.CSC{Start: []int32{0}}} }

// A Cell is a place in a program's matrix.
type Cell struct{ Row, Column int32 }

// MatrixWith returns a new matrix: A, grown to the program's named rows and columns, with some
// cells set. A cell that is set to 0 has no entry.
func (lp *LP) MatrixWith(values map[Cell]float64) *sparse.CSC {
	cells := slices.SortedFunc(maps.Keys(values), func(a, b Cell) int {
		return cmp.Or(cmp.Compare(a.Column, b.Column), cmp.Compare(a.Row, b.Row))
	})
	most := len(lp.A.Index) + len(cells)
	a := &sparse.CSC{Rows: len(lp.RowNames), Cols: len(lp.ColNames), Index: make([]int32, 0, most), Value: make([]float64, 0, most)}
	a.Start = make([]int32, a.Cols+1)
	for j := range a.Cols {
		var rows []int32
		var old []float64
		if j < lp.A.Cols {
			rows, old = lp.A.Col(j)
		}
		for ; len(cells) > 0 && int(cells[0].Column) == j; cells = cells[1:] {
			before, replaces := slices.BinarySearch(rows, cells[0].Row)
			a.Index, a.Value = append(a.Index, rows[:before]...), append(a.Value, old[:before]...)
			if v := values[cells[0]]; v != 0 {
				a.Index, a.Value = append(a.Index, cells[0].Row), append(a.Value, v)
			}
			if replaces {
				before++
			}
			rows, old = rows[before:], old[before:]
		}
		a.Index, a.Value = append(a.Index, rows...), append(a.Value, old...)
		a.Start[j+1] = int32(len(a.Index))
	}
	return a
}
