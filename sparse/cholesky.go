package sparse

import (
	"context"
	"errors"
	"fmt"

	"github.com/braid/braid/internal/buffer"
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
// known to be semidefinite, set Strict or look at Dropped.
type Cholesky struct {
	// Strict makes Factor fail with ErrNotDefinite rather than drop a row, and
	// with ErrTriangle if the matrix has both triangles and their values differ.
	Strict bool

	factor
	mirror []int32 // the workspace of Strict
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
	return a.checkSymmetry(c.mirror, true)
}

// Dropped returns the number of rows that the last Factor dropped. It is 0 only if
// the matrix is positive definite.
func (c *Cholesky) Dropped() int { return c.replaced }
