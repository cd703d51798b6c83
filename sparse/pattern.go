package sparse

import (
	"math"
	"slices"

	"github.com/braid/braid/kernels"
)

// pattern is the strictly lower triangle of a Cholesky factor.
type pattern struct {
	kernels.Elimination
	parent []int32 // the elimination tree
}

// newPattern eliminates g's nodes by rank.
func newPattern(g graph, rank []int32) (pattern, error) {
	n, order := int32(g.nodes()), inverse(rank)
	p := pattern{parent: g.eliminationTree(order, rank)}
	// Row i holds the tree paths from i's earlier neighbours up to i.
	walk := func(visit func(i, j int32)) {
		seen := filled(int(n), -1)
		for i := range n {
			for _, u := range g.neighbours(order[i]) {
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

func (p *pattern) size() int            { return len(p.parent) }
func (p *pattern) rows(j int32) []int32 { return p.Row[p.Start[j]:p.Start[j+1]] }

// find returns the position of the entry that joins two different steps.
func (p *pattern) find(a, b int32) int32 {
	k, _ := slices.BinarySearch(p.rows(min(a, b)), max(a, b))
	return p.Start[min(a, b)] + int32(k)
}

// work counts the multiply-adds of a factorisation.
func (p *pattern) work() (sum float64) {
	for j := range int32(p.size()) {
		count := float64(len(p.rows(j)))
		sum += count * (count + 1) / 2
	}
	return sum
}

// run returns how many columns from first on, and before end, share their rows.
func (p *pattern) run(first, end int32) int32 {
	j := first + 1
	for j < end && p.parent[j-1] == j && len(p.rows(j-1)) == len(p.rows(j))+1 {
		j++
	}
	return j - first
}

// denseEntries is the size from which a run of columns is solved faster as dense.
const denseEntries = 96

// findSupernodes lists those runs, and returns the length of the longest column.
func (p *pattern) findSupernodes() (longest int) {
	for first, end, n := int32(0), int32(0), int32(p.size()); first < n; first = end {
		end, longest = first+p.run(first, n), max(longest, len(p.rows(first)))
		if end > first+1 && p.Start[first] >= kernels.Lanes && p.Start[end]-p.Start[first] >= denseEntries {
			p.Supernodes = append(p.Supernodes, [2]int32{first, end})
		}
	}
	return longest
}

// schedule lists the updates that the columns before end make. It leaves out
// those with fewer than least rows after the target's own.
func (p *pattern) schedule(end, least int32) {
	each := func(visit func(target, first, count, below int32)) {
		for first, count := int32(0), int32(0); first < end; first += count {
			count = p.run(first, end)
			rows := p.rows(first)
			for k := range int32(len(rows)) - least {
				visit(rows[k], first, min(k+1, count), int32(len(rows))-k-1)
			}
		}
	}
	p.UpdateStart = make([]int32, p.size()+1)
	each(func(target, _, _, _ int32) { p.UpdateStart[target+1] += 3 })
	for j := range p.size() {
		p.UpdateStart[j+1] += p.UpdateStart[j]
	}
	p.Updates = make([]int32, p.UpdateStart[p.size()])
	next := slices.Clone(p.UpdateStart)
	each(func(target, first, count, below int32) {
		u := p.Updates[next[target]:]
		u[0], u[1], u[2] = first, count, below
		next[target] += 3
	})
}
