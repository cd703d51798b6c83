// Package stopping has the test that ends conjugate gradients on a Schur complement.
package stopping

import "math"

// A Rule bounds the residual r that a solve with the preconditioner M may leave.
type Rule struct {
	Energy  float64   // bounds rᵀM⁻¹r
	Allowed []float64 // bounds each |r[i]|
}

// Met reports whether a residual with the given energy is within the bounds. It is a
// pcg.Settings.Stop.
func (rule *Rule) Met(residual []float64, energy float64) bool {
	if !(energy <= rule.Energy) {
		return false
	}
	for i, r := range residual {
		if math.Abs(r) > rule.Allowed[i] {
			return false
		}
	}
	return true
}
