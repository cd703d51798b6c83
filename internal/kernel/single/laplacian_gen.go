// Code generated from gen/loops/laplacian.txt. DO NOT EDIT.

package single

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
				for p, i := range below {
					wi, lp := &w[i], &lk[p]
					store(&wi[0], (load(&lp[0])*f_0 + load(&wi[0])))
				}
			}
		}
		var pivot_0 vec
		for _, i := range rows {
			wi := &w[i]
			pivot_0 = (pivot_0 + load(&wi[0]))
		}
		dj, oj := &d[j], &own[j]
		degree_0, tie_0 := load(&dj[0]), (load(&oj[0]) * anchor)
		pivot_0 = (degree_0*leak + (pivot_0 + (tie_0 - where(pivot_0, tie_0))))
		store(&dj[0], pivot_0)
		inverse_0 := where(pivot_0, div(one, pivot_0))
		for p, i := range rows {
			wi, lp, di := &w[i], &column[p], &d[i]
			share_0 := (load(&wi[0]) * inverse_0)
			store(&lp[0], share_0)
			store(&di[0], (share_0*degree_0 + load(&di[0])))
		}
	}
	for j := range d {
		dj := &d[j]
		store(&dj[0], where(load(&dj[0]), div(one, load(&dj[0]))))
	}
	leave()
}

// updateQuad adds to w the update from four columns that share their last n rows.
func updateQuad(w, l, d []cell, end, row []int32, n int32) {
	below := row[end[0]-n:][:n]
	l0, l1, l2, l3 := l[end[0]-n-1:], l[end[1]-n-1:], l[end[2]-n-1:], l[end[3]-n-1:]
	f0_0, f1_0 := (load(&l0[0][0]) * load(&d[0][0])), (load(&l1[0][0]) * load(&d[1][0]))
	f2_0, f3_0 := (load(&l2[0][0]) * load(&d[2][0])), (load(&l3[0][0]) * load(&d[3][0]))
	l0, l1, l2, l3 = l0[1:][:len(below)], l1[1:][:len(below)], l2[1:][:len(below)], l3[1:][:len(below)]
	for p, i := range below {
		wi := &w[i]
		v_0 := (load(&l1[p][0])*f1_0 + (load(&l0[p][0])*f0_0 + load(&wi[0])))
		store(&wi[0], (load(&l3[p][0])*f3_0 + (load(&l2[p][0])*f2_0 + v_0)))
	}
}

func Forward(start, row []int32, entries, values []float64, first, end int32) {
	l, r, p := cells(entries)[:len(row)], cells(values), int(start[first])
	for j := int(first); j < int(end); j++ {
		rj := &r[j]
		v_0 := load(&rj[0])
		for end := int(start[j+1]); p < end; p++ {
			ri, lp := &r[row[p]], &l[p]
			store(&ri[0], (load(&lp[0])*v_0 + load(&ri[0])))
		}
	}
	leave()
}

func Backward(start, row []int32, entries, pivots, values []float64, first, end int32) {
	l, d, r, p := cells(entries)[:len(row)], cells(pivots), cells(values), int(start[end])
	for j := int(end) - 1; j >= int(first); j-- {
		rj, dj := &r[j], &d[j]
		v_0 := (load(&rj[0]) * load(&dj[0]))
		first := int(start[j])
		for ; p > first+1; p -= 2 {
			ra, la, rb, lb := &r[row[p-1]], &l[p-1], &r[row[p-2]], &l[p-2]
			v_0 = (v_0 + (load(&la[0])*load(&ra[0]) + (load(&lb[0]) * load(&rb[0]))))
		}
		if p > first {
			p--
			ri, lp := &r[row[p]], &l[p]
			v_0 = (load(&lp[0])*load(&ri[0]) + v_0)
		}
		store(&rj[0], v_0)
	}
	leave()
}
