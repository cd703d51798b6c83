package newton

import "github.com/braid/braid/sparse"

// entries is a matrix for products: the first entry of every column, then every second
// entry, and so on. Cycles have a few entries each and no two alike, so a loop over each
// column would spend its time on mispredicted branches.
type entries struct {
	list []entry
	live []int32
}

type entry struct {
	row, column int32
	value       float64
}

func (e *entries) load(a *sparse.CSC) {
	e.list, e.live = e.list[:0], e.live[:0]
	for j := range int32(a.Cols) {
		e.live = append(e.live, j)
	}
	for depth := int32(0); len(e.live) > 0; depth++ {
		kept := e.live[:0]
		for _, j := range e.live {
			if p := a.Start[j] + depth; p < a.Start[j+1] {
				e.list, kept = append(e.list, entry{a.Index[p], j, a.Value[p]}), append(kept, j)
			}
		}
		e.live = kept
	}
}

// times sets dst = Ax.
func (e *entries) times(dst, x []float64) {
	clear(dst)
	for _, at := range e.list {
		dst[at.row] += at.value * x[at.column]
	}
}

// transposeTimes sets dst = Aᵀy.
func (e *entries) transposeTimes(dst, y []float64) {
	clear(dst)
	for _, at := range e.list {
		dst[at.column] += at.value * y[at.row]
	}
}
