//go:build goexperiment.simd && amd64 && !go1.28

// Package avx512 holds the 512-bit kernels. Only the ops files name the instruction
// set; the gen command writes the loops.
//
// The compiler encodes scalar float arithmetic as SSE, and on Intel processors
// one such instruction between vector instructions costs over 100 ns. So the
// loops do no scalar float arithmetic before they call leave.
package avx512

import (
	"simd/archsimd"
	"unsafe"
)

const (
	width = 8 // floats in a vec
	lanes = 8 // floats in a cell
)

type (
	vec  = archsimd.Float64x8
	unit = [width]float64
)

func splat(x float64) vec   { return archsimd.BroadcastFloat64x8(x) }
func div(a, b vec) vec      { return a.Div(b) }
func root(a vec) vec        { return a.Sqrt() }
func larger(a, b vec) vec   { return a.Max(b) }
func smaller(a, b vec) vec  { return a.Min(b) }
func lesser(a, b vec) vec   { return a.Min(b) }
func where(test, v vec) vec { return v.Masked(test.Greater(vec{})) }
func leave()                { archsimd.ClearAVXUpperBits() }

// storeSum stores the sum of v's elements, by way of an integer register.
func storeSum(p *float64, v vec) {
	half := v.GetLo().Add(v.GetHi())
	pair := half.GetLo().Add(half.GetHi())
	*(*int64)(unsafe.Pointer(p)) = addPair(pair).AsInt64x2().GetElem(0)
}

// splatSum has the sum of v's elements in each of them.
func splatSum(v vec) vec {
	half := v.GetLo().Add(v.GetHi())
	pair := addPair(half.GetLo().Add(half.GetHi()))
	half = half.SetLo(pair).SetHi(pair)
	return v.SetLo(half).SetHi(half)
}

// storeSums stores the sums of a's and of b's elements.
func storeSums(p *[2]float64, a, b vec) {
	x, y := a.AsUint64x8(), b.AsUint64x8()
	both := x.InterleaveLoGrouped(y).AsFloat64x8().Add(x.InterleaveHiGrouped(y).AsFloat64x8())
	half := both.GetLo().Add(both.GetHi())
	*(*archsimd.Float64x2)(unsafe.Pointer(p)) = half.GetLo().Add(half.GetHi())
}
