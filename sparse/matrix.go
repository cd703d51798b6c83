package sparse

import (
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"gonum.org/v1/gonum/mat"
)

// ErrTooLarge reports a matrix or factor whose entries a 32-bit index cannot count.
var ErrTooLarge = errors.New("sparse: more than 2^31-1 entries")

// CSR is a matrix stored by rows. Row i has the ascending, distinct columns
// Index[Start[i]:Start[i+1]], and their values at the same places in Value.
type CSR struct {
	Rows, Cols   int
	Start, Index []int32
	Value        []float64
}

// CSC is a matrix stored by columns. Column j has the ascending, distinct rows
// Index[Start[j]:Start[j+1]], and their values at the same places in Value.
type CSC struct {
	Rows, Cols   int
	Start, Index []int32
	Value        []float64
}

// Dims returns the numbers of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.Rows, a.Cols }

// Dims returns the numbers of rows and columns.
func (a *CSC) Dims() (rows, cols int) { return a.Rows, a.Cols }

// Row returns the columns and values of row i, which share the matrix's storage.
func (a *CSR) Row(i int) (cols []int32, values []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Index[lo:hi], a.Value[lo:hi]
}

// Col returns the rows and values of column j, which share the matrix's storage.
func (a *CSC) Col(j int) (rows []int32, values []float64) {
	lo, hi := a.Start[j], a.Start[j+1]
	return a.Index[lo:hi], a.Value[lo:hi]
}

// At returns the entry in row i and column j.
func (a *CSR) At(i, j int) float64 {
	if i < 0 || i >= a.Rows || j < 0 || j >= a.Cols {
		panic(mat.ErrIndexOutOfRange)
	}
	cols, values := a.Row(i)
	if p, found := slices.BinarySearch(cols, int32(j)); found {
		return values[p]
	}
	return 0
}

// At returns the entry in row i and column j.
func (a *CSC) At(i, j int) float64 { return a.Transpose().At(j, i) }

// Transpose returns Aᵀ, sharing A's storage.
func (a *CSR) Transpose() *CSC { return &CSC{a.Cols, a.Rows, a.Start, a.Index, a.Value} }

// Transpose returns Aᵀ, sharing A's storage.
func (a *CSC) Transpose() *CSR { return &CSR{a.Cols, a.Rows, a.Start, a.Index, a.Value} }

// T is Transpose for gonum's mat.Matrix.
func (a *CSR) T() mat.Matrix { return a.Transpose() }

// T is Transpose for gonum's mat.Matrix.
func (a *CSC) T() mat.Matrix { return a.Transpose() }

// ToCSC returns a copy of A stored by columns.
func (a *CSR) ToCSC() *CSC {
	used := a.Index[:a.Start[a.Rows]]
	b := &CSC{a.Rows, a.Cols, scratch.Offsets(nil, a.Cols, used), make([]int32, len(used)), make([]float64, len(used))}
	next := slices.Clone(b.Start)
	for i := range a.Rows {
		cols, values := a.Row(i)
		for p, j := range cols {
			b.Index[next[j]], b.Value[next[j]] = int32(i), values[p]
			next[j]++
		}
	}
	return b
}

// ToCSR returns a copy of A stored by rows.
func (a *CSC) ToCSR() *CSR { return a.Transpose().ToCSC().Transpose() }

// Columns returns a matrix of the listed columns of A. A negative number gives an
// empty column.
func (a *CSC) Columns(list []int32) *CSC {
	entries := 0
	for _, j := range list {
		if j >= 0 {
			entries += int(a.Start[j+1] - a.Start[j])
		}
	}
	b := &CSC{a.Rows, len(list), make([]int32, 1, len(list)+1), make([]int32, 0, entries), make([]float64, 0, entries)}
	for _, j := range list {
		if j >= 0 {
			rows, values := a.Col(int(j))
			b.Index, b.Value = append(b.Index, rows...), append(b.Value, values...)
		}
		b.Start = append(b.Start, int32(len(b.Index)))
	}
	return b
}

// Validate returns an error if A's fields break the rules of the type.
func (a *CSR) Validate() error {
	if a.Rows < 0 || a.Cols < 0 || len(a.Start) != a.Rows+1 || a.Start[0] != 0 || !slices.IsSorted(a.Start) ||
		int(a.Start[a.Rows]) != len(a.Index) || len(a.Value) != len(a.Index) {
		return errors.New("sparse: Start does not match the size, Index and Value")
	}
	for i := range a.Rows {
		last := int32(-1)
		for _, j := range a.Index[a.Start[i]:a.Start[i+1]] {
			if j <= last || int(j) >= a.Cols {
				return fmt.Errorf("sparse: index %d after Start[%d] is out of order or out of range", j, i)
			}
			last = j
		}
	}
	return nil
}

// Validate returns an error if A's fields break the rules of the type.
func (a *CSC) Validate() error { return a.Transpose().Validate() }
