// Code generated from gen/loops/vector.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import "unsafe"

// units views the first n floats of x as whole vectors, dropping a ragged end.
// The view of a short x is empty, which the pointer checks of -race would refuse.
//
//go:nocheckptr
func units(x []float64, n int) []unit {
	return unsafe.Slice((*unit)(unsafe.Pointer(unsafe.SliceData(x[:n:len(x)]))), n/width)
}

func total(u *unit) (sum float64) {
	for _, v := range u {
		sum += v
	}
	return sum
}

func highest(u *unit) (top float64) {
	for _, v := range u {
		top = max(top, v)
	}
	return top
}

func Dot(xs, ys []float64) float64 {
	var out unit
	x, y := units(xs, len(xs)), units(ys, len(xs))
	var s0, s1, s2, s3 vec
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 = s0.Add(load(&x[0]).Mul(load(&y[0])))
		s1 = s1.Add(load(&x[1]).Mul(load(&y[1])))
		s2 = s2.Add(load(&x[2]).Mul(load(&y[2])))
		s3 = s3.Add(load(&x[3]).Mul(load(&y[3])))
	}
	for i := range x {
		s0 = load(&x[i]).MulAdd(load(&y[i]), s0)
	}
	store(&out, s0.Add(s1).Add(s2.Add(s3)))
	leave()
	return total(&out)
}

func MaxAbs(xs []float64) float64 {
	var out, bad unit
	x := units(xs, len(xs))
	var zero, top, poison vec
	for i := range x {
		v := load(&x[i])
		top = larger(larger(v, zero.Sub(v)), top)
		poison = poison.Add(v.Mul(zero))
	}
	store(&out, top)
	store(&bad, poison)
	leave()
	return highest(&out) + total(&bad)
}

func Combine(dst []float64, a float64, xs []float64, b float64, ys []float64) {
	n := len(dst)
	d, x, y := units(dst, n), units(xs, n), units(ys, n)
	va, vb := splat(a), splat(b)
	for i := range d {
		store(&d[i], load(&x[i]).MulAdd(va, load(&y[i]).Mul(vb)))
	}
	leave()
}

func Mul(dst, xs, ys []float64) {
	n := len(dst)
	d, x, y := units(dst, n), units(xs, n), units(ys, n)
	for i := range d {
		store(&d[i], load(&x[i]).Mul(load(&y[i])))
	}
	leave()
}

func AddMul(dst, xs, ys []float64) {
	n := len(dst)
	d, x, y := units(dst, n), units(xs, n), units(ys, n)
	for i := range d {
		store(&d[i], load(&x[i]).MulAdd(load(&y[i]), load(&d[i])))
	}
	leave()
}

func Sqrt(dst, xs []float64) {
	d, x := units(dst, len(dst)), units(xs, len(dst))
	for i := range d {
		store(&d[i], root(load(&x[i])))
	}
	leave()
}

func Invert(dst []float64, shift float64) {
	d := units(dst, len(dst))
	vs, one := splat(shift), splat(1)
	for i := range d {
		v := load(&d[i])
		store(&d[i], where(v, div(one, v.Add(vs))))
	}
	leave()
}

func AddWhere(dst, xs, tests []float64, a float64) {
	n := len(dst)
	d, x, test := units(dst, n), units(xs, n), units(tests, n)
	va := splat(a)
	for i := range d {
		store(&d[i], where(load(&test[i]), load(&x[i]).MulAdd(va, load(&d[i]))))
	}
	leave()
}
