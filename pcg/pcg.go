// Package pcg solves symmetric positive definite systems by preconditioned
// conjugate gradients, and holds preconditioners for graph Laplacians and Schur
// complements. Once its parts are made, a solve allocates nothing, and runs
// on the caller's goroutine unless it is given a Runner.
package pcg

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
)

// An Operator is a symmetric positive semidefinite matrix A. The matrices of
// package sparse are Operators.
type Operator interface {
	// MulVecTo sets dst = Ax.
	MulVecTo(dst, x []float64)
}

// A Preconditioner is a symmetric positive definite matrix M that is near A and
// easy to solve with. The Cholesky factors of package sparse are Preconditioners.
type Preconditioner interface {
	// SolveTo sets dst = M⁻¹r.
	SolveTo(dst, r []float64)
}

// A Runner calls task for each index below n, perhaps on several goroutines, and returns
// when all calls have. A sparse.Runner is one.
type Runner interface {
	Run(n int, task func(worker, index int))
}

// Settings controls a solve. The zero value is a good default.
type Settings struct {
	// Tolerance is the factor by which the residual's 2-norm must fall: 1e-8 if 0.
	Tolerance float64
	// Stop, if set, replaces Tolerance. It is asked before each step, with the
	// residual r, which it must not change, and its energy rᵀM⁻¹r.
	Stop func(residual []float64, energy float64) bool
	// MaxSteps limits the products with A: 10 times the size if 0.
	MaxSteps int
	// Warm starts from the x passed in rather than from zero.
	Warm bool
	// Recycle is the most search directions to remember. Later solves start from
	// the best combination of them and search only what they leave out, which saves
	// steps on further right-hand sides. Call Forget when the operator changes.
	Recycle int
	// Runner, if set, shares out the work on those directions, with no effect on the result.
	Runner Runner
}

// Result says what a solve did.
type Result struct {
	Steps int
}

// With either error, x holds the last iterate.
var (
	ErrSteps     = errors.New("pcg: step limit reached")
	ErrBreakdown = errors.New("pcg: the operator or the preconditioner is not positive definite")
)

// A Workspace holds a solve's vectors. The zero value is ready to use.
type Workspace struct {
	r, z, p []float64 // the residual, M⁻¹r and then Ap, and the direction

	memory memory
}

// Forget drops the remembered search directions.
func (w *Workspace) Forget() { w.memory.forget() }

// SolveTo sets x to the solution of Ax = b. A nil m is the identity.
func (w *Workspace) SolveTo(ctx context.Context, x []float64, a Operator, m Preconditioner, b []float64, s Settings) (Result, error) {
	n := len(b)
	if len(x) != n {
		panic("pcg: x and b differ in length")
	}
	w.r, w.z, w.p = append(w.r[:0], b...), buffer.Resized(w.z, n), buffer.Zeroed(w.p, n)
	r, z, p := w.r, w.z, w.p
	if s.Warm {
		a.MulVecTo(z, x)
		kernels.Combine(r, 1, r, -1, z)
	} else {
		clear(x)
	}
	if s.Recycle == 0 {
		w.Forget()
	}
	s.MaxSteps = cmp.Or(s.MaxSteps, 10*n)
	s.Tolerance = cmp.Or(s.Tolerance, 1e-8)
	goal := s.Tolerance * s.Tolerance * kernels.Dot(b, b)

	previous, energy := math.Inf(1), 0.0
	for result := (Result{}); ; result.Steps++ {
		if w.memory.drifted(r, energy) {
			w.memory.deflate(x, r, s.Runner)
		}
		if m != nil {
			m.SolveTo(z, r)
		} else {
			copy(z, r)
		}
		energy = kernels.Dot(r, z)
		switch {
		case s.Stop != nil && s.Stop(r, energy), s.Stop == nil && kernels.Dot(r, r) <= goal:
			return result, nil
		case !(energy > 0):
			return result, ErrBreakdown
		case result.Steps >= s.MaxSteps:
			return result, ErrSteps
		case ctx.Err() != nil:
			return result, ctx.Err()
		}
		w.memory.conjugate(z, s.Runner)
		kernels.Combine(p, 1, z, energy/previous, p)
		a.MulVecTo(z, p)
		curvature := kernels.Dot(p, z)
		length := kernels.Dot(r, p) / curvature
		if !(curvature > 0) || math.IsInf(length, 0) {
			return result, ErrBreakdown
		}
		kernels.Combine(x, 1, x, length, p)
		kernels.Combine(r, 1, r, -length, z)
		previous = energy
		if w.memory.remember(p, z, curvature, s.Recycle) {
			previous = math.Inf(1) // conjugate now sees to this direction
		}
	}
}
