package sparse

import (
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/internal/scratch"
)

// Triplets gathers the entries of a matrix in any order. Entries at the same
// place add up.
type Triplets struct {
	rows, cols int
	row, col   []int32
	value      []float64
	err        error
}

// NewTriplets returns an empty matrix of the given size.
func NewTriplets(rows, cols int) *Triplets {
	t := &Triplets{rows: rows, cols: cols}
	if rows < 0 || cols < 0 || max(rows, cols) >= math.MaxInt32 {
		t.err = fmt.Errorf("sparse: a matrix cannot be %d×%d", rows, cols)
	}
	return t
}

// Add adds v to the entry in row i and column j. A place outside the matrix is
// reported by ToCSR or ToCSC.
func (t *Triplets) Add(i, j int, v float64) {
	switch {
	case t.err != nil:
	case i < 0 || i >= t.rows || j < 0 || j >= t.cols:
		t.err = fmt.Errorf("sparse: entry (%d, %d) is outside the %d×%d matrix", i, j, t.rows, t.cols)
	case len(t.row) == math.MaxInt32:
		t.err = ErrTooLarge
	default:
		t.row, t.col, t.value = append(t.row, int32(i)), append(t.col, int32(j)), append(t.value, v)
	}
}

// ToCSC assembles the matrix by columns.
func (t *Triplets) ToCSC() (*CSC, error) {
	if t.err != nil {
		return nil, t.err
	}
	// Bucketing by row and then by column sorts each column.
	byRow := &CSR{t.rows, t.cols, scratch.Offsets(nil, t.rows, t.row), make([]int32, len(t.row)), make([]float64, len(t.row))}
	next := slices.Clone(byRow.Start)
	for p, i := range t.row {
		byRow.Index[next[i]], byRow.Value[next[i]] = t.col[p], t.value[p]
		next[i]++
	}
	a := byRow.ToCSC()
	var p, kept int32
	for j := range a.Cols {
		for first := kept; p < a.Start[j+1]; p++ {
			if kept > first && a.Index[kept-1] == a.Index[p] {
				a.Value[kept-1] += a.Value[p]
				continue
			}
			a.Index[kept], a.Value[kept] = a.Index[p], a.Value[p]
			kept++
		}
		a.Start[j+1] = kept
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
	return a, nil
}

// ToCSR assembles the matrix by rows.
func (t *Triplets) ToCSR() (*CSR, error) {
	transposed := Triplets{t.cols, t.rows, t.col, t.row, t.value, t.err}
	a, err := transposed.ToCSC()
	if err != nil {
		return nil, err
	}
	return a.Transpose(), nil
}
