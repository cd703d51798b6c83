package laplacian

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/triangle"
)

// Transfer computes the dense matrix EᵀB⁻¹E, where B is one lane of a
// Factor and E has a column for each of a few chosen edges: the edge's
// weight at its tail, and minus that at its head. It works on the part of the factor
// that those edges reach, and the factor must not change meanwhile. The zero value is
// ready to use, and a Transfer allocates only to grow.
type Transfer struct {
	sums       []int32 // where each column's edges start
	tail, head []int32 // the chosen edges, in the numbering of parent
	weight     []float64
	parent     []int32 // the elimination tree
	last       []int32 // for each node, the last of the edges that reaches it, or -1

	relaxed *Relaxed // the factor itself, or nil if there is a copy
	reachCopy

	loaded, wanted []bool  // as in Relaxed.SolvePanel
	path           []int32 // the loaded nodes
	panel          []float64
}

// reachCopy is one lane of the columns that some edges reach, with no zeros.
type reachCopy struct {
	reach           triangle.Pattern
	entries, pivots []float64
	local, tree     []int32 // each node's number in the copy, and the copy's elimination tree
}

// LoadSums chooses the edges, and groups them: column k of the result is the sum of the
// columns of EᵀB⁻¹E from start[k] up to start[k+1]. The last of the ascending start is the
// number of edges. The work is least if the edges ascend by their lower end.
func (t *Transfer) LoadSums(f *Factor, lane int, tail, head []int32, weight []float64, start []int32) {
	t.sums, t.weight = append(t.sums[:0], start...), append(t.weight[:0], weight...)
	t.tail, t.head = append(t.tail[:0], tail...), append(t.head[:0], head...)
	t.parent, t.relaxed = f.pattern.parent, f.relaxed
	t.findLast()
	if t.relaxed == nil {
		t.copyReach(f, lane)
	}
	t.loaded, t.wanted = buffer.Zeroed(t.loaded, len(t.parent)), buffer.Resized(t.wanted, len(t.parent))
	t.panel = buffer.Zeroed(t.panel, (len(t.parent)+Lanes)*Panel)
}

func (t *Transfer) findLast() {
	t.last = buffer.Resized(t.last, len(t.parent))
	for j := range t.last {
		t.last[j] = -1
	}
	for e := range t.tail {
		t.last[t.tail[e]], t.last[t.head[e]] = int32(e), int32(e)
	}
	for j, p := range t.parent {
		if p >= 0 {
			t.last[p] = max(t.last[p], t.last[j])
		}
	}
}

// copyReach copies the columns that the edges reach, and renumbers all else to match.
func (t *Transfer) copyReach(f *Factor, lane int) {
	l, width := f.pattern, f.width
	t.local, t.path = buffer.Resized(t.local, len(t.parent)), t.path[:0]
	size := 0
	for j, last := range t.last {
		if last >= 0 {
			t.local[j], t.path = int32(len(t.path)), append(t.path, int32(j))
			size += len(l.Rows(int32(j)))
		}
	}
	n := len(t.path)
	start, row, entries := buffer.Resized(t.reach.Start, n+1), buffer.Resized(t.reach.Row, size), buffer.Resized(t.entries, size)
	t.tree, t.pivots = buffer.Resized(t.tree, n), buffer.Resized(t.pivots, n)
	kept := int32(0)
	for k, j := range t.path {
		start[k], t.pivots[k] = kept, f.pivots[int(j)*width+lane]
		t.tree[k], t.last[k] = -1, t.last[j]
		if t.parent[j] >= 0 {
			t.tree[k] = t.local[t.parent[j]]
		}
		column := f.entries[int(l.Start[j])*width+lane:]
		for p, i := range l.Rows(j) {
			v := column[p*width]
			row[kept], entries[kept] = t.local[i], v
			if v != 0 {
				kept++
			}
		}
	}
	start[n] = kept
	t.reach, t.entries = triangle.Pattern{Start: start, Row: row}, entries
	t.parent, t.last = t.tree, t.last[:n]
	for e := range t.tail {
		t.tail[e], t.head[e] = t.local[t.tail[e]], t.local[t.head[e]]
	}
}

// Columns computes Panel columns from column first on, or as many as are
// left, and of them the rows from that column's first edge on. It stores them in dst by
// rows, each Panel long.
func (t *Transfer) Columns(dst []float64, first int) {
	sums := t.sums[first:min(first+Panel+1, len(t.sums))]
	from := sums[0]
	t.path = t.path[:0]
	for k, end := range sums[1:] {
		for e := sums[k]; e < end; e++ {
			t.addBalance(t.tail[e], k, t.weight[e])
			t.addBalance(t.head[e], k, -t.weight[e])
		}
	}
	if t.relaxed != nil {
		for j, last := range t.last {
			t.wanted[j] = last >= from
		}
		t.relaxed.SolvePanel(t.panel, t.loaded, t.wanted)
	} else {
		t.solveCopy(from)
	}
	for _, j := range t.path {
		t.loaded[j] = false
	}
	kernel.Active.PanelDrops(dst, t.panel, t.tail[from:], t.head[from:], t.weight[from:])
}

// addBalance adds to a node's balance in a column, having put it and its ancestors on the path.
func (t *Transfer) addBalance(node int32, column int, amount float64) {
	for j := node; j >= 0 && !t.loaded[j]; j = t.parent[j] {
		t.loaded[j], t.path = true, append(t.path, j)
		*(*[Panel]float64)(t.panel[int(j)*Panel:]) = [Panel]float64{}
	}
	t.panel[int(node)*Panel+column] += amount
}

// solveCopy solves on the copy, for all the nodes that the edges from number from on reach.
func (t *Transfer) solveCopy(from int32) {
	if lowest := slices.IndexFunc(t.last, func(last int32) bool { return last >= from }); lowest >= 0 {
		t.addBalance(int32(lowest), 0, 0)
	}
	t.path = t.path[:0]
	for j, loaded := range t.loaded {
		if loaded {
			t.path = append(t.path, int32(j))
		}
	}
	kernel.Active.SolvePanel(t.reach.Start, t.reach.Row, t.entries, t.pivots, t.panel, t.path)
}
