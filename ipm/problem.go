package ipm

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// Problem is a linear program. The solver changes none of its vectors.
type Problem struct {
	System System    // A
	RHS    []float64 // b
	Cost   []float64 // c
	Upper  []float64 // u: +Inf for none, and 0 leaves the variable out; nil is all +Inf
	Offset float64   // a constant in the objective
}

// Point is a primal and dual point. At an optimum Aᵀy + z − w = c.
type Point struct {
	X []float64 // the variables
	Y []float64 // the duals of the rows
	Z []float64 // the duals of x ≥ 0
	W []float64 // the duals of x ≤ u
}

// ErrStart reports a point that Settings.Warm cannot start from.
var ErrStart = errors.New("ipm: the warm start has the wrong size or is not strictly inside its bounds")

// System is the constraint matrix A, with a way to solve its Newton systems.
//
// A System may wrap another, for instance to log its calls. The Solver calls the wrapper,
// and still uses the scaling, regularisation and slacks of this package's systems, so the
// result has the same bits. To find them it makes one more call to ReducedCost in each
// solve, whose dst the wrapper must pass on rather than copy. A wrapper that holds a System
// but changes its matrix is taken as a System of its own.
type System interface {
	// Dims returns the size of A.
	Dims() (rows, cols int)
	// Residual sets dst = b − Ax.
	Residual(dst, b, x []float64)
	// ReducedCost sets dst = c − Aᵀy.
	ReducedCost(dst, c, y []float64)
	// Factor prepares to solve with AΘAᵀ. theta, the diagonal of Θ, is
	// nonnegative and stays as it is until the next Factor.
	Factor(ctx context.Context, theta []float64) error
	// Solve finds dy such that A(dx + ΘAᵀdy) = r, and adds ΘAᵀdy to dx. On
	// entry dy holds a guess, which a direct method ignores.
	Solve(ctx context.Context, dx, dy, r []float64, accuracy Accuracy) error
}

// A SlackSystem is a System that names its slacks: columns with a single entry. The
// loop moves a row's small residuals into its slack, and so asks less accuracy of it.
// A wrapper keeps the slacks of a caller's own SlackSystem if it embeds it.
type SlackSystem interface {
	System
	// SlackColumns says that column cols[k] has only entries[k], in row rows[k]. It
	// is called once in each solve, and the lists are only read.
	SlackColumns() (rows, cols []int32, entries []float64)
}

// Accuracy tells an iterative System when it may stop. The zero value asks for
// all the accuracy that it can give.
type Accuracy struct {
	// Energy bounds eᵀ(AΘAᵀ)⁻¹e, where e is the error left in r.
	Energy float64
	// Relative bounds each |e[i]| as a share of Size[i].
	Relative float64
	Size     []float64
}

func (p *Problem) validate() error {
	if p.System == nil {
		return errors.New("ipm: the problem has no System")
	}
	rows, cols := p.System.Dims()
	if len(p.RHS) != rows || len(p.Cost) != cols || p.Upper != nil && len(p.Upper) != cols {
		return fmt.Errorf("ipm: RHS, Cost or Upper does not fit the %d×%d matrix", rows, cols)
	}
	return nil
}

func (p *Problem) upper(j int) float64 {
	if p.Upper == nil {
		return math.Inf(1)
	}
	return p.Upper[j]
}
