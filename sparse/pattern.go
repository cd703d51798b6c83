package sparse

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/triangle"
	"github.com/braid/braid/sparse/internal/index"
	"github.com/braid/braid/sparse/internal/order"
)

// pattern is the strictly lower triangle of a Cholesky factor.
type pattern struct {
	triangle.Pattern
	parent []int32 // the elimination tree
}

// newPattern eliminates g's nodes in the order of their numbers.
func newPattern(g order.Graph) (pattern, error) {
	n := int32(g.Nodes())
	tree := g.Tree(index.Identity(int(n)))
	post := tree.Postorder()
	count := g.Counts(post)
	p := pattern{triangle.Pattern{Start: make([]int32, n+1)}, tree.Parent}
	for j, step := range post.Rank {
		if count[step] >= math.MaxInt32/3-p.Start[j] { // Updates holds up to three numbers an entry
			return pattern{}, ErrTooLarge
		}
		p.Start[j+1] = p.Start[j] + count[step]
	}
	p.Row = make([]int32, p.Start[n])
	next, seen := slices.Clone(p.Start), index.Filled(int(n), -1)
	for i := range n { // row i holds the tree paths from i's earlier neighbours up to i
		for _, j := range g.Neighbours(i) {
			for ; j < i && seen[j] != i; j = p.parent[j] {
				p.Row[next[j]], seen[j] = i, i
				next[j]++
			}
		}
	}
	return p, nil
}

// find returns the position of the entry that joins two different steps.
func (p *pattern) find(a, b int32) int32 {
	k, _ := slices.BinarySearch(p.Rows(min(a, b)), max(a, b))
	return p.Start[min(a, b)] + int32(k)
}

// work counts the multiply-adds of a factorisation.
func (p *pattern) work() (sum float64) {
	for j := range int32(p.Size()) {
		count := float64(len(p.Rows(j)))
		sum += count * (count + 1) / 2
	}
	return sum
}
