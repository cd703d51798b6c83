// Code generated from gen/loops/quad.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx512

import "github.com/braid/braid/internal/kernel/shape"

// ending views the n floats of entries before end as vectors.
func ending(entries []float64, end int32, n int) []unit { return units(entries[int(end)-n:], n) }

func AddQuad(dst, entries []float64, ends [shape.Quad]int32, factors [shape.Quad]float64) {
	n := len(dst)
	d, l0, l1, l2, l3 := units(dst, n), ending(entries, ends[0], n), ending(entries, ends[1], n), ending(entries, ends[2], n), ending(entries, ends[3], n)
	f0, f1, f2, f3 := splat(factors[0]), splat(factors[1]), splat(factors[2]), splat(factors[3])
	for i := range d {
		v := load(&l1[i]).MulAdd(f1, load(&l0[i]).MulAdd(f0, load(&d[i])))
		store(&d[i], load(&l3[i]).MulAdd(f3, load(&l2[i]).MulAdd(f2, v)))
	}
	leave()
}

func DotQuad(xs, entries []float64, ends [shape.Quad]int32) (dots [shape.Quad]float64) {
	n := len(xs)
	x, l0, l1, l2, l3 := units(xs, n), ending(entries, ends[0], n), ending(entries, ends[1], n), ending(entries, ends[2], n), ending(entries, ends[3], n)
	var s0, s1, s2, s3 vec
	for i := range x {
		v := load(&x[i])
		s0, s1, s2, s3 = load(&l0[i]).MulAdd(v, s0), load(&l1[i]).MulAdd(v, s1), load(&l2[i]).MulAdd(v, s2), load(&l3[i]).MulAdd(v, s3)
	}
	storeSum(&dots[0], s0)
	storeSum(&dots[1], s1)
	storeSum(&dots[2], s2)
	storeSum(&dots[3], s3)
	leave()
	return dots
}
