// Code generated from gen/loops/tile.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx512

import (
	"math"
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// A stack is one column of a strip, in pairs of vectors.
type stack [shape.Tile / (2 * width)][2]unit

const (
	stackBytes = shape.Tile * 8
	// blocking is the register blocking: the number of columns that fit in registers, at
	// two vectors each. With more, the compiler spills.
	blocking = 4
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

func set(c *[2]unit, u, v vec) {
	store(&c[0], u)
	store(&c[1], v)
}

func subtract(c *[2]unit, u, v vec) {
	store(&c[0], load(&c[0]).Sub(u))
	store(&c[1], load(&c[1]).Sub(v))
}

func increase(c *[2]unit, u, v vec) { set(c, load(&c[0]).Add(u), load(&c[1]).Add(v)) }

func UpdateTile(tile, left, right []float64) {
	product(stacks(tile), left, right, len(left)/shape.Tile, 0, shape.Tile, false)
	leave()
}

// In SolveColumns each call of set shares its line with a test, which saves a no-op.
func SolveColumns(strip, diagonal []float64, first int) {
	columns := stacks(strip)
	for j := first; j < len(columns); j += blocking {
		c, l := columns[j:min(j+blocking, len(columns))], diagonal[j*shape.Tile+j-first:]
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
		if row%blocking == 0 {
			product(columns[j:], strip, signed, j, row, min(row+blocking, len(columns)-first), false)
		}
		for k := j - row%blocking; k < j; k++ {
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
	for k := 1; k < len(dst); k += 2 { // two sums share their shuffles
		var a, b vec
		a = load(&s[k-1][0][0]).MulAdd(u_0, load(&s[k-1][0][1]).MulAdd(w_0, a))
		b = load(&s[k][0][0]).MulAdd(u_0, load(&s[k][0][1]).MulAdd(w_0, b))
		storeSums((*[2]float64)(dst[k-1:k+1]), a, b)
	}
	if k := len(dst) - 1; k&1 == 0 {
		var a vec
		a = load(&s[k][0][0]).MulAdd(u_0, load(&s[k][0][1]).MulAdd(w_0, a))
		storeSum(&dst[k], a)
	}
	leave()
}
