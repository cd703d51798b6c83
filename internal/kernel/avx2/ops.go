//go:build goexperiment.simd && amd64 && !go1.28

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

func splat(x float64) vec   { return archsimd.BroadcastFloat64x4(x) }
func div(a, b vec) vec      { return a.Div(b) }
func root(a vec) vec        { return a.Sqrt() }
func larger(a, b vec) vec   { return a.Max(b) }
func smaller(a, b vec) vec  { return a.Min(b) }
func lesser(a, b vec) vec   { return a.Min(b) }
func where(test, v vec) vec { return v.Masked(test.Greater(vec{})) }
func leave()                { archsimd.ClearAVXUpperBits() }

// storeSum stores the sum of v's elements, by way of an integer register.
func storeSum(p *float64, v vec) {
	pair := v.GetLo().Add(v.GetHi())
	*(*int64)(unsafe.Pointer(p)) = addPair(pair).AsInt64x2().GetElem(0)
}

// splatSum has the sum of v's elements in each of them.
func splatSum(v vec) vec {
	pair := addPair(v.GetLo().Add(v.GetHi()))
	return v.SetLo(pair).SetHi(pair)
}

// storeSums stores the sums of a's and of b's elements.
func storeSums(p *[2]float64, a, b vec) {
	x, y := a.AsUint64x4(), b.AsUint64x4()
	both := x.InterleaveLoGrouped(y).AsFloat64x4().Add(x.InterleaveHiGrouped(y).AsFloat64x4())
	*(*archsimd.Float64x2)(unsafe.Pointer(p)) = both.GetLo().Add(both.GetHi())
}
