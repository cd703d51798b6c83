// Code generated from gen/loops/microkernel2x4.txt. DO NOT EDIT.

package portable

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// These register-blocked microkernels keep two vectors of each of four columns in registers.

// product multiplies the strip left by the transpose of the rows from first up to
// end of the block right. Both have depth columns. It subtracts the result from
// dst. If fresh, it stores it there instead, with first and end rounded outwards
// to multiples of blocking.
//
// The compiler moves every accumulator at the end of a loop body, so the generator
// unrolls the marked block to make that rare.
//
//go:nocheckptr
func product(dst []stack, left, right []float64, depth, first, end int, fresh bool) {
	if depth <= 0 || first < 0 || first >= end {
		return
	}
	_, _ = left[depth*shape.Tile-1], right[((end-1)/shape.Tile+1)*depth*shape.Tile-1]
	past := min(depth&^7, 8) * stackBytes // no pointer may step beyond the last round
	for j := first &^ (blocking - 1); j < end; j += blocking {
		for g := range len(stack{}) {
			var c00, c01, c10, c11, c20, c21, c30, c31 vec
			a := unsafe.Add(unsafe.Pointer(unsafe.SliceData(left)), g*2*width*8)
			b := unsafe.Add(unsafe.Pointer(unsafe.SliceData(right)), (j&^(shape.Tile-1)*depth+j&(shape.Tile-1))*8)
			for rounds := depth >> 3; rounds > 0; {
				{
					const k = 0
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 1
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 2
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 3
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 4
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 5
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 6
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				{
					const k = 7
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = (u*f0 + c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = (f0*v + c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = (u*f1 + c10)
					c11, f2 = (f1*v + c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = (u*f2 + c20)
					if k < 7 {
						c21, f3 = (f2*v + c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = (f2*v + c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = (u*f3 + c30)
					c31 = (f3*v + c31)
				}
				rounds--
				if rounds == 0 {
					break
				}
				a, b = unsafe.Add(a, 8*stackBytes), unsafe.Add(b, 8*stackBytes)
			}
			for k := 0; k < depth&7*stackBytes; k += stackBytes {
				a, b := unsafe.Add(a, k+past), unsafe.Add(b, k+past)
				u, v := load((*unit)(a)), load((*unit)(unsafe.Add(a, width*8)))
				f0, f1 := splatAt(b), splatAt(unsafe.Add(b, 8))
				c00, c01 = (u*f0 + c00), (f0*v + c01)
				c10, c11 = (u*f1 + c10), (f1*v + c11)
				f2, f3 := splat(*(*float64)(unsafe.Add(b, 16))), splat(*(*float64)(unsafe.Add(b, 24)))
				c20, c21 = (u*f2 + c20), (f2*v + c21)
				c30, c31 = (u*f3 + c30), (f3*v + c31)
			}
			if fresh {
				c := (*[blocking]stack)(dst[j-first&^(blocking-1):])
				set(&c[0][g], c00, c01)
				set(&c[1][g], c10, c11)
				set(&c[2][g], c20, c21)
				set(&c[3][g], c30, c31)
				continue
			}
			c := dst[:end-first]
			if k := uint(j - first); k < uint(len(c)) {
				subtract(&c[k][g], c00, c01)
			}
			if k := uint(j - first + 1); k < uint(len(c)) {
				subtract(&c[k][g], c10, c11)
			}
			if k := uint(j - first + 2); k < uint(len(c)) {
				subtract(&c[k][g], c20, c21)
			}
			if k := uint(j - first + 3); k < uint(len(c)) {
				subtract(&c[k][g], c30, c31)
			}
		}
	}
}

// The products below take raw pointers, as the compiler would else work out each address
// apart and spill it. The plan's rows are all in the panel, whose length the caller checks.

//go:nocheckptr
func PullPanel(dst, panel, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for c := 0; c < min(columns, lanes); c += blocking {
		d := (*[blocking]strand)(strands(dst)[c:])
		for g := range len(strand{}) {
			pull2x4(unsafe.Pointer(&d[0][g]), unsafe.Pointer(&strands(panel)[0][g]), unsafe.Pointer(&entries[c]), rows)
		}
	}
	leave()
}

//go:nocheckptr
func pull2x4(dst, panel, l unsafe.Pointer, rows []int32) {
	var c00, c01, c10, c11, c20, c21, c30, c31 vec
	for ; len(rows) >= 4; rows, l = rows[4:], unsafe.Add(l, 4*cellBytes) {
		{
			const k = 0
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = (u*f0 + c00), load(&a[1])
			c01, f1 = (f0*v + c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = (u*f1 + c10)
			c11, f2 = (f1*v + c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = (u*f2 + c20)
			c21, f3 = (f2*v + c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = (u*f3 + c30)
			c31 = (f3*v + c31)
		}
		{
			const k = 1
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = (u*f0 + c00), load(&a[1])
			c01, f1 = (f0*v + c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = (u*f1 + c10)
			c11, f2 = (f1*v + c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = (u*f2 + c20)
			c21, f3 = (f2*v + c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = (u*f3 + c30)
			c31 = (f3*v + c31)
		}
		{
			const k = 2
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = (u*f0 + c00), load(&a[1])
			c01, f1 = (f0*v + c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = (u*f1 + c10)
			c11, f2 = (f1*v + c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = (u*f2 + c20)
			c21, f3 = (f2*v + c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = (u*f3 + c30)
			c31 = (f3*v + c31)
		}
		{
			const k = 3
			var v, f1, f2, f3 vec
			a := (*[2]unit)(unsafe.Add(panel, int(rows[k])*strandBytes))
			f0, u := splatAt(unsafe.Add(l, k*cellBytes)), load(&a[0])
			c00, v = (u*f0 + c00), load(&a[1])
			c01, f1 = (f0*v + c01), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10 = (u*f1 + c10)
			c11, f2 = (f1*v + c11), splatAt(unsafe.Add(l, k*cellBytes+16))
			c20 = (u*f2 + c20)
			c21, f3 = (f2*v + c21), splatAt(unsafe.Add(l, k*cellBytes+24))
			c30 = (u*f3 + c30)
			c31 = (f3*v + c31)
		}
	}
	for _, i := range rows {
		a := (*[2]unit)(unsafe.Add(panel, int(i)*strandBytes))
		u, v, f0, f1 := load(&a[0]), load(&a[1]), splatAt(l), splatAt(unsafe.Add(l, 8))
		c00, c01, c10, c11 = (u*f0 + c00), (f0*v + c01), (u*f1 + c10), (f1*v + c11)
		f2, f3 := splatAt(unsafe.Add(l, 16)), splatAt(unsafe.Add(l, 24))
		c20, c21, c30, c31 = (u*f2 + c20), (f2*v + c21), (u*f3 + c30), (f3*v + c31)
		l = unsafe.Add(l, cellBytes)
	}
	increase((*[2]unit)(dst), c00, c01)
	increase((*[2]unit)(unsafe.Add(dst, strandBytes)), c10, c11)
	increase((*[2]unit)(unsafe.Add(dst, 2*strandBytes)), c20, c21)
	increase((*[2]unit)(unsafe.Add(dst, 3*strandBytes)), c30, c31)
}

//go:nocheckptr
func PushPanel(panel, src, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	for c := 0; c < min(columns, lanes); c += blocking {
		s := (*[blocking]strand)(strands(src)[c:])
		for g := range len(strand{}) {
			push2x4(unsafe.Pointer(&strands(panel)[0][g]), unsafe.Pointer(&s[0][g]), unsafe.Pointer(&entries[c]), rows)
		}
	}
	leave()
}

//go:nocheckptr
func push2x4(panel, src, l unsafe.Pointer, rows []int32) {
	s0, s1 := (*[2]unit)(src), (*[2]unit)(unsafe.Add(src, strandBytes))
	s2, s3 := (*[2]unit)(unsafe.Add(src, 2*strandBytes)), (*[2]unit)(unsafe.Add(src, 3*strandBytes))
	u0, v0, u1, v1 := load(&s0[0]), load(&s0[1]), load(&s1[0]), load(&s1[1])
	u2, v2, u3, v3 := load(&s2[0]), load(&s2[1]), load(&s3[0]), load(&s3[1])
	for _, i := range rows {
		a, f := (*[2]unit)(unsafe.Add(panel, int(i)*strandBytes)), splatAt(l)
		u, v, f := (f*u0 + load(&a[0])), (f*v0 + load(&a[1])), splatAt(unsafe.Add(l, 8))
		u, v, f = (f*u1 + u), (f*v1 + v), splatAt(unsafe.Add(l, 16))
		u, v, f = (f*u2 + u), (f*v2 + v), splatAt(unsafe.Add(l, 24))
		set(a, (f*u3 + u), (f*v3 + v))
		l = unsafe.Add(l, cellBytes)
	}
}
