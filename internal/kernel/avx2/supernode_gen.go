// Code generated from gen/loops/supernode.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx2

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

// A square is a cell for each column of a supernode.
type square [lanes]cell

const cellBytes = lanes * 8

// addProducts adds to the listed cells of dst the products of successive cells of src with a
// square, on one vector of their lanes. With slices, the compiler would spill addresses.
//
//go:nocheckptr
func addProducts(dst []cell, src unsafe.Pointer, slots []int32, by *square, g int) {
	g &= lanes/width - 1
	w0, w1, w2, w3 := load(&by[0][g]), load(&by[1][g]), load(&by[2][g]), load(&by[3][g])
	w4, w5, w6, w7 := load(&by[4][g]), load(&by[5][g]), load(&by[6][g]), load(&by[7][g])
	for _, i := range slots {
		d := &dst[i][g]
		u, v := splatAt(src).MulAdd(w0, load(d)), splatAt(unsafe.Add(src, 8)).Mul(w1)
		u, v = splatAt(unsafe.Add(src, 16)).MulAdd(w2, u), splatAt(unsafe.Add(src, 24)).MulAdd(w3, v)
		u, v = splatAt(unsafe.Add(src, 32)).MulAdd(w4, u), splatAt(unsafe.Add(src, 40)).MulAdd(w5, v)
		u, v = splatAt(unsafe.Add(src, 48)).MulAdd(w6, u), splatAt(unsafe.Add(src, 56)).MulAdd(w7, v)
		store(d, u.Add(v))
		src = unsafe.Add(src, cellBytes)
	}
}

//go:nocheckptr
func UpdateSupernode(f *shape.Relaxed, s int) {
	l, w, d, passed := cells(f.Entries), cells(f.Work), cells(f.Pivots), cells(f.Passed)
	rows, count := f.Row[f.Start[s]:f.Start[s+1]], int(f.Width[s])
	by, weights := (*square)(cells(f.Square[:])), &cells(f.Sums[:])[0] // both are free until the end
	var zero vec
	for _, u := range f.Updates[f.UpdateStart[s]:f.UpdateStart[s+1]] {
		from, pivots := f.Row[u.From:f.Start[u.Supernode+1]], &d[u.Supernode]
		for k := range by { // a fresh variable would be cleared by SSE instructions
			bk := &by[k]
			store(&bk[0], zero)
			store(&bk[1], zero)
		}
		var lane int32
		for p := 0; p < len(from) && from[p] <= rows[count-1]; p++ {
			lp := &l[int(u.From)+p]
			store(&weights[0], load(&lp[0]).Mul(load(&pivots[0])))
			store(&weights[1], load(&lp[1]).Mul(load(&pivots[1])))
			lane = f.Home[from[p]].Lane & (lanes - 1)
			to, weight := (*[lanes][lanes]uint64)(unsafe.Pointer(by)), (*[lanes]uint64)(unsafe.Pointer(weights))
			{
				const k = 0
				to[k][lane] = weight[k]
			}
			{
				const k = 1
				to[k][lane] = weight[k]
			}
			{
				const k = 2
				to[k][lane] = weight[k]
			}
			{
				const k = 3
				to[k][lane] = weight[k]
			}
			{
				const k = 4
				to[k][lane] = weight[k]
			}
			{
				const k = 5
				to[k][lane] = weight[k]
			}
			{
				const k = 6
				to[k][lane] = weight[k]
			}
			{
				const k = 7
				to[k][lane] = weight[k]
			}
		}
		for g := f.Home[from[0]].Lane / width; g <= lane/width; g++ {
			addProducts(w, unsafe.Pointer(&l[u.From]), f.Slot[u.From:][:len(from)], by, int(g))
		}
	}
	own, slots := l[f.Start[s]:][:len(rows)], f.Slot[f.Start[s]:][:len(rows)]
	var sum_0 vec
	var sum_1 vec
	for p, i := range slots {
		wi, lp := &w[i], &own[p]
		v_0 := load(&lp[0]).Add(load(&wi[0]))
		store(&lp[0], v_0)
		store(&wi[0], zero)
		v_1 := load(&lp[1]).Add(load(&wi[1]))
		store(&lp[1], v_1)
		store(&wi[1], zero)
		if p >= count {
			sum_0 = sum_0.Add(v_0)
			sum_1 = sum_1.Add(v_1)
		}
	}
	sums := &cells(f.Sums[:])[0]
	store(&sums[0], sum_0)
	store(&sums[1], sum_1)
	for k, i := range slots[:count] {
		var degree vec
		pi := &passed[i]
		degree = degree.Add(load(&pi[0]))
		store(&pi[0], zero)
		degree = degree.Add(load(&pi[1]))
		store(&pi[1], zero)
		storeSum(&f.Degrees[k], degree)
	}
	leave()
}

//go:nocheckptr
func FinishSupernode(f *shape.Relaxed, s int) {
	l, passed := cells(f.Entries), cells(f.Passed)
	first := int(f.Start[s] + f.Width[s])
	slots := f.Slot[first:f.Start[s+1]]
	by, degrees, below := (*square)(cells(f.Square[:])), &cells(f.Degrees[:])[0], l[first:][:len(slots)]
	for p, i := range slots {
		lp, pi := &below[p], &passed[i]
		var share_0 vec
		var share_1 vec
		{
			const k = 0
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 1
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 2
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 3
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 4
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 5
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 6
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		{
			const k = 7
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = load(&by[k][0]).MulAdd(weight, share_0)
			share_1 = load(&by[k][1]).MulAdd(weight, share_1)
		}
		store(&lp[0], share_0)
		store(&pi[0], load(&degrees[0]).MulAdd(share_0, load(&pi[0])))
		store(&lp[1], share_1)
		store(&pi[1], load(&degrees[1]).MulAdd(share_1, load(&pi[1])))
	}
	leave()
}

func ForwardSupernodes(f *shape.Relaxed, values []float64) {
	l, passed, inverses, held := cells(f.Entries), cells(f.Passed), cells(f.Inverses), cells(f.Held)
	var zero vec
	for s, count := range f.Width {
		first := int(f.Start[s])
		slots := f.Slot[first:f.Start[s+1]]
		own, nodes := l[first:][:len(slots)], f.Row[first:][:count]
		var v_0 vec
		var v_1 vec
		for k, i := range nodes {
			var sum vec
			pi, lk := &passed[slots[k]], &own[k]
			sum = sum.Add(load(&pi[0]))
			store(&pi[0], zero)
			sum = sum.Add(load(&pi[1]))
			store(&pi[1], zero)
			balance := splatSum(sum).Add(splat(values[i]))
			v_0 = load(&lk[0]).MulAdd(balance, v_0)
			v_1 = load(&lk[1]).MulAdd(balance, v_1)
		}
		hs, ds := &held[s], &inverses[s]
		store(&hs[0], v_0.Mul(load(&ds[0])))
		store(&hs[1], v_1.Mul(load(&ds[1])))
		slots, own = slots[count:], own[count:]
		for p, i := range slots {
			pi, lp := &passed[i], &own[p]
			store(&pi[0], load(&lp[0]).MulAdd(v_0, load(&pi[0])))
			store(&pi[1], load(&lp[1]).MulAdd(v_1, load(&pi[1])))
		}
	}
	leave()
}

func BackwardSupernodes(f *shape.Relaxed, values []float64) {
	l, held := cells(f.Entries), cells(f.Held)
	for s := len(f.Width) - 1; s >= 0; s-- {
		rows, count := f.Row[f.Start[s]:f.Start[s+1]], int(f.Width[s])
		own, hs := l[f.Start[s]:][:len(rows)], &held[s]
		u_0 := load(&hs[0])
		var v_0 vec
		u_1 := load(&hs[1])
		var v_1 vec
		p := len(rows) - 1
		for ; p > count && p > 0; p -= 2 {
			la, a, lb, b := &own[p], splat(values[rows[p]]), &own[p-1], splat(values[rows[p-1]])
			u_0, v_0 = load(&la[0]).MulAdd(a, u_0), load(&lb[0]).MulAdd(b, v_0)
			u_1, v_1 = load(&la[1]).MulAdd(a, u_1), load(&lb[1]).MulAdd(b, v_1)
		}
		if p == count {
			la, a := &own[p], splat(values[rows[p]])
			u_0 = load(&la[0]).MulAdd(a, u_0)
			u_1 = load(&la[1]).MulAdd(a, u_1)
		}
		u_0 = u_0.Add(v_0)
		u_1 = u_1.Add(v_1)
		for k, i := range rows[:count] {
			var sum vec
			lk := &own[k]
			sum = load(&lk[0]).MulAdd(u_0, sum)
			sum = load(&lk[1]).MulAdd(u_1, sum)
			storeSum(&values[i], sum)
		}
	}
	leave()
}
