// Package triangle finds the supernodes in a Cholesky factor's pattern,
// and plans a left-looking factorisation over them.
package triangle

import "github.com/braid/braid/internal/scratch"

// Pattern is the strictly lower triangle of a Cholesky factor. Column j has the
// ascending rows Row[Start[j]:Start[j+1]].
type Pattern struct{ Start, Row []int32 }

// Size returns the number of columns.
func (p Pattern) Size() int { return len(p.Start) - 1 }

// Rows returns the rows of column j.
func (p Pattern) Rows(j int32) []int32 { return p.Row[p.Start[j]:p.Start[j+1]] }

// Position returns the place in Row of the entry in a column and a later row.
func (p Pattern) Position(column, row int32) int32 {
	return search(p.Row, p.Start[column], p.Start[column+1], row)
}

// search finds a row that is among the ascending rows[lo:hi], with no branch to mispredict.
func search(rows []int32, lo, hi, row int32) int32 {
	for n := hi - lo; n > 1; n -= n >> 1 {
		lo += n >> 1 &^ ((row - rows[lo+n>>1]) >> 31)
	}
	return lo
}

// Work counts the multiply-adds of a factorisation.
func (p Pattern) Work() (sum float64) {
	for j := range int32(p.Size()) {
		count := float64(len(p.Rows(j)))
		sum += count * (count + 1) / 2
	}
	return sum
}

// Run returns the width of the supernode that starts at column first: the number of
// adjacent columns that have the same rows below them.
func (p Pattern) Run(first int32) int32 {
	j := first + 1
	for int(j) < p.Size() && len(p.Rows(j-1)) == len(p.Rows(j))+1 && p.Rows(j - 1)[0] == j {
		j++
	}
	return j - first
}

// A Schedule lists the columns that update column j in Updates[UpdateStart[j]:UpdateStart[j+1]],
// as triples: the first of some adjacent columns, their number, and how many rows
// follow row j in each of them, which are the same rows.
type Schedule struct{ UpdateStart, Updates []int32 }

// Schedule lists all updates but those that touch only the target's diagonal. A
// Laplacian's pivot is the sum of its column, so it needs none.
func (p Pattern) Schedule(memory *scratch.Stack) Schedule {
	end := int32(p.Size())
	each := func(visit func(target, first, count, below int32)) {
		for first, count := int32(0), int32(0); first < end; first += count {
			count = p.Run(first)
			rows := p.Rows(first)
			for k := range int32(len(rows)) - 1 {
				visit(rows[k], first, min(k+1, count), int32(len(rows))-k-1)
			}
		}
	}
	s := Schedule{UpdateStart: scratch.Zeroed[int32](memory, p.Size()+1)}
	each(func(target, _, _, _ int32) { s.UpdateStart[target+1] += 3 })
	for j := range p.Size() {
		s.UpdateStart[j+1] += s.UpdateStart[j]
	}
	s.Updates = scratch.Take[int32](memory, int(s.UpdateStart[p.Size()]))
	next := scratch.Clone(memory, s.UpdateStart)
	each(func(target, first, count, below int32) {
		u := s.Updates[next[target]:]
		u[0], u[1], u[2] = first, count, below
		next[target] += 3
	})
	return s
}
