package schur

import (
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// links carries values between the linking rows and the blocks' linked slots.
//
// Most slots have one entry, and most values come from another core's cache. So products
// with G are single loops over its entries: with no inner loop to mispredict, the processor
// overlaps the cache misses.
type links struct {
	bySlot *sparse.CSC // G, with a column for each linked slot of each family
	slot   []int32     // of each of its entries

	duals  []float64 // v, on the linking rows
	price  []float64 // Gᵀv, by slot
	shared [][2]int  // runs of the slots of families with several blocks

	total    []float64 // of the blocks' sums, by slot
	segments []segment
	bands    []band

	spreadShared, sumSegments func(struct{})
	collectBands              func(collection)
}

// A weighting says what stands for an entry g of G.
type weighting int

const (
	plain   weighting = iota // g
	squared                  // g²
	bounded                  // |g| times the 1-norm of its column: summed, a diagonal that dominates GGᵀ
	weightings
)

// A segment is a run of slots, and where each of its family's blocks sums them.
type segment struct {
	total []float64
	sums  [][]float64
}

// A band is the entries of G in a run of rows, by slot. So a row's sum has one order,
// however many bands there are.
type band struct {
	first, end int
	row, slot  []int32
	weights    [weightings][]float64
}

type collection struct {
	dst []float64
	by  weighting
}

// newLinks connects the blocks, among which a family's members are adjacent.
func newLinks(g *sparse.CSC, blocks []*block, runner sparse.Runner) *links {
	l := &links{bySlot: g, slot: make([]int32, len(g.Index)), price: make([]float64, g.Cols), total: make([]float64, g.Cols)}
	for len(blocks) > 0 {
		members := 1
		for members < len(blocks) && blocks[members].shape.FirstSlot == blocks[0].shape.FirstSlot && blocks[members].shape.Linked == blocks[0].shape.Linked {
			members++
		}
		l.addFamily(blocks[:members])
		blocks = blocks[members:]
	}
	l.cutBands(min(runner.Workers(), 1+len(g.Index)/linkBatch))
	l.spreadShared = inParallel(runner, len(l.shared), func(_, i int, _ struct{}) { l.setPrices(l.shared[i][0], l.shared[i][1]) })
	l.sumSegments = inParallel(runner, len(l.segments), func(_, i int, _ struct{}) { l.segments[i].sum() })
	l.collectBands = inParallel(runner, len(l.bands), func(_, i int, c collection) {
		b := &l.bands[i]
		clear(c.dst[b.first:b.end])
		addProducts(c.dst, b.row, b.weights[c.by], l.total, b.slot)
	})
	return l
}

// addFamily plans the work on the slots that some blocks share.
func (l *links) addFamily(members []*block) {
	first, linked := members[0].shape.FirstSlot, members[0].shape.Linked
	for _, b := range members {
		b.price = l.price[first : first+linked]
	}
	if b := members[0]; len(members) == 1 { // its sums are the total, and its own task sets its prices
		b.sums = l.total[first : first+linked]
		b.alone = true
		return
	}
	for lo := first; lo < first+linked; lo += linkBatch {
		l.shared = append(l.shared, [2]int{lo, min(lo+linkBatch, first+linked)})
	}
	for lo, size := 0, max(256, 4*linkBatch/len(members)); lo < linked; lo += size {
		s := segment{total: l.total[first+lo : first+min(lo+size, linked)]}
		for _, b := range members {
			s.sums = append(s.sums, b.sums[lo:])
		}
		l.segments = append(l.segments, s)
	}
}

// cutBands shares the rows among bands with about equally many entries.
func (l *links) cutBands(count int) {
	g := l.bySlot
	bandOf := make([]int, g.Rows) // first the number of entries in each row
	for _, i := range g.Index {
		bandOf[i]++
	}
	for first, end, done := 0, 0, 0; first < g.Rows; first = end {
		size := 0
		for goal := len(g.Index) * (len(l.bands) + 1) / count; end < g.Rows && (done+size < goal || bandOf[end] == 0 || end == first); end++ {
			size += bandOf[end]
			bandOf[end] = len(l.bands)
		}
		b := band{first: first, end: end, row: make([]int32, 0, size), slot: make([]int32, 0, size)}
		for by := range b.weights {
			b.weights[by] = make([]float64, 0, size)
		}
		l.bands = append(l.bands, b)
		done += size
	}
	for slot := range int32(g.Cols) {
		rows, values := g.Col(int(slot))
		var norm float64
		for _, v := range values {
			norm += math.Abs(v)
		}
		for q, v := range values {
			b := &l.bands[bandOf[rows[q]]]
			l.slot[int(g.Start[slot])+q] = slot
			b.row, b.slot = append(b.row, rows[q]), append(b.slot, slot)
			for by, weight := range [weightings]float64{plain: v, squared: v * v, bounded: math.Abs(v) * norm} {
				b.weights[by] = append(b.weights[by], weight)
			}
		}
	}
}

// spread sets the duals, which must not change until the blocks have had their prices.
func (l *links) spread(v []float64) {
	l.duals = v
	l.spreadShared(struct{}{})
}

// priceOf returns a block's prices, in the block's own task.
func (l *links) priceOf(b *block) []float64 {
	if b.alone {
		l.setPrices(b.shape.FirstSlot, b.shape.FirstSlot+len(b.price))
	}
	return b.price
}

func (l *links) setPrices(lo, hi int) {
	g := l.bySlot
	first, end := g.Start[lo], g.Start[hi]
	clear(l.price[lo:hi])
	addProducts(l.price, l.slot[first:end], g.Value[first:end], l.duals, g.Index[first:end])
}

// collect sets dst to G, under a weighting, times the total of the blocks' sums.
func (l *links) collect(dst []float64, by weighting) {
	l.sumSegments(struct{}{})
	l.collectBands(collection{dst, by})
}

func (s *segment) sum() {
	copy(s.total, s.sums[0])
	for _, sums := range s.sums[1:] {
		kernels.Combine(s.total, 1, s.total, 1, sums)
	}
}

// addProducts adds value[e]·x[from[e]] to dst[to[e]], for each e.
func addProducts(dst []float64, to []int32, value, x []float64, from []int32) {
	value, from = value[:len(to)], from[:len(to)]
	for e, i := range to {
		dst[i] += value[e] * x[from[e]]
	}
}
