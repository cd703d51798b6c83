// Code generated from gen/loops/pair.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import "github.com/braid/braid/internal/kernel/shape"

func Weigh(dst []float64, p shape.Pair) float64 {
	var out unit
	n := len(p.Value)
	d, x, z := units(dst, n), units(p.Value, n), units(p.Dual, n)
	var sum vec
	for i := range x {
		vx, vz := load(&x[i]), load(&z[i])
		store(&d[i], load(&d[i]).Add(where(vx, div(vz, vx))))
		sum = sum.Add(vx.Mul(vz))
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
		r := load(&dx[i]).Mul(load(&dz[i])).MulAdd(vs, vt).Sub(vx.Mul(load(&z[i])))
		store(&g[i], r)
		store(&d[i], where(vx, div(r, vx)).MulAdd(sign, load(&d[i])))
	}
	leave()
}

func Recentre(dst, goal []float64, p shape.Pair, primal, dual, low, high float64) {
	n := len(p.Value)
	d, g, x, z := units(dst, n), units(goal, n), units(p.Value, n), units(p.Dual, n)
	dx, dz := units(p.Step, n), units(p.DualStep, n)
	vp, vd, lo, hi, sign := splat(primal), splat(dual), splat(low), splat(high), splat(p.Sign)
	var zero vec
	floor := zero.Sub(hi)
	for i := range x {
		vx, vz, sx, sz := load(&x[i]), load(&z[i]), load(&dx[i]).Mul(sign), load(&dz[i])
		product := sx.MulAdd(vp, vx).Mul(sz.MulAdd(vd, vz))
		push := larger(smaller(larger(product, lo), hi).Sub(product), floor)
		r := sx.MulAdd(vz, sz.MulAdd(vx, push))
		store(&g[i], r)
		store(&d[i], where(vx, div(r, vx)).MulAdd(sign, load(&d[i])))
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
		vx, vz, sx := load(&x[i]), load(&z[i]), load(&dx[i]).Mul(sign)
		scale := where(vx, div(minusOne, vx.Mul(vz))) // one division serves both ratios
		zdx := vz.Mul(sx)
		fall := load(&dz[i]).Sub(zdx).Mul(scale) // −Δz/z
		sz := fall.Mul(vz).Mul(minusOne)
		store(&dz[i], sz)
		primal, dual = larger(zdx.Mul(scale), primal), larger(fall, dual)
		linear, cross, mixed = linear.Add(zdx), cross.Add(vx.Mul(sz)), mixed.Add(sx.Mul(sz))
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
		more := load(&b[i]).Sub(va).Mul(stride).Mul(scale)
		v0 := va.MulAdd(scale, more)
		v1 := v0.Add(more)
		v2 := v1.Add(more)
		v3 := v2.Add(more)
		r0, r1, r2, r3, r4 = larger(v0, r0), larger(v1, r1), larger(v2, r2), larger(v3, r3), larger(v3.Add(more), r4)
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
