// Code generated from gen/loops/microkernel4x2.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// These microkernels compute the products of microkernel2x4.txt with four vectors of each of
// two columns in registers. With vectors of four floats a broadcast competes with the
// multiplications, so each one here serves four vectors or more. The sums run in the same order.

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
			rounds--
			if rounds == 0 {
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
			c := (*[2]stack)(dst[j-first&^(blocking-1):])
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

// PullPanel finds the addresses of a few rows at a time: the compiler folds an offset into a
// load only if the pointer comes from memory, and the rows then stay in the first-level cache.
//
//go:nocheckptr
func PullPanel(dst, panel, entries []float64, rows []int32, columns int) {
	_ = entries[len(rows)*lanes]
	var room [64]unsafe.Pointer
	for first := 0; first < len(rows); first += len(room) {
		some := room[:min(len(room), len(rows)-first)]
		for g := 0; g < len(strand{}); g += 2 {
			start := unsafe.Pointer(&strands(panel)[0][g])
			for k, i := range rows[first:][:len(some)] {
				some[k] = unsafe.Add(start, int(i)*strandBytes)
			}
			for c := 0; c < min(columns, lanes); c += 2 {
				d := (*[2]strand)(strands(dst)[c:])
				pull4x2(unsafe.Pointer(&d[0][g]), unsafe.Pointer(&entries[first*lanes+c]), some)
			}
		}
	}
	leave()
}

//go:nocheckptr
func pull4x2(dst, l unsafe.Pointer, rows []unsafe.Pointer) {
	var c00, c01, c02, c03, c10, c11, c12, c13 vec
	done := 0
	for ; done+4 <= len(rows); done, l = done+4, unsafe.Add(l, 4*cellBytes) {
		four := (*[4]unsafe.Pointer)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(rows)), done*8))
		{
			const k = 0
			var f1, u1, u2, u3 vec
			a := four[k]
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load((*unit)(a))
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, width*8)))
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, 2*width*8)))
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, 3*width*8)))
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 1
			var f1, u1, u2, u3 vec
			a := four[k]
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load((*unit)(a))
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, width*8)))
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, 2*width*8)))
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, 3*width*8)))
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 2
			var f1, u1, u2, u3 vec
			a := four[k]
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load((*unit)(a))
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, width*8)))
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, 2*width*8)))
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, 3*width*8)))
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
		{
			const k = 3
			var f1, u1, u2, u3 vec
			a := four[k]
			f0, u0 := splatAt(unsafe.Add(l, k*cellBytes)), load((*unit)(a))
			c00, f1 = u0.MulAdd(f0, c00), splatAt(unsafe.Add(l, k*cellBytes+8))
			c10, u1 = u0.MulAdd(f1, c10), load((*unit)(unsafe.Add(a, width*8)))
			c01 = u1.MulAdd(f0, c01)
			c11, u2 = u1.MulAdd(f1, c11), load((*unit)(unsafe.Add(a, 2*width*8)))
			c02 = u2.MulAdd(f0, c02)
			c12, u3 = u2.MulAdd(f1, c12), load((*unit)(unsafe.Add(a, 3*width*8)))
			c03 = f0.MulAdd(u3, c03)
			c13 = f1.MulAdd(u3, c13)
		}
	}
	for _, row := range rows[done:] {
		a, f0, f1 := (*[4]unit)(row), splatAt(l), splatAt(unsafe.Add(l, 8))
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
	var spare strand // stands in for the second row when their number is odd
	start := unsafe.Pointer(&strands(panel)[0])
	for k := 0; k < len(rows); k += 2 {
		a, b, l := unsafe.Add(start, int(rows[k])*strandBytes), unsafe.Pointer(&spare), unsafe.Pointer(&entries[k*lanes])
		m := l
		if k+1 < len(rows) {
			b, m = unsafe.Add(start, int(rows[k+1])*strandBytes), unsafe.Add(l, cellBytes)
		}
		for c := 0; c < min(columns, lanes); c += blocking {
			pushTwoRows(a, b, unsafe.Pointer((*[blocking]strand)(strands(src)[c:])), unsafe.Add(l, c*8), unsafe.Add(m, c*8))
		}
	}
	leave()
}

// pushTwoRows adds the four rows at src to the rows a and b, times the entries at l and m.
//
//go:nocheckptr
func pushTwoRows(a, b, src, l, m unsafe.Pointer) {
	f0, f1, f2, f3 := splatAt(l), splatAt(unsafe.Add(l, 8)), splatAt(unsafe.Add(l, 16)), splatAt(unsafe.Add(l, 24))
	h0, h1, h2, h3 := splatAt(m), splatAt(unsafe.Add(m, 8)), splatAt(unsafe.Add(m, 16)), splatAt(unsafe.Add(m, 24))
	{
		const k = 0
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 1
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 2
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 3
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 4
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 5
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 6
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
	{
		const k = 7
		const at = k * width * 8
		u, v, x := load((*unit)(unsafe.Add(a, at))), load((*unit)(unsafe.Add(b, at))), load((*unit)(unsafe.Add(src, at)))
		u, v, x = x.MulAdd(f0, u), x.MulAdd(h0, v), load((*unit)(unsafe.Add(src, at+strandBytes)))
		u, v, x = x.MulAdd(f1, u), x.MulAdd(h1, v), load((*unit)(unsafe.Add(src, at+2*strandBytes)))
		u, v, x = x.MulAdd(f2, u), x.MulAdd(h2, v), load((*unit)(unsafe.Add(src, at+3*strandBytes)))
		store((*unit)(unsafe.Add(a, at)), x.MulAdd(f3, u))
		store((*unit)(unsafe.Add(b, at)), x.MulAdd(h3, v))
	}
}
