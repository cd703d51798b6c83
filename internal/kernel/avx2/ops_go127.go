//go:build goexperiment.simd && amd64 && go1.27 && !go1.28

package avx2

import (
	"simd/archsimd"
	"unsafe"
)

// These are the operations that Go 1.27 spells in its own way.

func load(p *unit) vec     { return vecAt(p) }
func store(p *unit, v vec) { v.StoreArray(p) }

func addPair(v archsimd.Float64x2) archsimd.Float64x2 { return v.ConcatAddPairs(v) }

// splatAt splats the float at p.
func splatAt(p unsafe.Pointer) vec { return archsimd.BroadcastFloat64x4(floatAt(p)) }

// The compiler schedules shallower inlined calls first, and a broadcast is two
// deep. So are these loads; else all of a loop's would come first, and spill.

func vecAt(p *unit) vec                { return archsimd.LoadFloat64x4Array(p) }
func floatAt(p unsafe.Pointer) float64 { return *(*float64)(p) }
