// Package portable holds the kernels in plain Go. They also finish the ragged
// ends that the vector variants leave.
package portable

import (
	"math"
	"unsafe"
)

const (
	width = 1 // floats in a vec
	lanes = 8 // floats in a cell
)

type (
	vec  = float64
	unit = [width]float64
)

func load(p *unit) vec           { return p[0] }
func store(p *unit, v vec)       { p[0] = v }
func splat(x float64) vec        { return x }
func div(a, b vec) vec           { return a / b }
func root(a vec) vec             { return math.Sqrt(a) }
func storeSum(p *float64, v vec) { *p = v }
func splatSum(v vec) vec         { return v }
func leave()                     {}

func storeSums(p *[2]float64, a, b vec) { p[0], p[1] = a, b }

func larger(a, b vec) vec {
	if a > b {
		return a
	}
	return b
}

func smaller(a, b vec) vec {
	if a < b {
		return a
	}
	return b
}

// lesser is smaller with no branch, for values that are never NaN or -0.
func lesser(a, b vec) vec { return min(a, b) }

func where(test, v vec) vec {
	if test > 0 {
		return v
	}
	return 0
}

func splatAt(p unsafe.Pointer) vec { return *(*float64)(p) }
