//go:build goexperiment.simd && amd64 && !go1.28

package product

import (
	"simd/archsimd"
	"unsafe"

	"github.com/braid/braid/kernels"
)

func init() {
	if name, _ := kernels.Variant(); name != "portable" {
		longestRows = vectorRows
	}
}

// vectorRows loads the values four at a time. A core makes only two loads of floats
// a cycle, which bounds a scalar loop; the indices and their checks cost nothing beside
// them. Like the kernels, it does no scalar float arithmetic between vector instructions.
func vectorRows(dst []float64, start []int32, index []uint32, value, x []float64) {
	p, value := uint(start[0]), value[:len(index)]
	for i, e := range start[1:][:len(dst)] {
		end := min(uint(e), uint(len(index)))
		var s, t, zero archsimd.Float64x4
		for ; p+16 <= end; p += 16 {
			j, v := (*[16]uint32)(index[p:p+16:p+16]), (*[4]archsimd.Float64x4)(unsafe.Pointer((*[16]float64)(value[p:p+16:p+16])))
			s = zero.SetLo(pair(x[j[0]], x[j[1]])).SetHi(pair(x[j[2]], x[j[3]])).MulAdd(v[0], s)
			t = zero.SetLo(pair(x[j[4]], x[j[5]])).SetHi(pair(x[j[6]], x[j[7]])).MulAdd(v[1], t)
			s = zero.SetLo(pair(x[j[8]], x[j[9]])).SetHi(pair(x[j[10]], x[j[11]])).MulAdd(v[2], s)
			t = zero.SetLo(pair(x[j[12]], x[j[13]])).SetHi(pair(x[j[14]], x[j[15]])).MulAdd(v[3], t)
		}
		for ; p+4 <= end; p += 4 {
			j, v := (*[4]uint32)(index[p:p+4:p+4]), (*archsimd.Float64x4)(unsafe.Pointer((*[4]float64)(value[p:p+4:p+4])))
			s = zero.SetLo(pair(x[j[0]], x[j[1]])).SetHi(pair(x[j[2]], x[j[3]])).MulAdd(*v, s)
		}
		s = s.Add(t)
		sum := s.GetLo().Add(s.GetHi())
		for ; p < end; p++ {
			sum = sum.Add(single(value[p]).Mul(single(x[index[p]])))
		}
		halves := sum.AsUint64x2()
		*(*uint64)(unsafe.Pointer(&dst[i])) = sum.Add(halves.InterleaveHi(halves).AsFloat64x2()).AsUint64x2().GetElem(0)
	}
	archsimd.ClearAVXUpperBits()
}

func single(a float64) archsimd.Float64x2 { return archsimd.Float64x2{}.SetElem(0, a) }

func pair(a, b float64) archsimd.Float64x2 {
	return single(a).AsUint64x2().InterleaveLo(single(b).AsUint64x2()).AsFloat64x2()
}
