//go:build goexperiment.simd && amd64 && !go1.27

// Package avx2 holds the 256-bit kernels, which need AVX2 and FMA.
package avx2

import (
	"simd/archsimd"
	"unsafe"
)

const (
	width = 4 // floats in a vec
	lanes = 8 // floats in a cell
)

type (
	vec  = archsimd.Float64x4
	unit = [width]float64
)

func load(p *unit) vec      { return archsimd.LoadFloat64x4(p) }
func store(p *unit, v vec)  { v.Store(p) }
func splat(x float64) vec   { return archsimd.BroadcastFloat64x4(x) }
func add(a, b vec) vec      { return a.Add(b) }
func sub(a, b vec) vec      { return a.Sub(b) }
func mul(a, b vec) vec      { return a.Mul(b) }
func div(a, b vec) vec      { return a.Div(b) }
func fma(a, b, c vec) vec   { return a.MulAdd(b, c) }
func root(a vec) vec        { return a.Sqrt() }
func larger(a, b vec) vec   { return a.Max(b) }
func smaller(a, b vec) vec  { return a.Min(b) }
func where(test, v vec) vec { return v.Masked(test.Greater(vec{})) }
func leave()                { archsimd.ClearAVXUpperBits() }

// storeSum stores the sum of v's elements, by way of an integer register.
func storeSum(p *float64, v vec) {
	pair := v.GetLo().Add(v.GetHi())
	*(*int64)(unsafe.Pointer(p)) = pair.AddPairs(pair).AsInt64x2().GetElem(0)
}

// splatAt splats the float at p, in a form that the compiler schedules without
// spilling. It reads the next float as well.
func splatAt(p unsafe.Pointer) vec {
	return archsimd.LoadFloat64x2((*[2]float64)(p)).Broadcast1To4()
}
