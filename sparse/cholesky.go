package sparse

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// pivotTolerance is the share of its diagonal entry below which a pivot is no
// more than the rounding error of the subtractions that made it.
const pivotTolerance = 1e-14

// ErrPattern reports a matrix that is not stored like the one that was analysed.
var ErrPattern = errors.New("sparse: the pattern is not the one analysed")

// Cholesky is the factor LDLᵀ of a symmetric positive semidefinite matrix.
//
// A pivot that is not above 1e-14 of its diagonal entry marks a dependent row.
// The row is dropped, and its element of every solution is 0, so a consistent
// singular system is still solved.
type Cholesky struct {
	s       *Symbolic
	entries []float64 // L
	pivots  []float64 // D, or 0 for a dropped row
	work    []float64
	tail    DenseCholesky
	dropped int
}

// NewCholesky allocates a factor for matrices with the analysed pattern.
func NewCholesky(s *Symbolic) *Cholesky {
	c := &Cholesky{s: s, entries: make([]float64, len(s.factor.Row)), pivots: make([]float64, s.factor.Size()), work: make([]float64, s.factor.Size())}
	c.tail.Reset(s.factor.Size() - int(s.split))
	return c
}

// Factor factors a. The runner, which may be nil, shares out the factor's dense end.
func (c *Cholesky) Factor(a *CSC, runner Runner) error {
	s := c.s
	if !slices.Equal(a.Start, s.start) || !slices.Equal(a.Index, s.index) {
		return ErrPattern
	}
	c.scatter(a)
	c.tail.Reset(s.factor.Size() - int(s.split))
	c.dropped = 0
	for j := range int32(s.factor.Size()) {
		pivot, rows := c.update(j), s.factor.Rows(j)
		if j >= s.split {
			c.tail.Add(int(j-s.split), int(j-s.split), pivot)
			c.tail.floor[j-s.split] = pivotTolerance * c.pivots[j]
			for _, i := range rows {
				c.tail.Add(int(i-s.split), int(j-s.split), c.work[i])
			}
			continue
		}
		var inverse float64
		if pivot > max(0, pivotTolerance*c.pivots[j]) {
			c.pivots[j], inverse = pivot, 1/pivot
		} else {
			c.pivots[j] = 0
			c.dropped++
		}
		for p, i := range rows {
			c.entries[int(s.factor.Start[j])+p] = c.work[i] * inverse
		}
	}
	c.dropped += c.tail.Factor(runner)
	return nil
}

func (c *Cholesky) scatter(a *CSC) {
	clear(c.entries)
	clear(c.pivots)
	position := c.s.position
	for j := range a.Cols {
		rows, values := a.Col(j)
		for p, i := range rows {
			if int(i) == j {
				c.pivots[c.s.rank[j]] = values[p]
			} else if int(i) > j {
				c.entries[position[0]], position = values[p], position[1:]
			}
		}
	}
}

// update leaves in work column j less the updates from the sparse columns, and
// returns its diagonal entry.
func (c *Cholesky) update(j int32) (pivot float64) {
	s, work := c.s, c.work
	for p, i := range s.factor.Rows(j) {
		work[i] = c.entries[int(s.factor.Start[j])+p]
	}
	pivot = c.pivots[j]
	for u := s.schedule.Updates[s.schedule.UpdateStart[j]:s.schedule.UpdateStart[j+1]]; len(u) > 0; u = u[3:] {
		for k := u[0]; k < u[0]+u[1]; k++ {
			from := s.factor.Start[k+1] - u[2]
			rows := s.factor.Row[from:][:u[2]]
			column, f := c.entries[from:][:len(rows)], c.entries[from-1]*c.pivots[k]
			pivot -= f * c.entries[from-1]
			for p, i := range rows {
				work[i] -= f * column[p]
			}
		}
	}
	return pivot
}

// Dropped returns the number of rows that the last Factor dropped.
func (c *Cholesky) Dropped() int { return c.dropped }

// SolveTo sets dst to the solution of Ax = b. dst may be b.
func (c *Cholesky) SolveTo(dst, b []float64) {
	s, x := c.s, c.work
	if len(dst) != len(x) || len(b) != len(x) {
		panic(mat.ErrShape)
	}
	for i, r := range s.rank {
		x[r] = b[i]
	}
	for j := range s.split { // x = L⁻¹x
		column, v := c.entries[s.factor.Start[j]:], x[j]
		for p, i := range s.factor.Rows(j) {
			x[i] -= column[p] * v
		}
	}
	c.tail.SolveTo(x[s.split:], x[s.split:])
	for j := s.split - 1; j >= 0; j-- { // x = L⁻ᵀD⁻¹x
		var v float64
		if c.pivots[j] > 0 {
			v = x[j] / c.pivots[j]
		}
		column := c.entries[s.factor.Start[j]:]
		for p, i := range s.factor.Rows(j) {
			v -= column[p] * x[i]
		}
		x[j] = v
	}
	for i, r := range s.rank {
		dst[i] = x[r]
	}
}
