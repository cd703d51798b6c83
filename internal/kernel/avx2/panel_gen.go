// Code generated from gen/loops/panel.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// A band is one row of a panel, in groups of as many vectors as stay in registers.
type band [shape.Panel / (4 * width)][4]unit

// none is the balance of a node off the path.
var none band

//go:nocheckptr
func bands(x []float64) []band {
	return unsafe.Slice((*band)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/shape.Panel)
}

func SolvePanel(start, row []int32, entries, pivots, panel []float64, path []int32) {
	r := bands(panel)
	for _, j := range path {
		pushRow(r, &r[j], row[start[j]:start[j+1]], entries[start[j]:])
	}
	for j := len(start) - 2; len(path) > 0; j-- {
		balance := &none
		if int(path[len(path)-1]) == j {
			path, balance = path[:len(path)-1], &r[j]
		}
		pullRow(r, &r[j], balance, &pivots[j], row[start[j]:start[j+1]], entries[start[j]:])
	}
	leave()
}

// pushRow passes a node's balance on to its rows, by their shares l.
func pushRow(r []band, balance *band, rows []int32, l []float64) {
	l = l[:len(rows)]
	for g := range balance {
		bj := &balance[g]
		v0, v1, v2, v3 := load(&bj[0]), load(&bj[1]), load(&bj[2]), load(&bj[3])
		for p, i := range rows {
			ri, f := &r[i][g], splat(l[p])
			s0, s1 := f.MulAdd(v0, load(&ri[0])), f.MulAdd(v1, load(&ri[1]))
			s2, s3 := f.MulAdd(v2, load(&ri[2])), f.MulAdd(v3, load(&ri[3]))
			store(&ri[0], s0)
			store(&ri[1], s1)
			store(&ri[2], s2)
			store(&ri[3], s3)
		}
	}
}

// pullRow finds a node's potential from its balance and the potentials of its rows.
func pullRow(r []band, potential, balance *band, inverse *float64, rows []int32, l []float64) {
	l = l[:len(rows)]
	for g := range potential {
		rj, bj, d := &potential[g], &balance[g], splat(*inverse)
		v0, v1, v2, v3 := load(&bj[0]).Mul(d), load(&bj[1]).Mul(d), load(&bj[2]).Mul(d), load(&bj[3]).Mul(d)
		p := len(rows) - 1
		for ; p > 0; p -= 2 {
			ra, fa, rb, fb := &r[rows[p]][g], splat(l[p]), &r[rows[p-1]][g], splat(l[p-1])
			v0 = load(&rb[0]).MulAdd(fb, load(&ra[0]).MulAdd(fa, v0))
			v1 = load(&rb[1]).MulAdd(fb, load(&ra[1]).MulAdd(fa, v1))
			v2 = load(&rb[2]).MulAdd(fb, load(&ra[2]).MulAdd(fa, v2))
			v3 = load(&rb[3]).MulAdd(fb, load(&ra[3]).MulAdd(fa, v3))
		}
		if p == 0 {
			ri, f := &r[rows[0]][g], splat(l[0])
			v0, v1 = load(&ri[0]).MulAdd(f, v0), load(&ri[1]).MulAdd(f, v1)
			v2, v3 = load(&ri[2]).MulAdd(f, v2), load(&ri[3]).MulAdd(f, v3)
		}
		store(&rj[0], v0)
		store(&rj[1], v1)
		store(&rj[2], v2)
		store(&rj[3], v3)
	}
}

func PanelDrops(dst, panel []float64, tail, head []int32, weight []float64) {
	d, r := bands(dst)[:len(tail)], bands(panel)
	for a := range d {
		t, h, w := &r[tail[a]], &r[head[a]], splat(weight[a])
		for g := range t {
			out, tg, hg := &d[a][g], &t[g], &h[g]
			store(&out[0], load(&tg[0]).Sub(load(&hg[0])).Mul(w))
			store(&out[1], load(&tg[1]).Sub(load(&hg[1])).Mul(w))
			store(&out[2], load(&tg[2]).Sub(load(&hg[2])).Mul(w))
			store(&out[3], load(&tg[3]).Sub(load(&hg[3])).Mul(w))
		}
	}
	leave()
}
