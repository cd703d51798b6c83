package simplex

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// An offer is a column that lowers the objective, by the last duals.
type offer struct {
	variable      int32 // or -1 if it is not taken in
	block, column int32
	gain, rank    float64 // the gain of a unit's move; the lowest rank is tried first
}

func (o *offer) before(p *offer) bool {
	if o.rank != p.rank {
		return o.rank < p.rank
	}
	return o.block < p.block || o.block == p.block && o.column < p.column
}

// An offerHeap has the best offer first. Most are never tried, so they are not sorted.
type offerHeap []offer

func (h offerHeap) arrange() {
	for i := len(h)/2 - 1; i >= 0; i-- {
		h.sink(i, h[i])
	}
}

// sink puts an offer at a place, or below it.
func (h offerHeap) sink(at int, o offer) {
	for child := 2*at + 1; child < len(h); at, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&o) {
			break
		}
		h[at] = h[child]
	}
	h[at] = o
}

// byRank yields the offers that a gate, if there is one, admits when their turn comes.
// It spoils the list.
func byRank(offers []offer, g *gate) iter.Seq[offer] {
	return func(yield func(offer) bool) {
		const popCost = 32 // in offers that could be looked at instead
		h, refused := offerHeap(offers), 0
		for h.arrange(); len(h) > 0; {
			best := h[0]
			h.sink(0, h[len(h)-1])
			if h = h[:len(h)-1]; g.admits(best) {
				if !yield(best) {
					return
				}
			} else if refused++; popCost*refused > len(h) { // a gate only ever narrows
				h, refused = slices.DeleteFunc(h, func(o offer) bool { return !g.admits(o) }), 0
				h.arrange()
			}
		}
	}
}

// shuffled is byRank in a random order.
func shuffled(offers []offer, g *gate, seed int) iter.Seq[offer] {
	return func(yield func(offer) bool) {
		for _, i := range rand.New(rand.NewPCG(uint64(seed), 0)).Perm(len(offers)) {
			if g.admits(offers[i]) && !yield(offers[i]) {
				return
			}
		}
	}
}
