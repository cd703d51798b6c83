package sparse

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/triangle"
	"github.com/braid/braid/sparse/internal/index"
	"github.com/braid/braid/sparse/internal/order"
	"github.com/braid/braid/sparse/internal/scratch"
)

// pattern is the strictly lower triangle of a Cholesky factor.
type pattern struct {
	triangle.Pattern
	parent []int32 // the elimination tree
}

// newPattern eliminates g's nodes in the order of their numbers.
func newPattern(g order.Graph) (pattern, error) {
	n, s := int32(g.Nodes()), scratch.Open()
	defer s.Close()
	tree := g.Tree(s, index.Identity(int(n)))
	post := tree.Postorder(s)
	count := g.Counts(s, post)
	p := pattern{triangle.Pattern{Start: make([]int32, n+1)}, slices.Clone(tree.Parent)}
	for j, step := range post.Rank {
		if count[step] >= math.MaxInt32/3-p.Start[j] { // Updates holds up to three numbers an entry
			return pattern{}, ErrTooLarge
		}
		p.Start[j+1] = p.Start[j] + count[step]
	}
	p.Row = make([]int32, p.Start[n])
	p.listRows(s, g)
	return p, nil
}

// A run is adjacent columns, each of which has the rows of the one before but the first.
type run struct {
	parent int32 // the first column of the next run up the tree, or its own at a root
	next   int32 // where its first column's next row goes
	last   int32 // the last row that this was given, which is at first its own number
}

// listRows fills in Row. Row i holds the tree paths from i's earlier neighbours up to i.
func (p *pattern) listRows(s *scratch.Stack, g order.Graph) {
	n := int32(p.Size())
	first, runs := scratch.Take[int32](s, int(n)), scratch.Take[run](s, int(n))
	for j := range n {
		if first[j] = j; j > 0 && p.parent[j-1] == j && len(p.Rows(j-1)) == len(p.Rows(j))+1 {
			first[j] = first[j-1]
		}
	}
	for j, parent := range p.parent {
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
