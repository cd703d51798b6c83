//go:build goexperiment.simd && amd64 && !go1.27

package avx2

import (
	"simd/archsimd"
	"unsafe"
)

// These are the operations that Go 1.26 spells in its own way.

func load(p *unit) vec     { return archsimd.LoadFloat64x4(p) }
func store(p *unit, v vec) { v.Store(p) }

func addPair(v archsimd.Float64x2) archsimd.Float64x2 { return v.AddPairs(v) }

// splatAt splats the float at p, in a form that the compiler schedules without
// spilling. It reads the next float as well.
func splatAt(p unsafe.Pointer) vec {
	return archsimd.LoadFloat64x2((*[2]float64)(p)).Broadcast1To4()
}
