package pcg

import "github.com/braid/braid/kernels"

// Jacobi preconditions with a diagonal. The zero value is ready for Update.
type Jacobi struct {
	inverse []float64
}

// Update sets the diagonal. Where it is not positive, solutions are 0.
func (j *Jacobi) Update(diagonal []float64) {
	j.inverse = append(j.inverse[:0], diagonal...)
	kernels.Invert(j.inverse, 0)
}

// SolveTo sets dst = D⁻¹r.
func (j *Jacobi) SolveTo(dst, r []float64) { kernels.Mul(dst, j.inverse, r) }
