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

// newPattern eliminates g's nodes by rank.
func newPattern(g order.Graph, rank []int32) (pattern, error) {
	n, sequence := int32(g.Nodes()), index.Inverse(rank)
	p := pattern{parent: g.EliminationTree(sequence, rank)}
	// Row i holds the tree paths from i's earlier neighbours up to i.
	walk := func(visit func(i, j int32)) {
		seen := index.Filled(int(n), -1)
		for i := range n {
			for _, u := range g.Neighbours(sequence[i]) {
				for j := rank[u]; j < i && seen[j] != i; j = p.parent[j] {
					seen[j] = i
					visit(i, j)
				}
			}
		}
	}
	p.Start = make([]int32, n+1)
	walk(func(_, j int32) { p.Start[j+1]++ })
	for j := range n {
		if p.Start[j+1] >= math.MaxInt32/3-p.Start[j] { // Updates holds up to three numbers an entry
			return pattern{}, ErrTooLarge
		}
		p.Start[j+1] += p.Start[j]
	}
	p.Row = make([]int32, p.Start[n])
	next := slices.Clone(p.Start)
	walk(func(i, j int32) {
		p.Row[next[j]] = i
		next[j]++
	})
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
