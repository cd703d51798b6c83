package pcg

import "github.com/braid/braid/kernels"

// PowerSeries preconditions S = D − E with the series Σ (D⁻¹E)ⁱ D⁻¹ for i from 0
// to a number of terms h (Castro, 2000). It is positive definite if S is and E
// is semidefinite. Each term costs one product with S.
type PowerSeries struct {
	s     Operator
	d     Preconditioner
	terms int
	r, z  []float64
}

// NewPowerSeries returns the series for an n×n matrix s, where d solves with D.
func NewPowerSeries(n int, s Operator, d Preconditioner, terms int) *PowerSeries {
	return &PowerSeries{s, d, terms, make([]float64, n), make([]float64, n)}
}

// SolveTo applies the series to r.
func (p *PowerSeries) SolveTo(dst, r []float64) {
	p.d.SolveTo(dst, r)
	for range p.terms { // dst = D⁻¹(r + E·dst) = dst + D⁻¹(r − S·dst)
		p.s.MulVecTo(p.r, dst)
		kernels.Combine(p.r, 1, r, -1, p.r)
		p.d.SolveTo(p.z, p.r)
		kernels.Combine(dst, 1, dst, 1, p.z)
	}
}
