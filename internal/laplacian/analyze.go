package laplacian

import (
	"context"
	"math"

	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/order"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/internal/triangle"
)

// Order is sparse.OrderContext for sound edges, with the ranks on s.
func Order(ctx context.Context, s *scratch.Stack, nodes int, tail, head []int32, maxWork float64) (rank []int32) {
	g := order.NewGraph(s, nodes, tail, head)
	ordering := g.Order(ctx, s, order.ForLaplacian, maxWork)
	if ctx.Err() != nil || ordering.Nodes == nil {
		return nil
	}
	tree, _ := ordering.Tree(s, g)
	return tree.Rank
}

// Analyze is sparse.NewLaplacian for sound edges. The pattern and its factors take their arrays
// from memory. It returns nil if there are too many entries.
func Analyze(memory *scratch.Stack, nodes int, tail, head []int32) *Pattern {
	s := scratch.Open()
	defer s.Close()
	g := order.NewGraph(s, nodes, tail, head)
	tree := g.Tree(s, scratch.Identity(s, nodes))
	post, _ := tree.Postorder(s)
	count := g.Counts(s, post)
	p := triangle.Pattern{Start: scratch.Zeroed[int32](memory, nodes+1)}
	for j, step := range post.Rank {
		if count[step] >= math.MaxInt32/3-p.Start[j] { // a Schedule holds up to three numbers an entry
			return nil
		}
		p.Start[j+1] = p.Start[j] + count[step]
	}
	p.Row = scratch.Take[int32](memory, int(p.Start[nodes]))
	listRows(s, g, p, tree.Parent)
	return &Pattern{Pattern: p, parent: scratch.Clone(memory, tree.Parent), graph: shape.Graph{Tail: tail, Head: head}, memory: memory}
}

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
