// Code generated from gen/loops/lanes.txt. DO NOT EDIT.

package portable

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
			f_1 := (load(&wa[1]) * pa)
			store(&t[1], (load(&t[1]) - f_1))
			store(&h[1], (load(&h[1]) + f_1))
			f_2 := (load(&wa[2]) * pa)
			store(&t[2], (load(&t[2]) - f_2))
			store(&h[2], (load(&h[2]) + f_2))
			f_3 := (load(&wa[3]) * pa)
			store(&t[3], (load(&t[3]) - f_3))
			store(&h[3], (load(&h[3]) + f_3))
			f_4 := (load(&wa[4]) * pa)
			store(&t[4], (load(&t[4]) - f_4))
			store(&h[4], (load(&h[4]) + f_4))
			f_5 := (load(&wa[5]) * pa)
			store(&t[5], (load(&t[5]) - f_5))
			store(&h[5], (load(&h[5]) + f_5))
			f_6 := (load(&wa[6]) * pa)
			store(&t[6], (load(&t[6]) - f_6))
			store(&h[6], (load(&h[6]) + f_6))
			f_7 := (load(&wa[7]) * pa)
			store(&t[7], (load(&t[7]) - f_7))
			store(&h[7], (load(&h[7]) + f_7))
			continue
		}
		xa := &x[a]
		f_0 := (load(&wa[0])*pa + load(&xa[0]))
		store(&t[0], (load(&t[0]) - f_0))
		store(&h[0], (load(&h[0]) + f_0))
		f_1 := (load(&wa[1])*pa + load(&xa[1]))
		store(&t[1], (load(&t[1]) - f_1))
		store(&h[1], (load(&h[1]) + f_1))
		f_2 := (load(&wa[2])*pa + load(&xa[2]))
		store(&t[2], (load(&t[2]) - f_2))
		store(&h[2], (load(&h[2]) + f_2))
		f_3 := (load(&wa[3])*pa + load(&xa[3]))
		store(&t[3], (load(&t[3]) - f_3))
		store(&h[3], (load(&h[3]) + f_3))
		f_4 := (load(&wa[4])*pa + load(&xa[4]))
		store(&t[4], (load(&t[4]) - f_4))
		store(&h[4], (load(&h[4]) + f_4))
		f_5 := (load(&wa[5])*pa + load(&xa[5]))
		store(&t[5], (load(&t[5]) - f_5))
		store(&h[5], (load(&h[5]) + f_5))
		f_6 := (load(&wa[6])*pa + load(&xa[6]))
		store(&t[6], (load(&t[6]) - f_6))
		store(&h[6], (load(&h[6]) + f_6))
		f_7 := (load(&wa[7])*pa + load(&xa[7]))
		store(&t[7], (load(&t[7]) - f_7))
		store(&h[7], (load(&h[7]) + f_7))
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, xa := &r[tail[a]], &r[head[a]], &x[a]
		f_0 := load(&xa[0])
		store(&t[0], (load(&t[0]) - f_0))
		store(&h[0], (load(&h[0]) + f_0))
		f_1 := load(&xa[1])
		store(&t[1], (load(&t[1]) - f_1))
		store(&h[1], (load(&h[1]) + f_1))
		f_2 := load(&xa[2])
		store(&t[2], (load(&t[2]) - f_2))
		store(&h[2], (load(&h[2]) + f_2))
		f_3 := load(&xa[3])
		store(&t[3], (load(&t[3]) - f_3))
		store(&h[3], (load(&h[3]) + f_3))
		f_4 := load(&xa[4])
		store(&t[4], (load(&t[4]) - f_4))
		store(&h[4], (load(&h[4]) + f_4))
		f_5 := load(&xa[5])
		store(&t[5], (load(&t[5]) - f_5))
		store(&h[5], (load(&h[5]) + f_5))
		f_6 := load(&xa[6])
		store(&t[6], (load(&t[6]) - f_6))
		store(&h[6], (load(&h[6]) + f_6))
		f_7 := load(&xa[7])
		store(&t[7], (load(&t[7]) - f_7))
		store(&h[7], (load(&h[7]) + f_7))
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
			sum = (((load(&t[1])-load(&h[1]))+pa)*load(&wa[1]) + sum)
			sum = (((load(&t[2])-load(&h[2]))+pa)*load(&wa[2]) + sum)
			sum = (((load(&t[3])-load(&h[3]))+pa)*load(&wa[3]) + sum)
			sum = (((load(&t[4])-load(&h[4]))+pa)*load(&wa[4]) + sum)
			sum = (((load(&t[5])-load(&h[5]))+pa)*load(&wa[5]) + sum)
			sum = (((load(&t[6])-load(&h[6]))+pa)*load(&wa[6]) + sum)
			sum = (((load(&t[7])-load(&h[7]))+pa)*load(&wa[7]) + sum)
		} else {
			xa := &x[a]
			f_0 := (((load(&t[0])-load(&h[0]))+pa)*load(&wa[0]) + load(&xa[0]))
			store(&xa[0], f_0)
			sum = (sum + f_0)
			f_1 := (((load(&t[1])-load(&h[1]))+pa)*load(&wa[1]) + load(&xa[1]))
			store(&xa[1], f_1)
			sum = (sum + f_1)
			f_2 := (((load(&t[2])-load(&h[2]))+pa)*load(&wa[2]) + load(&xa[2]))
			store(&xa[2], f_2)
			sum = (sum + f_2)
			f_3 := (((load(&t[3])-load(&h[3]))+pa)*load(&wa[3]) + load(&xa[3]))
			store(&xa[3], f_3)
			sum = (sum + f_3)
			f_4 := (((load(&t[4])-load(&h[4]))+pa)*load(&wa[4]) + load(&xa[4]))
			store(&xa[4], f_4)
			sum = (sum + f_4)
			f_5 := (((load(&t[5])-load(&h[5]))+pa)*load(&wa[5]) + load(&xa[5]))
			store(&xa[5], f_5)
			sum = (sum + f_5)
			f_6 := (((load(&t[6])-load(&h[6]))+pa)*load(&wa[6]) + load(&xa[6]))
			store(&xa[6], f_6)
			sum = (sum + f_6)
			f_7 := (((load(&t[7])-load(&h[7]))+pa)*load(&wa[7]) + load(&xa[7]))
			store(&xa[7], f_7)
			sum = (sum + f_7)
		}
		storeSum(&sums[a], sum)
	}
	tail, head = g.Tail[:len(x)], g.Head[:len(x)]
	for a := len(price); a < len(x); a++ {
		t, h, wa, xa := &y[tail[a]], &y[head[a]], &w[a], &x[a]
		store(&xa[0], ((load(&t[0])-load(&h[0]))*load(&wa[0]) + load(&xa[0])))
		store(&xa[1], ((load(&t[1])-load(&h[1]))*load(&wa[1]) + load(&xa[1])))
		store(&xa[2], ((load(&t[2])-load(&h[2]))*load(&wa[2]) + load(&xa[2])))
		store(&xa[3], ((load(&t[3])-load(&h[3]))*load(&wa[3]) + load(&xa[3])))
		store(&xa[4], ((load(&t[4])-load(&h[4]))*load(&wa[4]) + load(&xa[4])))
		store(&xa[5], ((load(&t[5])-load(&h[5]))*load(&wa[5]) + load(&xa[5])))
		store(&xa[6], ((load(&t[6])-load(&h[6]))*load(&wa[6]) + load(&xa[6])))
		store(&xa[7], ((load(&t[7])-load(&h[7]))*load(&wa[7]) + load(&xa[7])))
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
		store(&da[1], ((load(&ca[1]) - pa) - (load(&t[1]) - load(&h[1]))))
		store(&da[2], ((load(&ca[2]) - pa) - (load(&t[2]) - load(&h[2]))))
		store(&da[3], ((load(&ca[3]) - pa) - (load(&t[3]) - load(&h[3]))))
		store(&da[4], ((load(&ca[4]) - pa) - (load(&t[4]) - load(&h[4]))))
		store(&da[5], ((load(&ca[5]) - pa) - (load(&t[5]) - load(&h[5]))))
		store(&da[6], ((load(&ca[6]) - pa) - (load(&t[6]) - load(&h[6]))))
		store(&da[7], ((load(&ca[7]) - pa) - (load(&t[7]) - load(&h[7]))))
	}
	leave()
}

func SumLanes(sums, values []float64) {
	x := cells(values)[:len(sums)]
	for a := range sums {
		var sum vec
		xa := &x[a]
		sum = (sum + load(&xa[0]))
		sum = (sum + load(&xa[1]))
		sum = (sum + load(&xa[2]))
		sum = (sum + load(&xa[3]))
		sum = (sum + load(&xa[4]))
		sum = (sum + load(&xa[5]))
		sum = (sum + load(&xa[6]))
		sum = (sum + load(&xa[7]))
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
		f_1 := ((load(&yt[1]) - load(&yh[1])) * load(&wa[1]))
		store(&rt[1], (load(&rt[1]) + f_1))
		store(&rh[1], (load(&rh[1]) - f_1))
		f_2 := ((load(&yt[2]) - load(&yh[2])) * load(&wa[2]))
		store(&rt[2], (load(&rt[2]) + f_2))
		store(&rh[2], (load(&rh[2]) - f_2))
		f_3 := ((load(&yt[3]) - load(&yh[3])) * load(&wa[3]))
		store(&rt[3], (load(&rt[3]) + f_3))
		store(&rh[3], (load(&rh[3]) - f_3))
		f_4 := ((load(&yt[4]) - load(&yh[4])) * load(&wa[4]))
		store(&rt[4], (load(&rt[4]) + f_4))
		store(&rh[4], (load(&rh[4]) - f_4))
		f_5 := ((load(&yt[5]) - load(&yh[5])) * load(&wa[5]))
		store(&rt[5], (load(&rt[5]) + f_5))
		store(&rh[5], (load(&rh[5]) - f_5))
		f_6 := ((load(&yt[6]) - load(&yh[6])) * load(&wa[6]))
		store(&rt[6], (load(&rt[6]) + f_6))
		store(&rh[6], (load(&rh[6]) - f_6))
		f_7 := ((load(&yt[7]) - load(&yh[7])) * load(&wa[7]))
		store(&rt[7], (load(&rt[7]) + f_7))
		store(&rh[7], (load(&rh[7]) - f_7))
	}
	leave()
}
