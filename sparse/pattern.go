package sparse

import (
	"github.com/braid/braid/internal/triangle"
	"github.com/braid/braid/sparse/internal/order"
	"github.com/braid/braid/sparse/internal/scratch"
)

// A run is a supernode while its rows are being listed. Only its first column is filled
// in, and the others copy from that.
type run struct {
	parent int32 // the first column of the next run up the tree, or its own at a root
	next   int32 // where its first column's next row goes
	last   int32 // the last row that this was given, which is at first its own number
}

// listRows fills in p.Row. Row i of the factor holds the tree paths from i's earlier neighbours up to i.
func listRows(s *scratch.Stack, g order.Graph, p triangle.Pattern, parents []int32) {
	n := int32(p.Size())
	first, runs := scratch.Take[int32](s, int(n)), scratch.Take[run](s, int(n))
	for j := range n {
		first[j] = j
		if j > 0 && parents[j-1] == j && len(p.Rows(j-1)) == len(p.Rows(j))+1 {
			first[j] = first[j-1]
		}
	}
	for j, parent := range parents {
		head := first[j]
		runs[head] = run{first[max(parent, head)], p.Start[head], head}
	}
	for i := range n {
		for _, j := range g.Neighbours(i) {
			for r := &runs[first[j]]; r.last < i; r = &runs[r.parent] {
				p.Row[r.next], r.next, r.last = i, r.next+1, i
			}
		}
	}
	for j, head := range first {
		if int32(j) != head {
			copy(p.Rows(int32(j)), p.Rows(head)[int32(j)-head:])
		}
	}
}
