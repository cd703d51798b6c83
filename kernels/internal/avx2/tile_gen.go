// Code generated from gen/loops/tile.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"math"
	"unsafe"

	"github.com/braid/braid/kernels/internal/shape"
)

// A stack is one column of a strip, in pairs of vectors.
type stack [shape.Tile / (2 * width)][2]unit

const (
	stackBytes = shape.Tile * 8
	// gang is the number of columns that a product keeps in registers, at two
	// vectors each. With more, the compiler spills.
	gang = 4
)

// steps is Tile zeros and then Tile ones. A vector loaded across the step is a mask.
var steps = func() (s [2 * shape.Tile]float64) {
	for i := range shape.Tile {
		s[shape.Tile+i] = 1
	}
	return s
}()

//go:nocheckptr
func stacks(x []float64) []stack {
	return unsafe.Slice((*stack)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/shape.Tile)
}

// product multiplies the strip left by the transpose of the rows from first up to
// end of the block right. Both have depth columns. It subtracts the result from
// dst. If fresh, it stores it there instead, widened to whole gangs of rows of right.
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
	for j := first &^ (gang - 1); j < end; j += gang {
		for g := range len(stack{}) {
			var c00, c01, c10, c11, c20, c21, c30, c31 vec
			a := unsafe.Add(unsafe.Pointer(unsafe.SliceData(left)), g*2*width*8)
			b := unsafe.Add(unsafe.Pointer(unsafe.SliceData(right)), (j&^(shape.Tile-1)*depth+j&(shape.Tile-1))*8)
			for rounds := depth >> 3; rounds > 0; {
				{
					const k = 0
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 1
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 2
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 3
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 4
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 5
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 6
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				{
					const k = 7
					var v, f1, f2, f3 vec // each load shares a line with arithmetic, which saves its no-op
					f0, u := splatAt(unsafe.Add(b, k*stackBytes)), load((*unit)(unsafe.Add(a, k*stackBytes)))
					c00, v = u.MulAdd(f0, c00), load((*unit)(unsafe.Add(a, k*stackBytes+width*8)))
					c01, f1 = f0.MulAdd(v, c01), splatAt(unsafe.Add(b, k*stackBytes+8))
					c10 = u.MulAdd(f1, c10)
					c11, f2 = f1.MulAdd(v, c11), splatAt(unsafe.Add(b, k*stackBytes+16))
					c20 = u.MulAdd(f2, c20)
					if k < 7 {
						c21, f3 = f2.MulAdd(v, c21), splatAt(unsafe.Add(b, k*stackBytes+24))
					} else { // this may be the block's last float
						c21, f3 = f2.MulAdd(v, c21), splat(*(*float64)(unsafe.Add(b, k*stackBytes+24)))
					}
					c30 = u.MulAdd(f3, c30)
					c31 = f3.MulAdd(v, c31)
				}
				if rounds--; rounds == 0 {
					break
				}
				a, b = unsafe.Add(a, 8*stackBytes), unsafe.Add(b, 8*stackBytes)
			}
			for k := 0; k < depth&7*stackBytes; k += stackBytes {
				a, b := unsafe.Add(a, k+past), unsafe.Add(b, k+past)
				u, v := load((*unit)(a)), load((*unit)(unsafe.Add(a, width*8)))
				f0, f1 := splatAt(b), splatAt(unsafe.Add(b, 8))
				c00, c01 = u.MulAdd(f0, c00), f0.MulAdd(v, c01)
				c10, c11 = u.MulAdd(f1, c10), f1.MulAdd(v, c11)
				f2, f3 := splat(*(*float64)(unsafe.Add(b, 16))), splat(*(*float64)(unsafe.Add(b, 24)))
				c20, c21 = u.MulAdd(f2, c20), f2.MulAdd(v, c21)
				c30, c31 = u.MulAdd(f3, c30), f3.MulAdd(v, c31)
			}
			if fresh {
				c := (*[gang]stack)(dst[j-first&^(gang-1):])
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

func set(c *[2]unit, u, v vec) {
	store(&c[0], u)
	store(&c[1], v)
}

func subtract(c *[2]unit, u, v vec) {
	store(&c[0], load(&c[0]).Sub(u))
	store(&c[1], load(&c[1]).Sub(v))
}

func UpdateTile(tile, left, right []float64) {
	product(stacks(tile), left, right, len(left)/shape.Tile, 0, shape.Tile, false)
	leave()
}

func SolveColumns(strip, diagonal []float64, first int) {
	columns := stacks(strip)
	for j := first; j < len(columns); j += gang {
		c, l := columns[j:min(j+gang, len(columns))], diagonal[j*shape.Tile+j-first:]
		product(c, strip, diagonal, j, j-first, j-first+len(c), false)
		for g := range len(stack{}) {
			f := splat(l[0])
			u0, v0 := load(&c[0][g][0]).Mul(f), load(&c[0][g][1]).Mul(f)
			if set(&c[0][g], u0, v0); len(c) == 1 {
				continue
			}
			f, f0 := splat(l[shape.Tile+1]), splat(l[1])
			u1, v1 := load(&c[1][g][0]).Sub(u0.Mul(f0)).Mul(f), load(&c[1][g][1]).Sub(v0.Mul(f0)).Mul(f)
			if set(&c[1][g], u1, v1); len(c) == 2 {
				continue
			}
			f, f0, f1 := splat(l[2*shape.Tile+2]), splat(l[2]), splat(l[shape.Tile+2])
			u2 := load(&c[2][g][0]).Sub(u1.MulAdd(f1, u0.Mul(f0))).Mul(f)
			v2 := load(&c[2][g][1]).Sub(v1.MulAdd(f1, v0.Mul(f0))).Mul(f)
			if set(&c[2][g], u2, v2); len(c) == 3 {
				continue
			}
			f, f0, f1, f2 := splat(l[3*shape.Tile+3]), splat(l[3]), splat(l[shape.Tile+3]), splat(l[2*shape.Tile+3])
			u3 := load(&c[3][g][0]).Sub(u2.MulAdd(f2, u1.MulAdd(f1, u0.Mul(f0)))).Mul(f)
			v3 := load(&c[3][g][1]).Sub(v2.MulAdd(f2, v1.MulAdd(f1, v0.Mul(f0)))).Mul(f)
			set(&c[3][g], u3, v3)
		}
	}
	leave()
}

// bits views a float as an integer. Positive floats have the order of their bits.
func bits(p *float64) *int64 { return (*int64)(unsafe.Pointer(p)) }

//go:nocheckptr
func FactorColumns(strip, signed []float64, first int, p *shape.Pivots) {
	const signBit, infinity = math.MinInt64, 0x7ff << 52
	columns, copies := stacks(strip), stacks(signed)
	var inverse unit
	for j := first; j < len(columns); j++ {
		row, c := j-first, &columns[j]
		if row%gang == 0 {
			product(columns[j:], strip, signed, j, row, min(row+gang, len(columns)-first), false)
		}
		for k := j - row%gang; k < j; k++ {
			f := splat(signed[k*shape.Tile+row])
			for g := range c {
				subtract(&c[g], load(&columns[k][g][0]).Mul(f), load(&columns[k][g][1]).Mul(f))
			}
		}
		pivot, sign, flip := bits(&strip[j*shape.Tile+row]), splat(1), int64(0)
		if p.Signs != nil {
			sign, flip = splat(p.Signs[row]), *bits(&p.Signs[row])&signBit
		}
		*pivot ^= flip
		if finite := *pivot&infinity != infinity; !finite || *pivot <= *bits(&p.Floors[row])&^signBit {
			*pivot, p.Lost = *bits(&p.Spare), p.Lost || !finite
			p.Replaced++
		}
		size := splat(strip[j*shape.Tile+row])
		scale := where(size, div(splat(1), root(size)))
		store(&inverse, scale)
		below := (*stack)(unsafe.Pointer(&steps[shape.Tile-1-row]))
		for g := range c {
			u, v := where(load(&below[g][0]), load(&c[g][0]).Mul(scale)), where(load(&below[g][1]), load(&c[g][1]).Mul(scale))
			set(&copies[j][g], u, v)
			set(&c[g], u.Mul(sign), v.Mul(sign))
		}
		*bits(&signed[j*shape.Tile+row]) = *bits(&inverse[0]) ^ flip
		*pivot = *bits(&inverse[0])
	}
	leave()
}

func SubStrip(dst, strip, x []float64) {
	d, s := &stacks(dst)[0], stacks(strip)[:len(x)]
	for g := range d {
		var u0, v0, u1, v1 vec
		for k := 0; k+1 < len(x); k += 2 {
			f0, f1 := splat(x[k]), splat(x[k+1])
			u0, v0 = u0.Add(load(&s[k][g][0]).Mul(f0)), v0.Add(load(&s[k][g][1]).Mul(f0))
			u1, v1 = u1.Add(load(&s[k+1][g][0]).Mul(f1)), v1.Add(load(&s[k+1][g][1]).Mul(f1))
		}
		if k := len(x) - 1; k&1 == 0 {
			f := splat(x[k])
			u0, v0 = load(&s[k][g][0]).MulAdd(f, u0), load(&s[k][g][1]).MulAdd(f, v0)
		}
		subtract(&d[g], u0.Add(u1), v0.Add(v1))
	}
	leave()
}

func DotStrip(dst, strip, x []float64) {
	v, s := &stacks(x)[0], stacks(strip)[:len(dst)]
	u_0, w_0 := load(&v[0][0]), load(&v[0][1])
	u_1, w_1 := load(&v[1][0]), load(&v[1][1])
	for k := 1; k < len(dst); k += 2 { // two sums share their shuffles
		var a, b vec
		a = load(&s[k-1][0][0]).MulAdd(u_0, load(&s[k-1][0][1]).MulAdd(w_0, a))
		b = load(&s[k][0][0]).MulAdd(u_0, load(&s[k][0][1]).MulAdd(w_0, b))
		a = load(&s[k-1][1][0]).MulAdd(u_1, load(&s[k-1][1][1]).MulAdd(w_1, a))
		b = load(&s[k][1][0]).MulAdd(u_1, load(&s[k][1][1]).MulAdd(w_1, b))
		storeSums((*[2]float64)(dst[k-1:k+1]), a, b)
	}
	if k := len(dst) - 1; k&1 == 0 {
		var a vec
		a = load(&s[k][0][0]).MulAdd(u_0, load(&s[k][0][1]).MulAdd(w_0, a))
		a = load(&s[k][1][0]).MulAdd(u_1, load(&s[k][1][1]).MulAdd(w_1, a))
		storeSum(&dst[k], a)
	}
	leave()
}
