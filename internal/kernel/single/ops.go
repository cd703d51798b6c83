// Package single holds the lane kernels for a graph that has only one lane.
package single

const (
	width = 1 // floats in a vec
	lanes = 1 // floats in a cell
)

type (
	vec  = float64
	unit = [width]float64
)

func load(p *unit) vec           { return p[0] }
func store(p *unit, v vec)       { p[0] = v }
func splat(x float64) vec        { return x }
func div(a, b vec) vec           { return a / b }
func storeSum(p *float64, v vec) { *p = v }
func leave()                     {}

func where(test, v vec) vec {
	if test > 0 {
		return v
	}
	return 0
}
