package lu

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// transpose makes the list that of the rows of a square matrix, given its columns.
func (v *Vectors) transpose(columns *Vectors) {
	v.ends, v.entries = buffer.Zeroed(v.ends, len(columns.ends)), buffer.Resized(v.entries, len(columns.entries))
	for _, e := range columns.entries {
		v.ends[e.Index]++
	}
	start := 0
	for i, count := range v.ends { // each is its row's start, until the row has been filled
		v.ends[i], start = start, start+count
	}
	for j := range columns.ends {
		for _, e := range columns.at(j) {
			v.entries[v.ends[e.Index]] = Entry{int32(j), e.Value}
			v.ends[e.Index]++
		}
	}
}

// SolveTransposedSparse appends to dst the nonzeros of B⁻ᵀc, by row; c is by position.
// Apart from a pass over the updates, the time follows the nonzeros that are met.
func (f *Factors) SolveTransposedSparse(dst, c []Entry) []Entry {
	if !f.transposed {
		f.lRows.transpose(&f.l)
		f.uRows.transpose(&f.u)
		f.transposed = true
		f.Work += 2 * (len(f.l.entries) + len(f.u.entries) + len(f.row))
	}
	dense := f.dense
	f.subtract(c, -1)
	for i, u := range slices.Backward(f.updates) {
		p, x := u.position, dense[u.position]
		if u.byRow {
			if x != 0 {
				f.subtract(f.changes.at(i), -x)
				dense[p] *= u.diagonal
			}
			continue
		}
		var dot float64
		for _, e := range f.changes.at(i) {
			dot += e.Value * dense[e.Index]
		}
		dense[p] = Difference(x, dot) / u.diagonal
		f.nonzero[p>>6] |= 1 << (p & 63)
	}
	f.updateWork += len(f.changes.entries) / 4 // a dot product is that much quicker than the other loops
	f.Work += len(f.changes.entries)/4 + len(f.updates) + 2*len(f.nonzero)
	for p := range f.ascending {
		if dense[p] != 0 {
			dense[p] /= f.pivot[p]
			f.subtract(f.uRows.at(p), dense[p])
		}
	}
	for p := range f.descending {
		if dense[p] != 0 {
			f.subtract(f.lRows.at(p), dense[p])
			dst = append(dst, Entry{f.row[p], dense[p]})
			dense[p] = 0
		}
	}
	clear(f.nonzero)
	return dst
}
