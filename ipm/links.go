package ipm

import (
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// linkBatch is the number of multiply-adds that make a task worth handing out.
const linkBatch = 16384

// links carries values between the linking rows and the parts' linked slots.
type links struct {
	bySlot   *sparse.CSC // G, with a column for each linked slot of each family
	byRow    *sparse.CSR
	squares  []float64 // byRow's values, squared
	bounds   []float64 // |g|·‖g‖₁: summed, a diagonal that dominates ggᵀ
	toll     []float64
	total    []float64
	segments []segment
	runner   sparse.Runner

	in, out, values              []float64
	spreadTask, sumTask, rowTask func(_, task int)
}

// A segment is a run of slots, and where each of its family's parts sums them.
type segment struct {
	total []float64
	sums  [][]float64
}

// newLinks connects the parts, among which a family's members are adjacent.
func newLinks(g *sparse.CSC, parts []part, runner sparse.Runner) *links {
	l := &links{bySlot: g, byRow: g.ToCSR(), toll: make([]float64, g.Cols), total: make([]float64, g.Cols), runner: runner}
	l.spreadTask, l.sumTask, l.rowTask = l.spreadSlots, l.sumSegment, l.sumRows
	norm := make([]float64, g.Cols)
	for p, slot := range l.byRow.Index {
		norm[slot] += math.Abs(l.byRow.Value[p])
	}
	for p, v := range l.byRow.Value {
		l.squares, l.bounds = append(l.squares, v*v), append(l.bounds, math.Abs(v)*norm[l.byRow.Index[p]])
	}
	for len(parts) > 0 {
		first, linked, members := parts[0].link().firstSlot, len(parts[0].link().sums), 0
		for ; members < len(parts) && parts[members].link().firstSlot == first && len(parts[members].link().sums) == linked; members++ {
			parts[members].link().toll = l.toll[first : first+linked]
		}
		for lo, size := 0, max(256, linkBatch/members); lo < linked; lo += size {
			s := segment{total: l.total[first+lo : first+min(lo+size, linked)]}
			for _, p := range parts[:members] {
				s.sums = append(s.sums, p.link().sums[lo:])
			}
			l.segments = append(l.segments, s)
		}
		parts = parts[members:]
	}
	return l
}

func (l *links) tasks() int { return 1 + len(l.bySlot.Index)/linkBatch }

// spread sets the tolls to Gᵀv.
func (l *links) spread(v []float64) {
	l.in = v
	l.runner.Run(l.tasks(), l.spreadTask)
}

func (l *links) spreadSlots(_, task int) {
	g := l.bySlot
	multiply(l.toll, g.Start, g.Index, g.Value, l.in, task, l.tasks())
}

// collect sets dst to G times the total of the parts' sums, with the given
// values in place of G's.
func (l *links) collect(dst, values []float64) {
	l.out, l.values = dst, values
	l.runner.Run(len(l.segments), l.sumTask)
	l.runner.Run(l.tasks(), l.rowTask)
}

func (l *links) sumSegment(_, task int) {
	s := &l.segments[task]
	copy(s.total, s.sums[0])
	for _, sums := range s.sums[1:] {
		kernels.Combine(s.total, 1, s.total, 1, sums)
	}
}

func (l *links) sumRows(_, task int) {
	multiply(l.out, l.byRow.Start, l.byRow.Index, l.values, l.total, task, l.tasks())
}

// multiply computes one share of the rows of a compressed matrix times x.
func multiply(dst []float64, start, index []int32, value, x []float64, share, shares int) {
	lo, hi := len(dst)*share/shares, len(dst)*(share+1)/shares
	rows := sparse.CSR{Rows: hi - lo, Cols: len(x), Start: start[lo : hi+1], Index: index, Value: value}
	rows.MulVecTo(dst[lo:hi], x)
}
