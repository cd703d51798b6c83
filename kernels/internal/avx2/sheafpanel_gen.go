// Code generated from gen/loops/sheafpanel.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/kernels/internal/shape"
)

// A strand is one row of a panel, in pairs of vectors.
type strand [shape.Panel / (2 * width)][2]unit

//go:nocheckptr
func strands(x []float64) []strand {
	return unsafe.Slice((*strand)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/shape.Panel)
}

const strandBytes = shape.Panel * 8

// The products below take raw pointers, as the compiler would else work out each address
// apart and spill it. The plan's rows are all in the panel, whose length the caller checks.

//go:nocheckptr
func PullPanel(dst, panel, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for c := 0; c < min(columns, lanes); c += gang {
		d := (*[gang]strand)(strands(dst)[c:])
		for g := range len(strand{}) {
			pullGang(unsafe.Pointer(&d[0][g]), unsafe.Pointer(&strands(panel)[0][g]), unsafe.Pointer(&entries[c]), rows)
		}
	}
	leave()
}

//go:nocheckptr
func pullGang(dst, panel, l unsafe.Pointer, rows []int32) {
	var c00, c01, c10, c11, c20, c21, c30, c31 vec
	for ; len(rows) >= 4; rows, l = rows[4:], unsafe.Add(l, 4*cellBytes) {
		{
			const k = 0
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = u.MulAdd(f0, c00), load(&a[1])
			c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = u.MulAdd(f1, c10)
			c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = u.MulAdd(f2, c20)
			c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = u.MulAdd(f3, c30)
			c31 = f3.MulAdd(v, c31)
		}
		{
			const k = 1
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = u.MulAdd(f0, c00), load(&a[1])
			c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = u.MulAdd(f1, c10)
			c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = u.MulAdd(f2, c20)
			c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = u.MulAdd(f3, c30)
			c31 = f3.MulAdd(v, c31)
		}
		{
			const k = 2
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = u.MulAdd(f0, c00), load(&a[1])
			c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = u.MulAdd(f1, c10)
			c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = u.MulAdd(f2, c20)
			c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = u.MulAdd(f3, c30)
			c31 = f3.MulAdd(v, c31)
		}
		{
			const k = 3
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = u.MulAdd(f0, c00), load(&a[1])
			c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = u.MulAdd(f1, c10)
			c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = u.MulAdd(f2, c20)
			c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = u.MulAdd(f3, c30)
			c31 = f3.MulAdd(v, c31)
		}
	}
	for _, i := range rows {
		a := (*[2]unit)(unsafe.Add(panel, int(i)*strandBytes))
		u, v, f0, f1 := load(&a[0]), load(&a[1]), splatAt(l), splatAt(unsafe.Add(l, 8))
		c00, c01, c10, c11 = u.MulAdd(f0, c00), f0.MulAdd(v, c01), u.MulAdd(f1, c10), f1.MulAdd(v, c11)
		f2, f3 := splatAt(unsafe.Add(l, 16)), splatAt(unsafe.Add(l, 24))
		c20, c21, c30, c31 = u.MulAdd(f2, c20), f2.MulAdd(v, c21), u.MulAdd(f3, c30), f3.MulAdd(v, c31)
		l = unsafe.Add(l, cellBytes)
	}
	increase((*[2]unit)(dst), c00, c01)
	increase((*[2]unit)(unsafe.Add(dst, strandBytes)), c10, c11)
	increase((*[2]unit)(unsafe.Add(dst, 2*strandBytes)), c20, c21)
	increase((*[2]unit)(unsafe.Add(dst, 3*strandBytes)), c30, c31)
}

func increase(c *[2]unit, u, v vec) { set(c, load(&c[0]).Add(u), load(&c[1]).Add(v)) }

//go:nocheckptr
func PushPanel(panel, src, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for c := 0; c < min(columns, lanes); c += gang {
		s := (*[gang]strand)(strands(src)[c:])
		for g := range len(strand{}) {
			pushGang(unsafe.Pointer(&strands(panel)[0][g]), unsafe.Pointer(&s[0][g]), unsafe.Pointer(&entries[c]), rows)
		}
	}
	leave()
}

//go:nocheckptr
func pushGang(panel, src, l unsafe.Pointer, rows []int32) {
	s0, s1 := (*[2]unit)(src), (*[2]unit)(unsafe.Add(src, strandBytes))
	s2, s3 := (*[2]unit)(unsafe.Add(src, 2*strandBytes)), (*[2]unit)(unsafe.Add(src, 3*strandBytes))
	u0, v0, u1, v1 := load(&s0[0]), load(&s0[1]), load(&s1[0]), load(&s1[1])
	u2, v2, u3, v3 := load(&s2[0]), load(&s2[1]), load(&s3[0]), load(&s3[1])
	for _, i := range rows {
		a, f := (*[2]unit)(unsafe.Add(panel, int(i)*strandBytes)), splatAt(l)
		u, v, f := f.MulAdd(u0, load(&a[0])), f.MulAdd(v0, load(&a[1])), splatAt(unsafe.Add(l, 8))
		u, v, f = f.MulAdd(u1, u), f.MulAdd(v1, v), splatAt(unsafe.Add(l, 16))
		u, v, f = f.MulAdd(u2, u), f.MulAdd(v2, v), splatAt(unsafe.Add(l, 24))
		set(a, f.MulAdd(u3, u), f.MulAdd(v3, v))
		l = unsafe.Add(l, cellBytes)
	}
}

func ScalePanelRow(dst, src []float64, factor float64) {
	d, s, f := &strands(dst)[0], &strands(src)[0], splat(factor)
	for g := range d {
		set(&d[g], load(&s[g][0]).Mul(f), load(&s[g][1]).Mul(f))
	}
	leave()
}

func ForwardThin(f *shape.SheafFactor, panel []float64, loaded []bool) {
	r, entries := bands(panel), f.Entries[len(f.Row)*lanes:]
	for k, j := range f.Thin {
		if loaded[j] {
			pushRow(r, &r[j], f.ThinRow[f.ThinStart[k]:f.ThinStart[k+1]], entries[f.ThinStart[k]:])
		}
	}
	leave()
}

func BackwardThin(f *shape.SheafFactor, panel []float64, loaded, wanted []bool) {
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
