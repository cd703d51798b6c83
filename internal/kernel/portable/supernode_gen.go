// Code generated from gen/loops/supernode.txt. DO NOT EDIT.

package portable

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
		u, v := (splatAt(src)*w0 + load(d)), (splatAt(unsafe.Add(src, 8)) * w1)
		u, v = (splatAt(unsafe.Add(src, 16))*w2 + u), (splatAt(unsafe.Add(src, 24))*w3 + v)
		u, v = (splatAt(unsafe.Add(src, 32))*w4 + u), (splatAt(unsafe.Add(src, 40))*w5 + v)
		u, v = (splatAt(unsafe.Add(src, 48))*w6 + u), (splatAt(unsafe.Add(src, 56))*w7 + v)
		store(d, (u + v))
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
			store(&bk[2], zero)
			store(&bk[3], zero)
			store(&bk[4], zero)
			store(&bk[5], zero)
			store(&bk[6], zero)
			store(&bk[7], zero)
		}
		var lane int32
		for p := 0; p < len(from) && from[p] <= rows[count-1]; p++ {
			lp := &l[int(u.From)+p]
			store(&weights[0], (load(&lp[0]) * load(&pivots[0])))
			store(&weights[1], (load(&lp[1]) * load(&pivots[1])))
			store(&weights[2], (load(&lp[2]) * load(&pivots[2])))
			store(&weights[3], (load(&lp[3]) * load(&pivots[3])))
			store(&weights[4], (load(&lp[4]) * load(&pivots[4])))
			store(&weights[5], (load(&lp[5]) * load(&pivots[5])))
			store(&weights[6], (load(&lp[6]) * load(&pivots[6])))
			store(&weights[7], (load(&lp[7]) * load(&pivots[7])))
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
	var sum_2 vec
	var sum_3 vec
	var sum_4 vec
	var sum_5 vec
	var sum_6 vec
	var sum_7 vec
	for p, i := range slots {
		wi, lp := &w[i], &own[p]
		v_0 := (load(&lp[0]) + load(&wi[0]))
		store(&lp[0], v_0)
		store(&wi[0], zero)
		v_1 := (load(&lp[1]) + load(&wi[1]))
		store(&lp[1], v_1)
		store(&wi[1], zero)
		v_2 := (load(&lp[2]) + load(&wi[2]))
		store(&lp[2], v_2)
		store(&wi[2], zero)
		v_3 := (load(&lp[3]) + load(&wi[3]))
		store(&lp[3], v_3)
		store(&wi[3], zero)
		v_4 := (load(&lp[4]) + load(&wi[4]))
		store(&lp[4], v_4)
		store(&wi[4], zero)
		v_5 := (load(&lp[5]) + load(&wi[5]))
		store(&lp[5], v_5)
		store(&wi[5], zero)
		v_6 := (load(&lp[6]) + load(&wi[6]))
		store(&lp[6], v_6)
		store(&wi[6], zero)
		v_7 := (load(&lp[7]) + load(&wi[7]))
		store(&lp[7], v_7)
		store(&wi[7], zero)
		if p >= count {
			sum_0 = (sum_0 + v_0)
			sum_1 = (sum_1 + v_1)
			sum_2 = (sum_2 + v_2)
			sum_3 = (sum_3 + v_3)
			sum_4 = (sum_4 + v_4)
			sum_5 = (sum_5 + v_5)
			sum_6 = (sum_6 + v_6)
			sum_7 = (sum_7 + v_7)
		}
	}
	sums := &cells(f.Sums[:])[0]
	store(&sums[0], sum_0)
	store(&sums[1], sum_1)
	store(&sums[2], sum_2)
	store(&sums[3], sum_3)
	store(&sums[4], sum_4)
	store(&sums[5], sum_5)
	store(&sums[6], sum_6)
	store(&sums[7], sum_7)
	for k, i := range slots[:count] {
		var degree vec
		pi := &passed[i]
		degree = (degree + load(&pi[0]))
		store(&pi[0], zero)
		degree = (degree + load(&pi[1]))
		store(&pi[1], zero)
		degree = (degree + load(&pi[2]))
		store(&pi[2], zero)
		degree = (degree + load(&pi[3]))
		store(&pi[3], zero)
		degree = (degree + load(&pi[4]))
		store(&pi[4], zero)
		degree = (degree + load(&pi[5]))
		store(&pi[5], zero)
		degree = (degree + load(&pi[6]))
		store(&pi[6], zero)
		degree = (degree + load(&pi[7]))
		store(&pi[7], zero)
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
		var share_2 vec
		var share_3 vec
		var share_4 vec
		var share_5 vec
		var share_6 vec
		var share_7 vec
		{
			const k = 0
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 1
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 2
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 3
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 4
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 5
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 6
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		{
			const k = 7
			weight := splatAt(unsafe.Add(unsafe.Pointer(lp), 8*k))
			share_0 = (load(&by[k][0])*weight + share_0)
			share_1 = (load(&by[k][1])*weight + share_1)
			share_2 = (load(&by[k][2])*weight + share_2)
			share_3 = (load(&by[k][3])*weight + share_3)
			share_4 = (load(&by[k][4])*weight + share_4)
			share_5 = (load(&by[k][5])*weight + share_5)
			share_6 = (load(&by[k][6])*weight + share_6)
			share_7 = (load(&by[k][7])*weight + share_7)
		}
		store(&lp[0], share_0)
		store(&pi[0], (load(&degrees[0])*share_0 + load(&pi[0])))
		store(&lp[1], share_1)
		store(&pi[1], (load(&degrees[1])*share_1 + load(&pi[1])))
		store(&lp[2], share_2)
		store(&pi[2], (load(&degrees[2])*share_2 + load(&pi[2])))
		store(&lp[3], share_3)
		store(&pi[3], (load(&degrees[3])*share_3 + load(&pi[3])))
		store(&lp[4], share_4)
		store(&pi[4], (load(&degrees[4])*share_4 + load(&pi[4])))
		store(&lp[5], share_5)
		store(&pi[5], (load(&degrees[5])*share_5 + load(&pi[5])))
		store(&lp[6], share_6)
		store(&pi[6], (load(&degrees[6])*share_6 + load(&pi[6])))
		store(&lp[7], share_7)
		store(&pi[7], (load(&degrees[7])*share_7 + load(&pi[7])))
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
		var v_2 vec
		var v_3 vec
		var v_4 vec
		var v_5 vec
		var v_6 vec
		var v_7 vec
		for k, i := range nodes {
			var sum vec
			pi, lk := &passed[slots[k]], &own[k]
			sum = (sum + load(&pi[0]))
			store(&pi[0], zero)
			sum = (sum + load(&pi[1]))
			store(&pi[1], zero)
			sum = (sum + load(&pi[2]))
			store(&pi[2], zero)
			sum = (sum + load(&pi[3]))
			store(&pi[3], zero)
			sum = (sum + load(&pi[4]))
			store(&pi[4], zero)
			sum = (sum + load(&pi[5]))
			store(&pi[5], zero)
			sum = (sum + load(&pi[6]))
			store(&pi[6], zero)
			sum = (sum + load(&pi[7]))
			store(&pi[7], zero)
			balance := (splatSum(sum) + splat(values[i]))
			v_0 = (load(&lk[0])*balance + v_0)
			v_1 = (load(&lk[1])*balance + v_1)
			v_2 = (load(&lk[2])*balance + v_2)
			v_3 = (load(&lk[3])*balance + v_3)
			v_4 = (load(&lk[4])*balance + v_4)
			v_5 = (load(&lk[5])*balance + v_5)
			v_6 = (load(&lk[6])*balance + v_6)
			v_7 = (load(&lk[7])*balance + v_7)
		}
		hs, ds := &held[s], &inverses[s]
		store(&hs[0], (v_0 * load(&ds[0])))
		store(&hs[1], (v_1 * load(&ds[1])))
		store(&hs[2], (v_2 * load(&ds[2])))
		store(&hs[3], (v_3 * load(&ds[3])))
		store(&hs[4], (v_4 * load(&ds[4])))
		store(&hs[5], (v_5 * load(&ds[5])))
		store(&hs[6], (v_6 * load(&ds[6])))
		store(&hs[7], (v_7 * load(&ds[7])))
		slots, own = slots[count:], own[count:]
		for p, i := range slots {
			pi, lp := &passed[i], &own[p]
			store(&pi[0], (load(&lp[0])*v_0 + load(&pi[0])))
			store(&pi[1], (load(&lp[1])*v_1 + load(&pi[1])))
			store(&pi[2], (load(&lp[2])*v_2 + load(&pi[2])))
			store(&pi[3], (load(&lp[3])*v_3 + load(&pi[3])))
			store(&pi[4], (load(&lp[4])*v_4 + load(&pi[4])))
			store(&pi[5], (load(&lp[5])*v_5 + load(&pi[5])))
			store(&pi[6], (load(&lp[6])*v_6 + load(&pi[6])))
			store(&pi[7], (load(&lp[7])*v_7 + load(&pi[7])))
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
		u_2 := load(&hs[2])
		var v_2 vec
		u_3 := load(&hs[3])
		var v_3 vec
		u_4 := load(&hs[4])
		var v_4 vec
		u_5 := load(&hs[5])
		var v_5 vec
		u_6 := load(&hs[6])
		var v_6 vec
		u_7 := load(&hs[7])
		var v_7 vec
		p := len(rows) - 1
		for ; p > count && p > 0; p -= 2 {
			la, a, lb, b := &own[p], splat(values[rows[p]]), &own[p-1], splat(values[rows[p-1]])
			u_0, v_0 = (load(&la[0])*a + u_0), (load(&lb[0])*b + v_0)
			u_1, v_1 = (load(&la[1])*a + u_1), (load(&lb[1])*b + v_1)
			u_2, v_2 = (load(&la[2])*a + u_2), (load(&lb[2])*b + v_2)
			u_3, v_3 = (load(&la[3])*a + u_3), (load(&lb[3])*b + v_3)
			u_4, v_4 = (load(&la[4])*a + u_4), (load(&lb[4])*b + v_4)
			u_5, v_5 = (load(&la[5])*a + u_5), (load(&lb[5])*b + v_5)
			u_6, v_6 = (load(&la[6])*a + u_6), (load(&lb[6])*b + v_6)
			u_7, v_7 = (load(&la[7])*a + u_7), (load(&lb[7])*b + v_7)
		}
		if p == count {
			la, a := &own[p], splat(values[rows[p]])
			u_0 = (load(&la[0])*a + u_0)
			u_1 = (load(&la[1])*a + u_1)
			u_2 = (load(&la[2])*a + u_2)
			u_3 = (load(&la[3])*a + u_3)
			u_4 = (load(&la[4])*a + u_4)
			u_5 = (load(&la[5])*a + u_5)
			u_6 = (load(&la[6])*a + u_6)
			u_7 = (load(&la[7])*a + u_7)
		}
		u_0 = (u_0 + v_0)
		u_1 = (u_1 + v_1)
		u_2 = (u_2 + v_2)
		u_3 = (u_3 + v_3)
		u_4 = (u_4 + v_4)
		u_5 = (u_5 + v_5)
		u_6 = (u_6 + v_6)
		u_7 = (u_7 + v_7)
		for k, i := range rows[:count] {
			var sum vec
			lk := &own[k]
			sum = (load(&lk[0])*u_0 + sum)
			sum = (load(&lk[1])*u_1 + sum)
			sum = (load(&lk[2])*u_2 + sum)
			sum = (load(&lk[3])*u_3 + sum)
			sum = (load(&lk[4])*u_4 + sum)
			sum = (load(&lk[5])*u_5 + sum)
			sum = (load(&lk[6])*u_6 + sum)
			sum = (load(&lk[7])*u_7 + sum)
			storeSum(&values[i], sum)
		}
	}
	leave()
}
