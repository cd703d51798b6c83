// Code generated from gen/loops/twins.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/kernels/internal/shape"
)

// These are the products of gangs.txt for vectors of four floats. A broadcast takes a slot from
// the multiplications, so each one here serves four vectors or more. The sums run in the same order.

//go:nocheckptr
func product(dst []stack, left, right []float64, depth, first, end int, fresh bool) {
	if depth <= 0 || first < 0 || first >= end {
		return
	}
	_, _ = left[depth*shape.Tile-1], right[((end-1)/shape.Tile+1)*depth*shape.Tile-1]
	past := min(depth&^7, 8) * stackBytes // no pointer may step beyond the last round
	for j := first &^ 1; j < end; j += 2 {
		var c00, c01, c02, c03, c10, c11, c12, c13 vec
		a := unsafe.Pointer(unsafe.SliceData(left))
		b := unsafe.Add(unsafe.Pointer(unsafe.SliceData(right)), (j&^(shape.Tile-1)*depth+j&(shape.Tile-1))*8)
		for rounds := depth >> 3; rounds > 0; {
			{
				const k = 0
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 1
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 2
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 3
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 4
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 5
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 6
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			{
				const k = 7
				var f1, u1, u2, u3 vec
				f0, u0 := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
				if k < 7 {
					c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(b, k*stackBytes+8))
				} else { // this may be the block's last float
					c00, f1 = u0.MulAdd(f0, c00), splat(*(*float64)(unsafe.Add(b, k*stackBytes+8)))
				}
				c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
				c01 = u1.MulAdd(f0, c01)
				c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, k*stackBytes+2*width*8)))
				c02 = u2.MulAdd(f0, c02)
				c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, k*stackBytes+3*width*8)))
				c03 = f0.MulAdd(u3, c03)
				c13 = f1.MulAdd(u3, c13)
			}
			if rounds--; rounds == 0 {
				break
			}
			a, b = unsafe.Add(a, 8*stackBytes), unsafe.Add(b, 8*stackBytes)
		}
		for k := 0; k < depth&7*stackBytes; k += stackBytes {
			u, b := (*[4]unit)(unsafe.Add(a, k+past)), unsafe.Add(b, k+past)
			f0, f1 := splatAt(b), splat(*(*float64)(unsafe.Add(b, 8)))
			u0, u1 := load(&u[0]), load(&u[1])
			c00, c10, c01, c11 = u0.MulAdd(f0, c00), u0.MulAdd(f1, c10), u1.MulAdd(f0, c01), u1.MulAdd(f1, c11)
			u2, u3 := load(&u[2]), load(&u[3])
			c02, c12, c03, c13 = u2.MulAdd(f0, c02), u2.MulAdd(f1, c12), f0.MulAdd(u3, c03), f1.MulAdd(u3, c13)
		}
		if fresh {
			c := (*[2]stack)(dst[j-first&^(gang-1):])
			set(&c[0][0], c00, c01)
			set(&c[0][1], c02, c03)
			set(&c[1][0], c10, c11)
			set(&c[1][1], c12, c13)
			continue
		}
		c := dst[:end-first]
		if k := uint(j - first); k < uint(len(c)) {
			subtract(&c[k][0], c00, c01)
			subtract(&c[k][1], c02, c03)
		}
		if k := uint(j - first + 1); k < uint(len(c)) {
			subtract(&c[k][0], c10, c11)
			subtract(&c[k][1], c12, c13)
		}
	}
}

//go:nocheckptr
func PullPanel(dst, panel, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for g := 0; g < len(strand{}); g += 2 {
		for c := 0; c < min(columns, lanes); c += 2 {
			d := (*[2]strand)(strands(dst)[c:])
			pullTwins(unsafe.Pointer(&d[0][g]), unsafe.Pointer(&strands(panel)[0][g]), unsafe.Pointer(&entries[c]), rows)
		}
	}
	leave()
}

//go:nocheckptr
func pullTwins(dst, panel, l unsafe.Pointer, rows []int32) {
	var c00, c01, c02, c03, c10, c11, c12, c13 vec
	for ; len(rows) >= 4; rows, l = rows[4:], unsafe.Add(l, 4*cellBytes) {
		{
			const k = 0
			var f1, u1, u2, u3 vec
			a := (*[4]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load(&a[1])
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load(&a[2])
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load(&a[3])
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 1
			var f1, u1, u2, u3 vec
			a := (*[4]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load(&a[1])
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load(&a[2])
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load(&a[3])
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 2
			var f1, u1, u2, u3 vec
			a := (*[4]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load(&a[1])
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load(&a[2])
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load(&a[3])
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 3
			var f1, u1, u2, u3 vec
			a := (*[4]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load(&a[1])
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load(&a[2])
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load(&a[3])
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
	}
	for _, i := range rows {
		a, f0, f1 := (*[4]unit)(unsafe.Add(panel, int(i)*strandBytes)), splatAt(l), splatAt(unsafe.Add(l, 8))
		u0, u1 := load(&a[0]), load(&a[1])
		c00, c10, c01, c11 = u0.MulAdd(f0, c00), u0.MulAdd(f1, c10), u1.MulAdd(f0, c01), u1.MulAdd(f1, c11)
		u2, u3 := load(&a[2]), load(&a[3])
		c02, c12, c03, c13 = u2.MulAdd(f0, c02), u2.MulAdd(f1, c12), f0.MulAdd(u3, c03), f1.MulAdd(u3, c13)
		l = unsafe.Add(l, cellBytes)
	}
	upper, lower := (*[2][2]unit)(dst), (*[2][2]unit)(unsafe.Add(dst, strandBytes))
	increase(&upper[0], c00, c01)
	increase(&upper[1], c02, c03)
	increase(&lower[0], c10, c11)
	increase(&lower[1], c12, c13)
}

//go:nocheckptr
func PushPanel(panel, src, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for c := 0; c < min(columns, lanes); c += gang {
		s := unsafe.Pointer((*[gang]strand)(strands(src)[c:]))
		pushTwins(unsafe.Pointer(&strands(panel)[0]), (*[gang]flatStrand)(s), unsafe.Pointer(&entries[c]), rows)
	}
	leave()
}

// A flatStrand is a strand in single vectors.
type flatStrand [shape.Panel / width]unit

// pushTwins updates two whole rows at a time, which must differ.
//
//go:nocheckptr
func pushTwins(panel unsafe.Pointer, s *[gang]flatStrand, l unsafe.Pointer, rows []int32) {
	for ; len(rows) >= 2; rows, l = rows[2:], unsafe.Add(l, 2*cellBytes) {
		a, b := (*flatStrand)(unsafe.Add(panel, int(rows[0])*strandBytes)), (*flatStrand)(unsafe.Add(panel, int(rows[1])*strandBytes))
		f0, f1, f2, f3 := splatAt(l), splatAt(unsafe.Add(l, 8)), splatAt(unsafe.Add(l, 16)), splatAt(unsafe.Add(l, 24))
		h0, h1 := splatAt(unsafe.Add(l, cellBytes)), splatAt(unsafe.Add(l, cellBytes+8))
		h2, h3 := splatAt(unsafe.Add(l, cellBytes+16)), splatAt(unsafe.Add(l, cellBytes+24))
		{
			const k = 0
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 1
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 2
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 3
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 4
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 5
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 6
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
		{
			const k = 7
			x := load(&s[0][k])
			u, v, x := f0.MulAdd(x, load(&a[k])), h0.MulAdd(x, load(&b[k])), load(&s[1][k])
			u, v, x = f1.MulAdd(x, u), h1.MulAdd(x, v), load(&s[2][k])
			u, v, x = f2.MulAdd(x, u), h2.MulAdd(x, v), load(&s[3][k])
			store(&a[k], f3.MulAdd(x, u))
			store(&b[k], h3.MulAdd(x, v))
		}
	}
	if len(rows) == 1 {
		a := (*flatStrand)(unsafe.Add(panel, int(rows[0])*strandBytes))
		f0, f1, f2, f3 := splatAt(l), splatAt(unsafe.Add(l, 8)), splatAt(unsafe.Add(l, 16)), splatAt(unsafe.Add(l, 24))
		{
			const k = 0
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 1
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 2
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 3
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 4
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 5
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 6
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
		{
			const k = 7
			u := f1.MulAdd(load(&s[1][k]), f0.MulAdd(load(&s[0][k]), load(&a[k])))
			store(&a[k], f3.MulAdd(load(&s[3][k]), f2.MulAdd(load(&s[2][k]), u)))
		}
	}
}
