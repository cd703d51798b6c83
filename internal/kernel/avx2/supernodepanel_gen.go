// Code generated from gen/loops/supernodepanel.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// A strand is one row of a panel, in pairs of vectors.
type strand [shape.Panel / (2 * width)][2]unit

//go:nocheckptr
func strands(x []float64) []strand {
	return unsafe.Slice((*strand)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/shape.Panel)
}

const strandBytes = shape.Panel * 8

func ScalePanelRow(dst, src []float64, factor float64) {
	d, s, f := &strands(dst)[0], &strands(src)[0], splat(factor)
	for g := range d {
		set(&d[g], load(&s[g][0]).Mul(f), load(&s[g][1]).Mul(f))
	}
	leave()
}

func ForwardThin(f *shape.Relaxed, panel []float64, loaded []bool) {
	r, entries := bands(panel), f.Entries[len(f.Row)*lanes:]
	for k, j := range f.Thin {
		if loaded[j] {
			pushRow(r, &r[j], f.ThinRow[f.ThinStart[k]:f.ThinStart[k+1]], entries[f.ThinStart[k]:])
		}
	}
	leave()
}

func BackwardThin(f *shape.Relaxed, panel []float64, loaded, wanted []bool) {
	r, entries := bands(panel), f.Entries[len(f.Row)*lanes:]
	for k := len(f.Thin) - 1; k >= 0; k-- {
		if j := f.Thin[k]; wanted[j] {
			balance := &none
			if loaded[j] {
				balance = &r[j]
			}
			pullRow(r, &r[j], balance, &f.ThinInverses[k], f.ThinRow[f.ThinStart[k]:f.ThinStart[k+1]], entries[f.ThinStart[k]:])
		}
	}
	leave()
}
