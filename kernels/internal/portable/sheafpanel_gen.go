// Code generated from gen/loops/sheafpanel.txt. DO NOT EDIT.

package portable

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

//go:nocheckptr
func PullPanel(dst, panel, entries []float64, rows []int32, columns int) {
	r, l := strands(panel), cells(entries)[:len(rows)]
	for c := 0; c < min(columns, lanes); c += gang {
		d := (*[gang]strand)(strands(dst)[c:])
		for g := range len(strand{}) {
			c00, c01, c10, c11 := load(&d[0][g][0]), load(&d[0][g][1]), load(&d[1][g][0]), load(&d[1][g][1])
			c20, c21, c30, c31 := load(&d[2][g][0]), load(&d[2][g][1]), load(&d[3][g][0]), load(&d[3][g][1])
			p := 0
			for ; p+4 <= len(rows); p += 4 {
				four, b := (*[4]int32)(rows[p:]), unsafe.Add(unsafe.Pointer(&l[p]), 8*c)
				r0, r1, r2, r3 := &r[four[0]][g], &r[four[1]][g], &r[four[2]][g], &r[four[3]][g]
				{
					const k = 0
					a := r0
					switch k {
					case 1:
						a = r1
					case 2:
						a = r2
					case 3:
						a = r3
					}
					var v, f1, f2, f3 vec
					f0, u := splatAt(unsafe.Add(b, k*lanes*8)), load(&a[0])
					c00, v = (u*f0 + c00), load(&a[1])
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*lanes*8+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*lanes*8+16))
					c20 = (u*f2 + c20)
					c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*lanes*8+24))
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 1
					a := r0
					switch k {
					case 1:
						a = r1
					case 2:
						a = r2
					case 3:
						a = r3
					}
					var v, f1, f2, f3 vec
					f0, u := splatAt(unsafe.Add(b, k*lanes*8)), load(&a[0])
					c00, v = (u*f0 + c00), load(&a[1])
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*lanes*8+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*lanes*8+16))
					c20 = (u*f2 + c20)
					c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*lanes*8+24))
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 2
					a := r0
					switch k {
					case 1:
						a = r1
					case 2:
						a = r2
					case 3:
						a = r3
					}
					var v, f1, f2, f3 vec
					f0, u := splatAt(unsafe.Add(b, k*lanes*8)), load(&a[0])
					c00, v = (u*f0 + c00), load(&a[1])
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*lanes*8+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*lanes*8+16))
					c20 = (u*f2 + c20)
					c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*lanes*8+24))
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 3
					a := r0
					switch k {
					case 1:
						a = r1
					case 2:
						a = r2
					case 3:
						a = r3
					}
					var v, f1, f2, f3 vec
					f0, u := splatAt(unsafe.Add(b, k*lanes*8)), load(&a[0])
					c00, v = (u*f0 + c00), load(&a[1])
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*lanes*8+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*lanes*8+16))
					c20 = (u*f2 + c20)
					c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*lanes*8+24))
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
			}
			for ; p < len(rows); p++ {
				a, b := &r[rows[p]][g], unsafe.Add(unsafe.Pointer(&l[p]), 8*c)
				u, v, f0, f1 := load(&a[0]), load(&a[1]), splatAt(b), splatAt(unsafe.Add(b, 8))
				c00, c01, c10, c11 = (u*f0 + c00), (f0*v + c01), (u*f1 + c10), (f1*v + c11)
				f2, f3 := splatAt(unsafe.Add(b, 16)), splatAt(unsafe.Add(b, 24))
				c20, c21, c30, c31 = (u*f2 + c20), (f2*v + c21), (u*f3 + c30), (f3*v + c31)
			}
			set(&d[0][g], c00, c01)
			set(&d[1][g], c10, c11)
			set(&d[2][g], c20, c21)
			set(&d[3][g], c30, c31)
		}
	}
	leave()
}

//go:nocheckptr
func PushPanel(panel, src, entries []float64, rows []int32, columns int) {
	r, l := strands(panel), cells(entries)[:len(rows)]
	for c := 0; c < min(columns, lanes); c += gang {
		s := (*[gang]strand)(strands(src)[c:])
		for g := range len(strand{}) {
			u0, v0, u1, v1 := load(&s[0][g][0]), load(&s[0][g][1]), load(&s[1][g][0]), load(&s[1][g][1])
			u2, v2, u3, v3 := load(&s[2][g][0]), load(&s[2][g][1]), load(&s[3][g][0]), load(&s[3][g][1])
			for p, i := range rows {
				a, b := &r[i][g], unsafe.Add(unsafe.Pointer(&l[p]), 8*c)
				f := splatAt(b)
				u, v := (f*u0 + load(&a[0])), (f*v0 + load(&a[1]))
				f = splatAt(unsafe.Add(b, 8))
				u, v = (f*u1 + u), (f*v1 + v)
				f = splatAt(unsafe.Add(b, 16))
				u, v = (f*u2 + u), (f*v2 + v)
				f = splatAt(unsafe.Add(b, 24))
				set(a, (f*u3 + u), (f*v3 + v))
			}
		}
	}
	leave()
}

func ScalePanelRow(dst, src []float64, factor float64) {
	d, s, f := &strands(dst)[0], &strands(src)[0], splat(factor)
	for g := range d {
		set(&d[g], (load(&s[g][0]) * f), (load(&s[g][1]) * f))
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
