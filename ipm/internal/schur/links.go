package schur

import (
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// linkBatch is the number of multiply-adds that make a task worth handing out.
const linkBatch = 4096

// links carries values between the linking rows and the blocks' linked slots.
type links struct {
	bySlot   *sparse.CSC // G, with a column for each linked slot of each family
	byRow    *sparse.CSR
	squares  []float64 // byRow's values, squared
	bounds   []float64 // |g|·‖g‖₁: summed, a diagonal that dominates ggᵀ
	prices   []float64 // v, on the linking rows
	toll     []float64 // Gᵀv
	total    []float64
	segments []segment
	shared   [][2]int // runs of the slots of families with several blocks

	multiply     func(product)
	spreadShared func(struct{})
	sumSegments  func(struct{})
}

// A segment is a run of slots, and where each of its family's blocks sums them.
type segment struct {
	total []float64
	sums  [][]float64
}

// newLinks connects the blocks, among which a family's members are adjacent.
func newLinks(g *sparse.CSC, blocks []*block, runner sparse.Runner) *links {
	l := &links{bySlot: g, byRow: g.ToCSR(), toll: make([]float64, g.Cols), total: make([]float64, g.Cols)}
	norm := make([]float64, g.Cols)
	for p, slot := range l.byRow.Index {
		norm[slot] += math.Abs(l.byRow.Value[p])
	}
	for p, v := range l.byRow.Value {
		l.squares, l.bounds = append(l.squares, v*v), append(l.bounds, math.Abs(v)*norm[l.byRow.Index[p]])
	}
	for len(blocks) > 0 {
		first, linked, members := blocks[0].shape.FirstSlot, len(blocks[0].sums), 0
		for ; members < len(blocks) && blocks[members].shape.FirstSlot == first && len(blocks[members].sums) == linked; members++ {
			blocks[members].toll = l.toll[first : first+linked]
		}
		if members == 1 { // it needs no help with its sums or its tolls
			blocks[0].sums, blocks[0].alone, blocks = l.total[first:first+linked], true, blocks[1:]
			continue
		}
		for lo := first; lo < first+linked; lo += linkBatch {
			l.shared = append(l.shared, [2]int{lo, min(lo+linkBatch, first+linked)})
		}
		for lo, size := 0, max(256, 4*linkBatch/members); lo < linked; lo += size {
			s := segment{total: l.total[first+lo : first+min(lo+size, linked)]}
			for _, p := range blocks[:members] {
				s.sums = append(s.sums, p.sums[lo:])
			}
			l.segments = append(l.segments, s)
		}
		blocks = blocks[members:]
	}
	shares := 1 + len(g.Index)/linkBatch
	l.multiply = inParallel(runner, shares, func(_, share int, p product) { p.compute(share, shares) })
	l.spreadShared = inParallel(runner, len(l.shared), func(_, i int, _ struct{}) { l.setTolls(l.shared[i][0], l.shared[i][1]) })
	l.sumSegments = inParallel(runner, len(l.segments), func(_, i int, _ struct{}) { l.segments[i].sum() })
	return l
}

// spread sets the prices, which must not change until the blocks have had their tolls.
func (l *links) spread(v []float64) {
	l.prices = v
	l.spreadShared(struct{}{})
}

// tollOf returns a block's tolls, in the block's own task.
func (l *links) tollOf(b *block) []float64 {
	if b.alone {
		l.setTolls(b.shape.FirstSlot, b.shape.FirstSlot+len(b.toll))
	}
	return b.toll
}

func (l *links) setTolls(lo, hi int) {
	g := l.bySlot
	product{l.toll, g.Start, g.Index, g.Value, l.prices}.rows(lo, hi)
}

// collect sets dst to G times the total of the blocks' sums, with the given
// values in place of G's.
func (l *links) collect(dst, values []float64) {
	l.sumSegments(struct{}{})
	l.multiply(product{dst, l.byRow.Start, l.byRow.Index, values, l.total})
}

func (s *segment) sum() {
	copy(s.total, s.sums[0])
	for _, sums := range s.sums[1:] {
		kernels.Combine(s.total, 1, s.total, 1, sums)
	}
}

// A product asks for dst to be a matrix in compressed rows times x.
type product struct {
	dst          []float64
	start, index []int32
	value, x     []float64
}

// compute does one share of the rows.
func (p product) compute(share, shares int) {
	p.rows(len(p.dst)*share/shares, len(p.dst)*(share+1)/shares)
}

func (p product) rows(lo, hi int) {
	rows := sparse.CSR{Rows: hi - lo, Cols: len(p.x), Start: p.start[lo : hi+1], Index: p.index, Value: p.value}
	rows.MulVecTo(p.dst[lo:hi], p.x)
}
