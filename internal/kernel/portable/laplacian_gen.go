// Code generated from gen/loops/laplacian.txt. DO NOT EDIT.

package portable

import "github.com/braid/braid/internal/kernel/shape"

func Assemble(g shape.Graph, entries, degrees []float64, position []int32, weight []float64) {
	n := len(position)
	l, d, w, tail, head := cells(entries), cells(degrees), cells(weight)[:n], g.Tail[:n], g.Head[:n]
	for a, p := range position {
		lp, dt, dh, wa := &l[p], &d[tail[a]], &d[head[a]], &w[a]
		v_0 := load(&wa[0])
		store(&lp[0], (load(&lp[0]) + v_0))
		store(&dt[0], (load(&dt[0]) + v_0))
		store(&dh[0], (load(&dh[0]) + v_0))
		v_1 := load(&wa[1])
		store(&lp[1], (load(&lp[1]) + v_1))
		store(&dt[1], (load(&dt[1]) + v_1))
		store(&dh[1], (load(&dh[1]) + v_1))
		v_2 := load(&wa[2])
		store(&lp[2], (load(&lp[2]) + v_2))
		store(&dt[2], (load(&dt[2]) + v_2))
		store(&dh[2], (load(&dh[2]) + v_2))
		v_3 := load(&wa[3])
		store(&lp[3], (load(&lp[3]) + v_3))
		store(&dt[3], (load(&dt[3]) + v_3))
		store(&dh[3], (load(&dh[3]) + v_3))
		v_4 := load(&wa[4])
		store(&lp[4], (load(&lp[4]) + v_4))
		store(&dt[4], (load(&dt[4]) + v_4))
		store(&dh[4], (load(&dh[4]) + v_4))
		v_5 := load(&wa[5])
		store(&lp[5], (load(&lp[5]) + v_5))
		store(&dt[5], (load(&dt[5]) + v_5))
		store(&dh[5], (load(&dh[5]) + v_5))
		v_6 := load(&wa[6])
		store(&lp[6], (load(&lp[6]) + v_6))
		store(&dt[6], (load(&dt[6]) + v_6))
		store(&dh[6], (load(&dh[6]) + v_6))
		v_7 := load(&wa[7])
		store(&lp[7], (load(&lp[7]) + v_7))
		store(&dt[7], (load(&dt[7]) + v_7))
		store(&dh[7], (load(&dh[7]) + v_7))
	}
	leave()
}

// Eliminate finds in pivots each node's weighted degree, which passes on to the
// nodes that it is eliminated into, and replaces that with the pivot.
func Eliminate(e *shape.Elimination, entries, pivots, work []float64, dense shape.Update) {
	copy(e.Degree, pivots)
	l, d, w, own := cells(entries), cells(pivots), cells(work), cells(e.Degree)
	one, leak, anchor := splat(1), splat(shape.Leak), splat(shape.Anchor)
	for j := range len(e.Start) - 1 {
		rows := e.Row[e.Start[j]:e.Start[j+1]]
		column := l[e.Start[j]:][:len(rows)]
		for p, i := range rows {
			wi, lp := &w[i], &column[p]
			store(&wi[0], load(&lp[0]))
			store(&wi[1], load(&lp[1]))
			store(&wi[2], load(&lp[2]))
			store(&wi[3], load(&lp[3]))
			store(&wi[4], load(&lp[4]))
			store(&wi[5], load(&lp[5]))
			store(&wi[6], load(&lp[6]))
			store(&wi[7], load(&lp[7]))
		}
		for u := e.Updates[e.UpdateStart[j]:e.UpdateStart[j+1]]; len(u) >= 3; u = u[3:] {
			k, end := u[0], u[0]+u[1]
			if lanes == 1 && u[1] > 1 && u[2] >= shape.DenseRows && e.Start[k] >= shape.Lanes {
				dense(e, entries, pivots, work, k, end, u[2])
				continue
			}
			for ; k+shape.Quad <= end; k += shape.Quad {
				updateQuad(w, l, d[k:], e.Start[k+1:], e.Row, u[2])
			}
			for ; k < end; k++ {
				from := e.Start[k+1] - u[2]
				below := e.Row[from:][:u[2]]
				lj, lk, dk := &l[from-1], l[from:][:len(below)], &d[k]
				f_0 := (load(&lj[0]) * load(&dk[0]))
				f_1 := (load(&lj[1]) * load(&dk[1]))
				f_2 := (load(&lj[2]) * load(&dk[2]))
				f_3 := (load(&lj[3]) * load(&dk[3]))
				f_4 := (load(&lj[4]) * load(&dk[4]))
				f_5 := (load(&lj[5]) * load(&dk[5]))
				f_6 := (load(&lj[6]) * load(&dk[6]))
				f_7 := (load(&lj[7]) * load(&dk[7]))
				for p, i := range below {
					wi, lp := &w[i], &lk[p]
					store(&wi[0], (load(&lp[0])*f_0 + load(&wi[0])))
					store(&wi[1], (load(&lp[1])*f_1 + load(&wi[1])))
					store(&wi[2], (load(&lp[2])*f_2 + load(&wi[2])))
					store(&wi[3], (load(&lp[3])*f_3 + load(&wi[3])))
					store(&wi[4], (load(&lp[4])*f_4 + load(&wi[4])))
					store(&wi[5], (load(&lp[5])*f_5 + load(&wi[5])))
					store(&wi[6], (load(&lp[6])*f_6 + load(&wi[6])))
					store(&wi[7], (load(&lp[7])*f_7 + load(&wi[7])))
				}
			}
		}
		var pivot_0 vec
		var pivot_1 vec
		var pivot_2 vec
		var pivot_3 vec
		var pivot_4 vec
		var pivot_5 vec
		var pivot_6 vec
		var pivot_7 vec
		for _, i := range rows {
			wi := &w[i]
			pivot_0 = (pivot_0 + load(&wi[0]))
			pivot_1 = (pivot_1 + load(&wi[1]))
			pivot_2 = (pivot_2 + load(&wi[2]))
			pivot_3 = (pivot_3 + load(&wi[3]))
			pivot_4 = (pivot_4 + load(&wi[4]))
			pivot_5 = (pivot_5 + load(&wi[5]))
			pivot_6 = (pivot_6 + load(&wi[6]))
			pivot_7 = (pivot_7 + load(&wi[7]))
		}
		dj, oj := &d[j], &own[j]
		degree_0, tie_0 := load(&dj[0]), (load(&oj[0]) * anchor)
		pivot_0 = (degree_0*leak + (pivot_0 + (tie_0 - where(pivot_0, tie_0))))
		store(&dj[0], pivot_0)
		inverse_0 := where(pivot_0, div(one, pivot_0))
		degree_1, tie_1 := load(&dj[1]), (load(&oj[1]) * anchor)
		pivot_1 = (degree_1*leak + (pivot_1 + (tie_1 - where(pivot_1, tie_1))))
		store(&dj[1], pivot_1)
		inverse_1 := where(pivot_1, div(one, pivot_1))
		degree_2, tie_2 := load(&dj[2]), (load(&oj[2]) * anchor)
		pivot_2 = (degree_2*leak + (pivot_2 + (tie_2 - where(pivot_2, tie_2))))
		store(&dj[2], pivot_2)
		inverse_2 := where(pivot_2, div(one, pivot_2))
		degree_3, tie_3 := load(&dj[3]), (load(&oj[3]) * anchor)
		pivot_3 = (degree_3*leak + (pivot_3 + (tie_3 - where(pivot_3, tie_3))))
		store(&dj[3], pivot_3)
		inverse_3 := where(pivot_3, div(one, pivot_3))
		degree_4, tie_4 := load(&dj[4]), (load(&oj[4]) * anchor)
		pivot_4 = (degree_4*leak + (pivot_4 + (tie_4 - where(pivot_4, tie_4))))
		store(&dj[4], pivot_4)
		inverse_4 := where(pivot_4, div(one, pivot_4))
		degree_5, tie_5 := load(&dj[5]), (load(&oj[5]) * anchor)
		pivot_5 = (degree_5*leak + (pivot_5 + (tie_5 - where(pivot_5, tie_5))))
		store(&dj[5], pivot_5)
		inverse_5 := where(pivot_5, div(one, pivot_5))
		degree_6, tie_6 := load(&dj[6]), (load(&oj[6]) * anchor)
		pivot_6 = (degree_6*leak + (pivot_6 + (tie_6 - where(pivot_6, tie_6))))
		store(&dj[6], pivot_6)
		inverse_6 := where(pivot_6, div(one, pivot_6))
		degree_7, tie_7 := load(&dj[7]), (load(&oj[7]) * anchor)
		pivot_7 = (degree_7*leak + (pivot_7 + (tie_7 - where(pivot_7, tie_7))))
		store(&dj[7], pivot_7)
		inverse_7 := where(pivot_7, div(one, pivot_7))
		for p, i := range rows {
			wi, lp, di := &w[i], &column[p], &d[i]
			share_0 := (load(&wi[0]) * inverse_0)
			store(&lp[0], share_0)
			store(&di[0], (share_0*degree_0 + load(&di[0])))
			share_1 := (load(&wi[1]) * inverse_1)
			store(&lp[1], share_1)
			store(&di[1], (share_1*degree_1 + load(&di[1])))
			share_2 := (load(&wi[2]) * inverse_2)
			store(&lp[2], share_2)
			store(&di[2], (share_2*degree_2 + load(&di[2])))
			share_3 := (load(&wi[3]) * inverse_3)
			store(&lp[3], share_3)
			store(&di[3], (share_3*degree_3 + load(&di[3])))
			share_4 := (load(&wi[4]) * inverse_4)
			store(&lp[4], share_4)
			store(&di[4], (share_4*degree_4 + load(&di[4])))
			share_5 := (load(&wi[5]) * inverse_5)
			store(&lp[5], share_5)
			store(&di[5], (share_5*degree_5 + load(&di[5])))
			share_6 := (load(&wi[6]) * inverse_6)
			store(&lp[6], share_6)
			store(&di[6], (share_6*degree_6 + load(&di[6])))
			share_7 := (load(&wi[7]) * inverse_7)
			store(&lp[7], share_7)
			store(&di[7], (share_7*degree_7 + load(&di[7])))
		}
	}
	for j := range d {
		dj := &d[j]
		store(&dj[0], where(load(&dj[0]), div(one, load(&dj[0]))))
		store(&dj[1], where(load(&dj[1]), div(one, load(&dj[1]))))
		store(&dj[2], where(load(&dj[2]), div(one, load(&dj[2]))))
		store(&dj[3], where(load(&dj[3]), div(one, load(&dj[3]))))
		store(&dj[4], where(load(&dj[4]), div(one, load(&dj[4]))))
		store(&dj[5], where(load(&dj[5]), div(one, load(&dj[5]))))
		store(&dj[6], where(load(&dj[6]), div(one, load(&dj[6]))))
		store(&dj[7], where(load(&dj[7]), div(one, load(&dj[7]))))
	}
	leave()
}

// updateQuad adds to w the update from four columns that share their last n rows.
func updateQuad(w, l, d []cell, end, row []int32, n int32) {
	below := row[end[0]-n:][:n]
	l0, l1, l2, l3 := l[end[0]-n-1:], l[end[1]-n-1:], l[end[2]-n-1:], l[end[3]-n-1:]
	f0_0, f1_0 := (load(&l0[0][0]) * load(&d[0][0])), (load(&l1[0][0]) * load(&d[1][0]))
	f2_0, f3_0 := (load(&l2[0][0]) * load(&d[2][0])), (load(&l3[0][0]) * load(&d[3][0]))
	f0_1, f1_1 := (load(&l0[0][1]) * load(&d[0][1])), (load(&l1[0][1]) * load(&d[1][1]))
	f2_1, f3_1 := (load(&l2[0][1]) * load(&d[2][1])), (load(&l3[0][1]) * load(&d[3][1]))
	f0_2, f1_2 := (load(&l0[0][2]) * load(&d[0][2])), (load(&l1[0][2]) * load(&d[1][2]))
	f2_2, f3_2 := (load(&l2[0][2]) * load(&d[2][2])), (load(&l3[0][2]) * load(&d[3][2]))
	f0_3, f1_3 := (load(&l0[0][3]) * load(&d[0][3])), (load(&l1[0][3]) * load(&d[1][3]))
	f2_3, f3_3 := (load(&l2[0][3]) * load(&d[2][3])), (load(&l3[0][3]) * load(&d[3][3]))
	f0_4, f1_4 := (load(&l0[0][4]) * load(&d[0][4])), (load(&l1[0][4]) * load(&d[1][4]))
	f2_4, f3_4 := (load(&l2[0][4]) * load(&d[2][4])), (load(&l3[0][4]) * load(&d[3][4]))
	f0_5, f1_5 := (load(&l0[0][5]) * load(&d[0][5])), (load(&l1[0][5]) * load(&d[1][5]))
	f2_5, f3_5 := (load(&l2[0][5]) * load(&d[2][5])), (load(&l3[0][5]) * load(&d[3][5]))
	f0_6, f1_6 := (load(&l0[0][6]) * load(&d[0][6])), (load(&l1[0][6]) * load(&d[1][6]))
	f2_6, f3_6 := (load(&l2[0][6]) * load(&d[2][6])), (load(&l3[0][6]) * load(&d[3][6]))
	f0_7, f1_7 := (load(&l0[0][7]) * load(&d[0][7])), (load(&l1[0][7]) * load(&d[1][7]))
	f2_7, f3_7 := (load(&l2[0][7]) * load(&d[2][7])), (load(&l3[0][7]) * load(&d[3][7]))
	l0, l1, l2, l3 = l0[1:][:len(below)], l1[1:][:len(below)], l2[1:][:len(below)], l3[1:][:len(below)]
	for p, i := range below {
		wi := &w[i]
		v_0 := (load(&l1[p][0])*f1_0 + (load(&l0[p][0])*f0_0 + load(&wi[0])))
		store(&wi[0], (load(&l3[p][0])*f3_0 + (load(&l2[p][0])*f2_0 + v_0)))
		v_1 := (load(&l1[p][1])*f1_1 + (load(&l0[p][1])*f0_1 + load(&wi[1])))
		store(&wi[1], (load(&l3[p][1])*f3_1 + (load(&l2[p][1])*f2_1 + v_1)))
		v_2 := (load(&l1[p][2])*f1_2 + (load(&l0[p][2])*f0_2 + load(&wi[2])))
		store(&wi[2], (load(&l3[p][2])*f3_2 + (load(&l2[p][2])*f2_2 + v_2)))
		v_3 := (load(&l1[p][3])*f1_3 + (load(&l0[p][3])*f0_3 + load(&wi[3])))
		store(&wi[3], (load(&l3[p][3])*f3_3 + (load(&l2[p][3])*f2_3 + v_3)))
		v_4 := (load(&l1[p][4])*f1_4 + (load(&l0[p][4])*f0_4 + load(&wi[4])))
		store(&wi[4], (load(&l3[p][4])*f3_4 + (load(&l2[p][4])*f2_4 + v_4)))
		v_5 := (load(&l1[p][5])*f1_5 + (load(&l0[p][5])*f0_5 + load(&wi[5])))
		store(&wi[5], (load(&l3[p][5])*f3_5 + (load(&l2[p][5])*f2_5 + v_5)))
		v_6 := (load(&l1[p][6])*f1_6 + (load(&l0[p][6])*f0_6 + load(&wi[6])))
		store(&wi[6], (load(&l3[p][6])*f3_6 + (load(&l2[p][6])*f2_6 + v_6)))
		v_7 := (load(&l1[p][7])*f1_7 + (load(&l0[p][7])*f0_7 + load(&wi[7])))
		store(&wi[7], (load(&l3[p][7])*f3_7 + (load(&l2[p][7])*f2_7 + v_7)))
	}
}

func Forward(start, row []int32, entries, values []float64, first, end int32) {
	l, r, p := cells(entries)[:len(row)], cells(values), int(start[first])
	for j := int(first); j < int(end); j++ {
		rj := &r[j]
		v_0 := load(&rj[0])
		v_1 := load(&rj[1])
		v_2 := load(&rj[2])
		v_3 := load(&rj[3])
		v_4 := load(&rj[4])
		v_5 := load(&rj[5])
		v_6 := load(&rj[6])
		v_7 := load(&rj[7])
		for end := int(start[j+1]); p < end; p++ {
			ri, lp := &r[row[p]], &l[p]
			store(&ri[0], (load(&lp[0])*v_0 + load(&ri[0])))
			store(&ri[1], (load(&lp[1])*v_1 + load(&ri[1])))
			store(&ri[2], (load(&lp[2])*v_2 + load(&ri[2])))
			store(&ri[3], (load(&lp[3])*v_3 + load(&ri[3])))
			store(&ri[4], (load(&lp[4])*v_4 + load(&ri[4])))
			store(&ri[5], (load(&lp[5])*v_5 + load(&ri[5])))
			store(&ri[6], (load(&lp[6])*v_6 + load(&ri[6])))
			store(&ri[7], (load(&lp[7])*v_7 + load(&ri[7])))
		}
	}
	leave()
}

func Backward(start, row []int32, entries, pivots, values []float64, first, end int32) {
	l, d, r, p := cells(entries)[:len(row)], cells(pivots), cells(values), int(start[end])
	for j := int(end) - 1; j >= int(first); j-- {
		rj, dj := &r[j], &d[j]
		v_0 := (load(&rj[0]) * load(&dj[0]))
		v_1 := (load(&rj[1]) * load(&dj[1]))
		v_2 := (load(&rj[2]) * load(&dj[2]))
		v_3 := (load(&rj[3]) * load(&dj[3]))
		v_4 := (load(&rj[4]) * load(&dj[4]))
		v_5 := (load(&rj[5]) * load(&dj[5]))
		v_6 := (load(&rj[6]) * load(&dj[6]))
		v_7 := (load(&rj[7]) * load(&dj[7]))
		first := int(start[j])
		for ; p > first+1; p -= 2 {
			ra, la, rb, lb := &r[row[p-1]], &l[p-1], &r[row[p-2]], &l[p-2]
			v_0 = (v_0 + (load(&la[0])*load(&ra[0]) + (load(&lb[0]) * load(&rb[0]))))
			v_1 = (v_1 + (load(&la[1])*load(&ra[1]) + (load(&lb[1]) * load(&rb[1]))))
			v_2 = (v_2 + (load(&la[2])*load(&ra[2]) + (load(&lb[2]) * load(&rb[2]))))
			v_3 = (v_3 + (load(&la[3])*load(&ra[3]) + (load(&lb[3]) * load(&rb[3]))))
			v_4 = (v_4 + (load(&la[4])*load(&ra[4]) + (load(&lb[4]) * load(&rb[4]))))
			v_5 = (v_5 + (load(&la[5])*load(&ra[5]) + (load(&lb[5]) * load(&rb[5]))))
			v_6 = (v_6 + (load(&la[6])*load(&ra[6]) + (load(&lb[6]) * load(&rb[6]))))
			v_7 = (v_7 + (load(&la[7])*load(&ra[7]) + (load(&lb[7]) * load(&rb[7]))))
		}
		if p > first {
			p--
			ri, lp := &r[row[p]], &l[p]
			v_0 = (load(&lp[0])*load(&ri[0]) + v_0)
			v_1 = (load(&lp[1])*load(&ri[1]) + v_1)
			v_2 = (load(&lp[2])*load(&ri[2]) + v_2)
			v_3 = (load(&lp[3])*load(&ri[3]) + v_3)
			v_4 = (load(&lp[4])*load(&ri[4]) + v_4)
			v_5 = (load(&lp[5])*load(&ri[5]) + v_5)
			v_6 = (load(&lp[6])*load(&ri[6]) + v_6)
			v_7 = (load(&lp[7])*load(&ri[7]) + v_7)
		}
		store(&rj[0], v_0)
		store(&rj[1], v_1)
		store(&rj[2], v_2)
		store(&rj[3], v_3)
		store(&rj[4], v_4)
		store(&rj[5], v_5)
		store(&rj[6], v_6)
		store(&rj[7], v_7)
	}
	leave()
}
