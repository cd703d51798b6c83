// Code generated from gen/loops/lanes.txt. DO NOT EDIT.

package single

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
			f_0 := (load(&wa[0]) * pa)
			store(&t[0], (load(&t[0]) - f_0))
			store(&h[0], (load(&h[0]) + f_0))
			continue
		}
		xa := &x[a]
		f_0 := (load(&wa[0])*pa + load(&xa[0]))
		store(&t[0], (load(&t[0]) - f_0))
		store(&h[0], (load(&h[0]) + f_0))
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, xa := &r[tail[a]], &r[head[a]], &x[a]
		f_0 := load(&xa[0])
		store(&t[0], (load(&t[0]) - f_0))
		store(&h[0], (load(&h[0]) + f_0))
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
			sum = (((load(&t[0])-load(&h[0]))+pa)*load(&wa[0]) + sum)
		} else {
			xa := &x[a]
			f_0 := (((load(&t[0])-load(&h[0]))+pa)*load(&wa[0]) + load(&xa[0]))
			store(&xa[0], f_0)
			sum = (sum + f_0)
		}
		storeSum(&sums[a], sum)
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, wa, xa := &y[tail[a]], &y[head[a]], &w[a], &x[a]
		store(&xa[0], ((load(&t[0])-load(&h[0]))*load(&wa[0]) + load(&xa[0])))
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
		store(&da[0], ((load(&ca[0]) - pa) - (load(&t[0]) - load(&h[0]))))
	}
	leave()
}

func SumLanes(sums, values []float64) {
	x := cells(values)[:len(sums)]
	for a := range sums {
		var sum vec
		xa := &x[a]
		sum = (sum + load(&xa[0]))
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
		f_0 := ((load(&yt[0]) - load(&yh[0])) * load(&wa[0]))
		store(&rt[0], (load(&rt[0]) + f_0))
		store(&rh[0], (load(&rh[0]) - f_0))
	}
	leave()
}
