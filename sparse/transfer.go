package sparse

import (
	"slices"

	"github.com/braid/braid/internal/triangle"
	"github.com/braid/braid/kernels"
)

// Transfer computes the dense matrix EᵀB⁻¹E, where B is one lane of a
// LaplacianFactor and E has a column for each of a few chosen edges: the edge's
// weight at its tail, and minus that at its head. It works on a copy of the
// part of the factor that those edges reach. The zero value is ready to use,
// and a Transfer allocates only to grow.
type Transfer struct {
	reach           triangle.Pattern
	entries, pivots []float64
	parent          []int32
	tail, head      []int32 // the chosen edges, in the copy's numbering
	weight          []float64

	local, path []int32
	marked      []bool
	panel       []float64
}

// Load chooses the edges, which must ascend by their lower end.
func (t *Transfer) Load(f *LaplacianFactor, lane int, tail, head []int32, weight []float64) {
	l, width := f.l, f.width
	t.climb(l.factor.parent, tail, head)
	t.local = resized(t.local, l.factor.Size())
	size := 0
	for k, j := range t.path {
		t.local[j] = int32(k)
		size += len(l.factor.Rows(j))
	}
	n := len(t.path)
	start, row, entries := resized(t.reach.Start, n+1), resized(t.reach.Row, size), resized(t.entries, size)
	t.parent, t.pivots = resized(t.parent, n), resized(t.pivots, n)
	kept := int32(0)
	for k, j := range t.path {
		start[k], t.pivots[k], t.parent[k] = kept, f.pivots[int(j)*width+lane], -1
		if l.factor.parent[j] >= 0 {
			t.parent[k] = t.local[l.factor.parent[j]]
		}
		column := f.entries[int(l.factor.Start[j])*width+lane:]
		for p, i := range l.factor.Rows(j) {
			v := column[p*width]
			row[kept], entries[kept] = t.local[i], v
			if v != 0 {
				kept++
			}
		}
	}
	start[n] = kept
	t.reach.Start, t.reach.Row, t.entries = start, row, entries
	t.tail, t.head, t.weight = t.tail[:0], t.head[:0], append(t.weight[:0], weight...)
	for e := range tail {
		t.tail, t.head = append(t.tail, t.local[tail[e]]), append(t.head, t.local[head[e]])
	}
	t.panel = resized(t.panel, n*kernels.Panel)
}

// Columns computes kernels.Panel columns from column first on, or as many as are
// left, and of them the rows from first on. It stores them in dst by rows, each
// kernels.Panel long.
func (t *Transfer) Columns(dst []float64, first int) {
	end := min(first+kernels.Panel, len(t.tail))
	t.climb(t.parent, t.tail[first:end], t.head[first:end])
	for _, j := range t.path {
		*(*[kernels.Panel]float64)(t.panel[int(j)*kernels.Panel:]) = [kernels.Panel]float64{}
	}
	for e := first; e < end; e++ {
		t.panel[int(t.tail[e])*kernels.Panel+e-first] += t.weight[e]
		t.panel[int(t.head[e])*kernels.Panel+e-first] -= t.weight[e]
	}
	kernels.SolvePanel(t.reach.Start, t.reach.Row, t.entries, t.pivots, t.panel, t.path)
	kernels.PanelDrops(dst, t.panel, t.tail[first:], t.head[first:], t.weight[first:])
}

// climb sets path to the edges' ends and their ancestors, ascending.
func (t *Transfer) climb(parent, tail, head []int32) {
	t.marked = resized(t.marked, len(parent))
	clear(t.marked)
	for e := range tail {
		t.marked[tail[e]], t.marked[head[e]] = true, true
	}
	t.path = t.path[:0]
	for j, p := range parent {
		if t.marked[j] {
			t.path = append(t.path, int32(j))
			if p >= 0 {
				t.marked[p] = true
			}
		}
	}
}

func resized[S ~[]E, E int32 | float64 | bool](s S, n int) S { return slices.Grow(s[:0], n)[:n] }
