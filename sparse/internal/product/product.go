// Package product multiplies a matrix of compressed rows by a vector, with a loop
// that suits the length of the rows.
package product

import "unsafe"

// These are the mean lengths of a row from which each loop is the fastest.
const (
	longRow   = 32
	vectorRow = 128
)

// Rows sets dst[i] to the sum of value[p]·x[index[p]], for p from start[i] up to
// start[i+1]. An index outside x panics.
func Rows(dst []float64, start, index []int32, value, x []float64) {
	if len(dst) == 0 { // start may be nil
		return
	}
	// The compiler spends two more instructions on loading a signed index.
	unsigned := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(index))), len(index))
	switch entries := int(start[len(dst)] - start[0]); {
	case entries < longRow*len(dst):
		shortRows(dst, start, unsigned, value, x)
	case entries < vectorRow*len(dst):
		longRows(dst, start, unsigned, value, x)
	default:
		longestRows(dst, start, unsigned, value, x)
	}
}

// longestRows is a loop on vectors, where the build and the processor have them.
var longestRows = longRows

func shortRows(dst []float64, start []int32, index []uint32, value, x []float64) {
	p, value := uint(start[0]), value[:len(index)]
	for i, e := range start[1:][:len(dst)] {
		end := min(uint(e), uint(len(index)))
		var sum float64
		for ; p+4 <= end; p += 4 { // in fours, so that fewer additions wait for the one before
			j, v := (*[4]uint32)(index[p:p+4:p+4]), (*[4]float64)(value[p:p+4:p+4])
			sum += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
		}
		if p+2 <= end {
			j, v := (*[2]uint32)(index[p:p+2:p+2]), (*[2]float64)(value[p:p+2:p+2])
			sum, p = sum+v[0]*x[j[0]]+v[1]*x[j[1]], p+2
		}
		if p < end {
			sum, p = sum+value[p]*x[index[p]], p+1
		}
		dst[i] = sum
	}
}

func longRows(dst []float64, start []int32, index []uint32, value, x []float64) {
	p, value := uint(start[0]), value[:len(index)]
	for i, e := range start[1:][:len(dst)] {
		end := min(uint(e), uint(len(index)))
		var s, t float64
		for ; p+16 <= end; p += 16 {
			j, v := (*[16]uint32)(index[p:p+16:p+16]), (*[16]float64)(value[p:p+16:p+16])
			s += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
			t += (v[4]*x[j[4]] + v[5]*x[j[5]]) + (v[6]*x[j[6]] + v[7]*x[j[7]])
			s += (v[8]*x[j[8]] + v[9]*x[j[9]]) + (v[10]*x[j[10]] + v[11]*x[j[11]])
			t += (v[12]*x[j[12]] + v[13]*x[j[13]]) + (v[14]*x[j[14]] + v[15]*x[j[15]])
		}
		for ; p+4 <= end; p += 4 {
			j, v := (*[4]uint32)(index[p:p+4:p+4]), (*[4]float64)(value[p:p+4:p+4])
			s += (v[0]*x[j[0]] + v[1]*x[j[1]]) + (v[2]*x[j[2]] + v[3]*x[j[3]])
		}
		for ; p < end; p++ {
			t += value[p] * x[index[p]]
		}
		dst[i] = s + t
	}
}
