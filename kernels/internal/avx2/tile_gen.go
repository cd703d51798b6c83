// Code generated from gen/loops/tile.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/kernels/internal/shape"
)

// A stack is one column of a strip, in pairs of vectors.
type stack [shape.Tile / (2 * width)][2]unit

//go:nocheckptr
func stacks(x []float64) []stack {
	return unsafe.Slice((*stack)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/shape.Tile)
}

// UpdateTile keeps 2 vectors × 4 columns in registers: with more, the compiler
// spills. It also moves every accumulator at the end of a loop body, so the
// generator unrolls the marked block to make that rare.
func UpdateTile(tile, left, right []float64) {
	const depth = 8
	c := (*[shape.Tile]stack)(stacks(tile))
	rounds := len(left) / (depth * shape.Tile)
	if rounds == 0 {
		return
	}
	_ = right[rounds*depth*shape.Tile-1]
	for g := range len(c[0]) {
		for j := 0; j < shape.Tile; j += 4 {
			var c00, c01, c10, c11, c20, c21, c30, c31 vec
			a, b := unsafe.Pointer(&left[g*2*width]), unsafe.Pointer(&right[j])
			for round := rounds; ; a, b = unsafe.Add(a, depth*shape.Tile*8), unsafe.Add(b, depth*shape.Tile*8) {
				{
					const k = 0
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 1
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 2
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 3
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 4
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 5
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 6
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				{
					const k = 7
					f0 := splatAt(unsafe.Add(b, k*shape.Tile*8))
					u := load((*unit)(unsafe.Add(a, k*shape.Tile*8)))
					c00 = fma(u, f0, c00)
					v := load((*unit)(unsafe.Add(a, (k*shape.Tile+width)*8)))
					c01 = fma(f0, v, c01)
					f1 := splatAt(unsafe.Add(b, (k*shape.Tile+1)*8))
					c10 = fma(u, f1, c10)
					c11 = fma(f1, v, c11)
					f2 := splatAt(unsafe.Add(b, (k*shape.Tile+2)*8))
					c20 = fma(u, f2, c20)
					c21 = fma(f2, v, c21)
					var f3 vec
					if k < depth-1 {
						f3 = splatAt(unsafe.Add(b, (k*shape.Tile+3)*8))
					} else { // this may be the strip's last float
						f3 = splat(*(*float64)(unsafe.Add(b, (k*shape.Tile+3)*8)))
					}
					c30 = fma(u, f3, c30)
					c31 = fma(f3, v, c31)
				}
				if round--; round == 0 {
					break
				}
			}
			subtract(&c[j][g], c00, c01)
			subtract(&c[j+1][g], c10, c11)
			subtract(&c[j+2][g], c20, c21)
			subtract(&c[j+3][g], c30, c31)
		}
	}
	leave()
}

func subtract(c *[2]unit, u, v vec) {
	store(&c[0], sub(load(&c[0]), u))
	store(&c[1], sub(load(&c[1]), v))
}

func SolveTile(tile, factor []float64) {
	c, l := (*[shape.Tile]stack)(stacks(tile)), (*[shape.Tile * shape.Tile]float64)(factor)
	for g := range len(c[0]) {
		for j := range shape.Tile {
			cj, d := &c[j][g], splat(l[j*shape.Tile+j])
			u, v := mul(load(&cj[0]), d), mul(load(&cj[1]), d)
			store(&cj[0], u)
			store(&cj[1], v)
			for i := j + 1; i < shape.Tile; i++ {
				f := splat(l[j*shape.Tile+i])
				subtract(&c[i][g], mul(u, f), mul(v, f))
			}
		}
	}
	leave()
}

func SubStrip(dst, strip, x []float64) {
	d, s := &stacks(dst)[0], stacks(strip)[:len(x)]
	for g := range d {
		var u0, v0, u1, v1 vec
		for k := 0; k+1 < len(x); k += 2 {
			f0, f1 := splat(x[k]), splat(x[k+1])
			u0, v0 = add(u0, mul(load(&s[k][g][0]), f0)), add(v0, mul(load(&s[k][g][1]), f0))
			u1, v1 = add(u1, mul(load(&s[k+1][g][0]), f1)), add(v1, mul(load(&s[k+1][g][1]), f1))
		}
		subtract(&d[g], add(u0, u1), add(v0, v1))
	}
	leave()
}

func DotStrip(dst, strip, x []float64) {
	v, s := &stacks(x)[0], stacks(strip)[:len(dst)]
	for k := range dst {
		var sum vec
		for g := range v {
			sum = add(sum, fma(load(&s[k][g][0]), load(&v[g][0]), mul(load(&s[k][g][1]), load(&v[g][1]))))
		}
		storeSum(&dst[k], sum)
	}
	leave()
}
