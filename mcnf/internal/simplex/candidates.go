package simplex

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// A candidate is a column whose reduced cost, by the last duals, says that it should enter.
type candidate struct {
	variable      int32 // or -1 if the column is inactive
	block, column int32
	gain, rank    float64 // gain is the reduced cost's magnitude; the lowest rank is tried first
}

func (c *candidate) before(d *candidate) bool {
	if c.rank != d.rank {
		return c.rank < d.rank
	}
	return c.block < d.block || c.block == d.block && c.column < d.column
}

// A candidateHeap is a binary heap by rank. Most candidates are never tried, so they are not sorted.
type candidateHeap []candidate

func (h candidateHeap) heapify() {
	for i := len(h)/2 - 1; i >= 0; i-- {
		h.siftDown(i, h[i])
	}
}

// siftDown puts a candidate at a place, or below it.
func (h candidateHeap) siftDown(at int, c candidate) {
	for child := 2*at + 1; child < len(h); at, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&c) {
			break
		}
		h[at] = h[child]
	}
	h[at] = c
}

// byRank yields the candidates that the filter, if any, admits when their turn comes.
// It overwrites the list.
func byRank(candidates []candidate, filter *costFilter) iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		const popCost = 32 // a pop takes as long as filtering this many candidates
		h, refused := candidateHeap(candidates), 0
		h.heapify()
		for len(h) > 0 {
			best := h[0]
			h.siftDown(0, h[len(h)-1])
			h = h[:len(h)-1]
			if !filter.admits(best) {
				refused++
			} else if !yield(best) {
				return
			}
			if popCost*refused > len(h) { // a filter only ever narrows
				h = slices.DeleteFunc(h, func(c candidate) bool { return !filter.admits(c) })
				h.heapify()
				refused = 0
			}
		}
	}
}

// shuffled is byRank in a random order.
func shuffled(candidates []candidate, filter *costFilter, seed int) iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		for _, i := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(len(candidates)) {
			if filter.admits(candidates[i]) && !yield(candidates[i]) {
				return
			}
		}
	}
}
