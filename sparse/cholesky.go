package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/supernodal"
)

// ErrNotDefinite reports a matrix that is not positive definite.
var ErrNotDefinite = errors.New("sparse: the matrix is not positive definite")

// Cholesky is the supernodal factor LLᵀ of a symmetric positive semidefinite matrix.
//
// A pivot that is not above 1e-14 of its diagonal entry marks a dependent row.
// The row is dropped, and its element of every solution is 0, so a consistent
// singular system is still solved. The negative pivots of an indefinite matrix
// are dropped too, and then the solution is not the system's. Unless the matrix is
// known to be semidefinite, set Strict.
type Cholesky struct {
	// Strict makes Factor fail with ErrNotDefinite rather than drop a row, or if the
	// matrix is singular to rounding error although no pivot shows it, which takes two solves
	// to find. It fails with ErrTriangle if the matrix has both triangles and their values differ.
	Strict bool

	factor

	// The workspace of Strict.
	mirror          []int32
	probe, diagonal []float64
}

// NewCholesky allocates a factor for matrices with the analysed pattern.
func NewCholesky(s *Symbolic) *Cholesky {
	return &Cholesky{factor: factor{s: s, l: supernodal.NewFactor(s.layout, supernodal.Rule{Relative: pivotTolerance})}}
}

// Factor factors a, on the runner if that is not nil. It allocates only the first
// time, and when the number of workers changes.
//
// It fails with ErrPattern, which leaves the last factor as it was; with ErrNotFinite;
// or with ErrNotDefinite if a row has entries but none on the diagonal. After any
// error but the first, solutions are NaN until a Factor succeeds.
func (c *Cholesky) Factor(a *CSC, runner Runner) error {
	return c.FactorContext(context.Background(), a, runner)
}

// FactorContext is Factor, but stops with the context's error once that ends.
func (c *Cholesky) FactorContext(ctx context.Context, a *CSC, runner Runner) error {
	err := c.compute(ctx, a, runner)
	if err == nil {
		err = c.checkDefinite(a)
		c.valid = err == nil
	}
	return err
}

func (c *Cholesky) checkDefinite(a *CSC) error {
	switch {
	case c.s.noDiagonal >= 0:
		return fmt.Errorf("%w: row %d has entries, but none on the diagonal", ErrNotDefinite, c.s.noDiagonal)
	case !c.Strict:
		return nil
	case c.replaced > 0:
		return fmt.Errorf("%w: the pivot of row %d is negative or too small", ErrNotDefinite, c.l.FirstDropped())
	}
	c.mirror = buffer.Resized(c.mirror, a.Cols)
	if err := a.checkSymmetry(c.mirror, true); err != nil {
		return err
	}
	if c.singular(a) {
		return fmt.Errorf("%w: it is singular to rounding error", ErrNotDefinite)
	}
	return nil
}

// singular reports whether vᵀAv is only rounding error, for the v that inverse iteration finds.
// A pivot alone cannot tell, since it takes up the errors of all the rows before it, and
// those may be far larger than its own.
func (c *Cholesky) singular(a *CSC) bool {
	c.probe, c.diagonal = buffer.Resized(c.probe, a.Cols), buffer.Resized(c.diagonal, a.Cols)
	v, random := c.probe, *rand.NewPCG(1, 1)
	for j := range v {
		c.diagonal[j] = a.At(j, j)
		v[j] = (float64(random.Uint64())/(1<<64) - 0.5) / math.Sqrt(c.diagonal[j])
	}
	for range inverseIterations {
		kernels.Mul(v, c.diagonal, v)
		c.l.Solve(v, v)
	}
	var energy, terms float64
	for j, vj := range v {
		var column float64
		rows, values := a.Col(j)
		for p, i := range rows {
			term := values[p] * v[i] * vj
			if int(i) > j {
				term *= 2
			}
			if int(i) >= j {
				column, terms = column+term, terms+math.Abs(term)
			}
		}
		energy += column
	}
	return a.Cols > 0 && !(energy > singularTolerance*terms)
}

// Dropped returns the number of rows that the last Factor dropped. Rounding error
// can hide a dependent row, so 0 does not prove the matrix definite: Strict tests that.
func (c *Cholesky) Dropped() int { return c.replaced }
