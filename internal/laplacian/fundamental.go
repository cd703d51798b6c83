package laplacian

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/kernel/single"
	"github.com/braid/braid/internal/triangle"
)

// A factor of one lane has no lanes to fill a vector, so it is vectorised down the columns of
// its supernodes. A supernode's part of a vector is gathered at the end of the front, a
// dense workspace. All its columns end with the same rows, so each is read in whole
// vectors, aligned at its end. The first vector may start before the column does; those
// extra floats meet elements of the front that are unused or zero.

const quad = shape.Quad

// denseEntries is the size from which a supernode is solved faster as dense.
const denseEntries = 96

// findSupernodes lists the supernodes of that size, and returns the length of the longest
// column. It leaves out one whose first vector could start before the factor's first entry.
func findSupernodes(p triangle.Pattern) (supernodes [][2]int32, longest int) {
	for first, end, n := int32(0), int32(0), int32(p.Size()); first < n; first = end {
		end, longest = first+p.Run(first), max(longest, len(p.Rows(first)))
		if end > first+1 && p.Start[first] >= Lanes && p.Start[end]-p.Start[first] >= denseEntries {
			supernodes = append(supernodes, [2]int32{first, end})
		}
	}
	return supernodes, longest
}

// rounded returns the last n elements of the front, and enough before them to make
// whole vectors.
func rounded(front []float64, n int) []float64 {
	return front[len(front)-(n+Lanes-1)&^(Lanes-1):]
}

// quadEnds returns where the columns from first on end. If fewer than quad are
// left before end, the last is repeated.
func quadEnds(start []int32, first, end int32) [quad]int32 {
	return [quad]int32{start[first+1], start[min(first+2, end)], start[min(first+3, end)], start[min(first+4, end)]}
}

// updateDense adds to work the update from the columns from first up to end, on their last n rows.
func updateDense(e *shape.Elimination, entries, pivots, work []float64, first, end, n int32) {
	sum := rounded(e.Front, int(n))
	clear(sum)
	for k := first; k < end; k += quad {
		var factors [quad]float64
		ends := quadEnds(e.Start, k, end)
		for b := range min(quad, end-k) {
			factors[b] = entries[ends[b]-n-1] * pivots[k+b]
		}
		kernel.Active.AddQuad(sum, entries, ends, factors)
	}
	rows := e.Row[e.Start[end]-n : e.Start[end]]
	for p, v := range sum[len(sum)-len(rows):] {
		work[rows[p]] += v
	}
}

// solveSingle is Solve for one lane.
func solveSingle(e *shape.Elimination, supernodes [][2]int32, entries, pivots, values []float64) {
	done := int32(0)
	for _, s := range supernodes {
		single.Forward(e.Start, e.Row, entries, values, done, s[0])
		forwardDense(e, entries, values, s[0], s[1])
		done = s[1]
	}
	n := int32(e.Size())
	single.Forward(e.Start, e.Row, entries, values, done, n)
	for k := len(supernodes) - 1; k >= 0; k-- {
		s := supernodes[k]
		single.Backward(e.Start, e.Row, entries, pivots, values, s[1], n)
		backwardDense(e, entries, pivots, values, s[0], s[1])
		n = s[0]
	}
	single.Backward(e.Start, e.Row, entries, pivots, values, 0, n)
}

func forwardDense(e *shape.Elimination, entries, values []float64, first, end int32) {
	below := e.Row[e.Start[end-1]:e.Start[end]]
	front := e.Front[len(e.Front)-len(below)-int(end-first):]
	clear(front[copy(front, values[first:end]):])
	for k := first; k < end; k += quad {
		var v [quad]float64
		count := copy(v[:], front[:min(quad, end-k)])
		for b := range count {
			values[int(k)+b] = v[b]
			for c, column := b+1, entries[e.Start[int(k)+b]:]; c < count; c++ {
				v[c] += column[c-b-1] * v[b]
			}
		}
		front = front[count:]
		kernel.Active.AddQuad(rounded(e.Front, len(front)), entries, quadEnds(e.Start, k, end), v)
	}
	for p, i := range below {
		values[i] += front[p]
	}
}

func backwardDense(e *shape.Elimination, entries, pivots, values []float64, first, end int32) {
	below := e.Row[e.Start[end-1]:e.Start[end]]
	clear(rounded(e.Front, len(below)+int(end-first)))
	known := len(below)
	for p, front := 0, e.Front[len(e.Front)-known:]; p < known; p++ {
		front[p] = values[below[p]]
	}
	for k := first + (end-first-1)/quad*quad; k >= first; k -= quad {
		v, count := kernel.Active.DotQuad(rounded(e.Front, known), entries, quadEnds(e.Start, k, end)), int(min(quad, end-k))
		known += count
		for b := count - 1; b >= 0; b-- {
			j := int(k) + b
			sum := v[b] + values[j]*pivots[j]
			for c, column := b+1, entries[e.Start[j]:]; c < count; c++ {
				sum += column[c-b-1] * v[c]
			}
			v[b], values[j], e.Front[len(e.Front)-known+b] = sum, sum, sum
		}
	}
}
