// Package lu chooses a basis among the columns of a sparse matrix, factors it, and
// keeps the factors up to date as the basis changes.
package lu

import (
	"math"
	"math/bits"
	"slices"
)

// An Entry is one nonzero of a vector.
type Entry struct {
	Index int32
	Value float64
}

// Vectors is a list of sparse vectors. The zero value is empty.
type Vectors struct {
	ends    []int
	entries []Entry
}

// Reset empties the list, and makes room for some vectors of one entry each.
func (v *Vectors) Reset(room int) {
	v.ends, v.entries = slices.Grow(v.ends[:0], room), slices.Grow(v.entries[:0], room)
}

// Append adds a copy of a vector.
func (v *Vectors) Append(entries []Entry) {
	v.entries = append(v.entries, entries...)
	v.end()
}

// Set makes the list a copy of some vectors.
func (v *Vectors) Set(vectors [][]Entry) {
	total := 0
	for _, entries := range vectors {
		total += len(entries)
	}
	v.Reset(len(vectors))
	v.entries = slices.Grow(v.entries, total)
	for _, entries := range vectors {
		v.Append(entries)
	}
}

func (v *Vectors) end() { v.ends = append(v.ends, len(v.entries)) }

func (v *Vectors) at(j int) []Entry {
	if j == 0 {
		return v.entries[:v.ends[0]]
	}
	return v.entries[v.ends[j-1]:v.ends[j]]
}

// Factors holds a square basis B = LU·E₁·E₂…, where each E is an update in product form.
// The columns of B are known by their positions, which are the order of their pivots.
type Factors struct {
	// Work counts the entries that have been handled.
	Work int
	// Thorough lets any entry that has not cancelled be a pivot, however far its column has shrunk.
	Thorough bool

	row, position []int32 // each position's row, and each row's position
	pivot         []float64
	l, u          Vectors // by position, without their diagonals
	lRows, uRows  Vectors // the same by row, if transposed is set
	transposed    bool
	updates       []update
	changes       Vectors // one for each update
	factorWork    int     // what the last factorisation took
	updateWork    int     // what the updates have since added to solves

	dense   []float64 // zero between calls
	nonzero []uint64  // a bit for each position that dense may hold
	active  active
}

// An update differs from the identity in one row or one column.
type update struct {
	position int32
	byRow    bool
	diagonal float64
}

// Row returns the row of a position's pivot.
func (f *Factors) Row(position int) int32 { return f.row[position] }

// Stale reports whether it is time to factor afresh.
func (f *Factors) Stale() bool {
	return len(f.updates) >= mostUpdates || f.updateWork > staleWork*f.factorWork
}

// Fresh reports whether there has been no update since Factor.
func (f *Factors) Fresh() bool { return len(f.updates) == 0 }

// Replace puts a new column a at a position. x is B⁻¹a.
func (f *Factors) Replace(position int32, x []Entry) { f.update(position, false, x) }

// Recombine changes the basis so that each solution x = B⁻¹b has weights·x at the
// position, and is otherwise as before.
func (f *Factors) Recombine(position int32, weights []Entry) { f.update(position, true, weights) }

func (f *Factors) update(position int32, byRow bool, entries []Entry) {
	u := update{position: position, byRow: byRow}
	for _, e := range entries {
		if e.Index == position {
			u.diagonal = e.Value
		} else {
			f.changes.entries = append(f.changes.entries, e)
		}
	}
	f.changes.end()
	f.updates = append(f.updates, u)
}

// Difference returns a - b, or 0 if only rounding error would be left.
func Difference(a, b float64) float64 {
	if d := a - b; math.Abs(d) > cancelled*math.Abs(a) {
		return d
	}
	return 0
}

// subtract takes a multiple of a vector from dense.
func (f *Factors) subtract(entries []Entry, scale float64) {
	dense, nonzero := f.dense, f.nonzero
	for _, e := range entries {
		dense[e.Index] = Difference(dense[e.Index], scale*e.Value)
		nonzero[e.Index>>6] |= 1 << (e.Index & 63)
	}
	f.Work += len(entries)
}

// ascending yields the positions that dense may hold, with those that are added ahead on the way.
func (f *Factors) ascending(yield func(position int) bool) {
	nonzero := f.nonzero
	for w := range nonzero {
		for left := nonzero[w]; left != 0; {
			bit := bits.TrailingZeros64(left)
			if !yield(w<<6 | bit) {
				return
			}
			left = nonzero[w] &^ (2<<bit - 1)
		}
	}
}

// descending is ascending from the last position down.
func (f *Factors) descending(yield func(position int) bool) {
	nonzero := f.nonzero
	for w := len(nonzero) - 1; w >= 0; w-- {
		for left := nonzero[w]; left != 0; {
			bit := bits.Len64(left) - 1
			if !yield(w<<6 | bit) {
				return
			}
			left = nonzero[w] & (1<<bit - 1)
		}
	}
}

// Solve appends to dst the nonzeros of B⁻¹b, by position; b is by row, and may name
// a row twice. Values no larger than least are taken for 0 on the way. The time
// follows the nonzeros that are met.
func (f *Factors) Solve(dst, b []Entry, least float64) []Entry {
	dense, nonzero := f.dense, f.nonzero
	for _, e := range b {
		p := f.position[e.Index]
		dense[p] += e.Value
		nonzero[p>>6] |= 1 << (p & 63)
	}
	matters := func(p int) bool {
		if x := dense[p]; x > least || x < -least {
			return true
		}
		dense[p] = 0
		return false
	}
	for p := range f.ascending {
		if matters(p) {
			f.subtract(f.l.at(p), dense[p])
		}
	}
	for p := range f.descending {
		if matters(p) {
			dense[p] /= f.pivot[p]
			f.subtract(f.u.at(p), dense[p])
		}
	}
	before := f.Work
	for i, u := range f.updates {
		p := int(u.position)
		if u.byRow {
			sum := u.diagonal * dense[p]
			for _, e := range f.changes.at(i) {
				sum = Difference(sum, -e.Value*dense[e.Index])
			}
			f.Work += len(f.changes.at(i))
			dense[p] = sum
			nonzero[p>>6] |= 1 << (p & 63)
		} else if matters(p) {
			dense[p] /= u.diagonal
			f.subtract(f.changes.at(i), dense[p])
		}
	}
	f.Work += len(f.updates)
	f.updateWork += f.Work - before
	for w, left := range nonzero {
		for ; left != 0; left &= left - 1 {
			if p := w<<6 | bits.TrailingZeros64(left); matters(p) {
				dst = append(dst, Entry{int32(p), dense[p]})
				dense[p] = 0
			}
		}
		nonzero[w] = 0
	}
	f.Work += len(nonzero)
	return dst
}

// SolveTransposed sets y, by row, to B⁻ᵀc. It overwrites c, which is by position.
func (f *Factors) SolveTransposed(y, c []float64) {
	minusDot := func(x float64, entries []Entry) float64 {
		size := x * x
		for _, e := range entries {
			term := e.Value * c[e.Index]
			x, size = x-term, size+term*term
		}
		if x*x <= cancelled*cancelled*size {
			return 0
		}
		return x
	}
	for i, u := range slices.Backward(f.updates) {
		if !u.byRow {
			c[u.position] = minusDot(c[u.position], f.changes.at(i)) / u.diagonal
			continue
		}
		for _, e := range f.changes.at(i) {
			c[e.Index] = Difference(c[e.Index], -e.Value*c[u.position])
		}
		c[u.position] *= u.diagonal
	}
	for p := range c {
		c[p] = minusDot(c[p], f.u.at(p)) / f.pivot[p]
	}
	for p := len(c) - 1; p >= 0; p-- {
		c[p] = minusDot(c[p], f.l.at(p))
		y[f.row[p]] = c[p]
	}
	f.updateWork += len(f.changes.entries)
	f.Work += 2*len(c) + len(f.l.entries) + len(f.u.entries) + len(f.changes.entries)
}
