// Code generated from gen/loops/lanes.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// A cell holds one value for each lane, as lanes/width vectors. The generator
// repeats each run of lines that mention part, or a name that ends in an
// underscore, once for each of those vectors.
type cell [lanes / width]unit

//go:nocheckptr
func cells(x []float64) []cell {
	return unsafe.Slice((*cell)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/lanes)
}

func Drain(g shape.Graph, balance, flow, weight, price []float64) {
	r, x, w := cells(balance), cells(flow), cells(weight)[:len(price)]
	tail, head := g.Tail[:len(price)], g.Head[:len(price)]
	for a := range price {
		t, h, wa, pa := &r[tail[a]], &r[head[a]], &w[a], splat(price[a])
		if len(x) == 0 {
			f_0 := load(&wa[0]).Mul(pa)
			store(&t[0], load(&t[0]).Sub(f_0))
			store(&h[0], load(&h[0]).Add(f_0))
			f_1 := load(&wa[1]).Mul(pa)
			store(&t[1], load(&t[1]).Sub(f_1))
			store(&h[1], load(&h[1]).Add(f_1))
			continue
		}
		xa := &x[a]
		f_0 := load(&wa[0]).MulAdd(pa, load(&xa[0]))
		store(&t[0], load(&t[0]).Sub(f_0))
		store(&h[0], load(&h[0]).Add(f_0))
		f_1 := load(&wa[1]).MulAdd(pa, load(&xa[1]))
		store(&t[1], load(&t[1]).Sub(f_1))
		store(&h[1], load(&h[1]).Add(f_1))
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, xa := &r[tail[a]], &r[head[a]], &x[a]
		f_0 := load(&xa[0])
		store(&t[0], load(&t[0]).Sub(f_0))
		store(&h[0], load(&h[0]).Add(f_0))
		f_1 := load(&xa[1])
		store(&t[1], load(&t[1]).Sub(f_1))
		store(&h[1], load(&h[1]).Add(f_1))
	}
	leave()
}

func Conduct(g shape.Graph, flow, sums, weight, price, potential []float64) {
	y, x, w := cells(potential), cells(flow), cells(weight)
	tail, head, sums := g.Tail[:len(price)], g.Head[:len(price)], sums[:len(price)]
	for a := range price {
		t, h, wa, pa := &y[tail[a]], &y[head[a]], &w[a], splat(price[a])
		var sum vec
		if len(x) == 0 {
			sum = load(&t[0]).Sub(load(&h[0])).Add(pa).MulAdd(load(&wa[0]), sum)
			sum = load(&t[1]).Sub(load(&h[1])).Add(pa).MulAdd(load(&wa[1]), sum)
		} else {
			xa := &x[a]
			f_0 := load(&t[0]).Sub(load(&h[0])).Add(pa).MulAdd(load(&wa[0]), load(&xa[0]))
			store(&xa[0], f_0)
			sum = sum.Add(f_0)
			f_1 := load(&t[1]).Sub(load(&h[1])).Add(pa).MulAdd(load(&wa[1]), load(&xa[1]))
			store(&xa[1], f_1)
			sum = sum.Add(f_1)
		}
		storeSum(&sums[a], sum)
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, wa, xa := &y[tail[a]], &y[head[a]], &w[a], &x[a]
		store(&xa[0], load(&t[0]).Sub(load(&h[0])).MulAdd(load(&wa[0]), load(&xa[0])))
		store(&xa[1], load(&t[1]).Sub(load(&h[1])).MulAdd(load(&wa[1]), load(&xa[1])))
	}
	leave()
}

func Reduce(g shape.Graph, dst, cost, price, potential []float64) {
	n := len(g.Tail)
	d, c, y, head := cells(dst)[:n], cells(cost)[:n], cells(potential), g.Head[:n]
	for a, tail := range g.Tail {
		var pa vec
		if a < len(price) {
			pa = splat(price[a])
		}
		t, h, da, ca := &y[tail], &y[head[a]], &d[a], &c[a]
		store(&da[0], load(&ca[0]).Sub(pa).Sub(load(&t[0]).Sub(load(&h[0]))))
		store(&da[1], load(&ca[1]).Sub(pa).Sub(load(&t[1]).Sub(load(&h[1]))))
	}
	leave()
}

func SumLanes(sums, values []float64) {
	x := cells(values)[:len(sums)]
	for a := range sums {
		var sum vec
		xa := &x[a]
		sum = sum.Add(load(&xa[0]))
		sum = sum.Add(load(&xa[1]))
		storeSum(&sums[a], sum)
	}
	leave()
}

func Laplace(g shape.Graph, dst, weight, potential []float64) {
	n := len(g.Tail)
	y, w, head := cells(potential), cells(weight)[:n], g.Head[:n]
	r := cells(dst)[:len(y)]
	for a, tail := range g.Tail {
		yt, yh, rt, rh, wa := &y[tail], &y[head[a]], &r[tail], &r[head[a]], &w[a]
		f_0 := load(&yt[0]).Sub(load(&yh[0])).Mul(load(&wa[0]))
		store(&rt[0], load(&rt[0]).Add(f_0))
		store(&rh[0], load(&rh[0]).Sub(f_0))
		f_1 := load(&yt[1]).Sub(load(&yh[1])).Mul(load(&wa[1]))
		store(&rt[1], load(&rt[1]).Add(f_1))
		store(&rh[1], load(&rh[1]).Sub(f_1))
	}
	leave()
}
