// Code generated from gen/loops/pair.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx512

import "github.com/braid/braid/kernels/internal/shape"

func Weigh(dst []float64, p shape.Pair) float64 {
	var out unit
	n := len(p.Value)
	d, x, z := units(dst, n), units(p.Value, n), units(p.Dual, n)
	var sum vec
	for i := range x {
		vx, vz := load(&x[i]), load(&z[i])
		store(&d[i], add(load(&d[i]), where(vx, div(vz, vx))))
		sum = add(sum, mul(vx, vz))
	}
	store(&out, sum)
	leave()
	return total(&out)
}

func Aim(dst, goal []float64, p shape.Pair, target, second float64) {
	n := len(p.Value)
	d, g, x, z := units(dst, n), units(goal, n), units(p.Value, n), units(p.Dual, n)
	dx, dz := units(p.Step, n), units(p.DualStep, n)
	second *= -p.Sign
	vt, vs, sign := splat(target), splat(second), splat(p.Sign)
	for i := range x {
		vx := load(&x[i])
		r := sub(fma(mul(load(&dx[i]), load(&dz[i])), vs, vt), mul(vx, load(&z[i])))
		store(&g[i], r)
		store(&d[i], fma(where(vx, div(r, vx)), sign, load(&d[i])))
	}
	leave()
}

func Recentre(dst, goal []float64, p shape.Pair, primal, dual, low, high float64) {
	n := len(p.Value)
	d, g, x, z := units(dst, n), units(goal, n), units(p.Value, n), units(p.Dual, n)
	dx, dz := units(p.Step, n), units(p.DualStep, n)
	vp, vd, lo, hi, sign := splat(primal), splat(dual), splat(low), splat(high), splat(p.Sign)
	var zero vec
	floor := sub(zero, hi)
	for i := range x {
		vx, vz, sx, sz := load(&x[i]), load(&z[i]), mul(load(&dx[i]), sign), load(&dz[i])
		product := mul(fma(sx, vp, vx), fma(sz, vd, vz))
		push := larger(sub(smaller(larger(product, lo), hi), product), floor)
		r := fma(sx, vz, fma(sz, vx, push))
		store(&g[i], r)
		store(&d[i], fma(where(vx, div(r, vx)), sign, load(&d[i])))
	}
	leave()
}

func Complete(p shape.Pair) shape.Limits {
	var out [5]unit
	n := len(p.Value)
	x, z, dx, dz := units(p.Value, n), units(p.Dual, n), units(p.Step, n), units(p.DualStep, n)
	sign, minusOne := splat(p.Sign), splat(-1)
	var primal, dual, linear, cross, mixed vec
	for i := range x {
		vx, vz, sx := load(&x[i]), load(&z[i]), mul(load(&dx[i]), sign)
		scale := where(vx, div(minusOne, mul(vx, vz))) // one division serves both ratios
		zdx := mul(vz, sx)
		fall := mul(sub(load(&dz[i]), zdx), scale) // −Δz/z
		sz := mul(mul(fall, vz), minusOne)
		store(&dz[i], sz)
		primal, dual = larger(mul(zdx, scale), primal), larger(fall, dual)
		linear, cross, mixed = add(linear, zdx), add(cross, mul(vx, sz)), add(mixed, mul(sx, sz))
	}
	store(&out[0], primal)
	store(&out[1], dual)
	store(&out[2], linear)
	store(&out[3], cross)
	store(&out[4], mixed)
	leave()
	return shape.Limits{
		Primal: highest(&out[0]), Dual: highest(&out[1]),
		Linear: total(&out[2]), Cross: total(&out[3]), Mixed: total(&out[4]),
	}
}

func Ratios(value, from, to []float64, sign, spacing float64) (ratios [shape.Blends]float64) {
	var out [shape.Blends]unit
	n := len(value)
	x, a, b := units(value, n), units(from, n), units(to, n)
	sign = -sign
	fall, stride := splat(sign), splat(spacing)
	var r0, r1, r2, r3, r4 vec
	for i := range x {
		vx, va := load(&x[i]), load(&a[i])
		scale := where(vx, div(fall, vx))
		more := mul(mul(sub(load(&b[i]), va), stride), scale)
		v0 := fma(va, scale, more)
		v1 := add(v0, more)
		v2 := add(v1, more)
		v3 := add(v2, more)
		r0, r1, r2, r3, r4 = larger(v0, r0), larger(v1, r1), larger(v2, r2), larger(v3, r3), larger(add(v3, more), r4)
	}
	store(&out[0], r0)
	store(&out[1], r1)
	store(&out[2], r2)
	store(&out[3], r3)
	store(&out[4], r4)
	leave()
	for k := range out {
		ratios[k] = highest(&out[k])
	}
	return ratios
}
