package model

// Measures says how near a point is to optimal. Gap and the residuals are relative.
type Measures struct {
	Objective, DualObjective     float64
	Gap                          float64
	PrimalResidual, DualResidual float64
}

// Within reports whether the point is optimal to the tolerance.
func (m Measures) Within(tolerance float64) bool {
	return m.Gap <= tolerance && m.PrimalResidual <= tolerance && m.DualResidual <= tolerance
}
