// Code generated from gen/loops/block.txt. DO NOT EDIT.

package portable

import (
	"unsafe"

	"github.com/braid/braid/internal/kernel/shape"
)

func UpdateBlock(u *shape.BlockUpdate, from, to int) {
	rows, place, depth := u.Rows, u.Place, u.Depth
	first, end, base := u.First, u.End, u.Rows[u.First]
	target := u.Target[int(base-u.Base)*shape.Tile:]
	adjacent := int(rows[end-1]-base) == end-1-first
	right := u.Right[first/shape.Tile*shape.Tile*depth:]
	skipped := first / shape.Tile * shape.Tile
	for lo, hi := from, 0; lo < to; lo = hi {
		top := lo &^ (shape.Tile - 1)
		hi = min(top+shape.Tile, to)
		left, columns := u.Left[top*depth:], rows[first:min(end, hi)]
		if at := place[rows[lo]]; adjacent && hi-lo == shape.Tile && at%shape.Tile == 0 && place[rows[hi-1]] == at+shape.Tile-1 {
			product(stacks(target[at:]), left, right, depth, first-skipped, first-skipped+len(columns), false)
			continue
		}
		product(stacks(u.Work[shape.Tile:]), left, right, depth, first-skipped, first-skipped+len(columns), true)
		work := u.Work[(1+first%blocking)*shape.Tile-width:][:(len(columns)+1)*shape.Tile]
		for p := lo; p < hi; {
			at := int(place[rows[p]])
			lane, run := at&(width-1), 1
			for lane+run < width && p+run < hi && int(place[rows[p+run]]) == at+run {
				run++
			}
			_, _ = target[at-lane], target[at-lane+int(columns[len(columns)-1]-base)*shape.Tile+width-1]
			scatterRun(&target[at-lane], &work[width+p-top-lane], columns, lane, run)
			p += run
		}
	}
	leave()
}

// scatterRun subtracts some lanes of a vector in each column of the strip at from,
// from the listed columns of the strip at to, which starts with the first of them.
//
//go:nocheckptr
func scatterRun(to, from *float64, columns []int32, lane, run int) {
	mask := (load((*unit)(steps[shape.Tile-lane:])) - load((*unit)(steps[shape.Tile-lane-run:])))
	base, most := columns[0], uint32(columns[len(columns)-1]-columns[0])
	for j, column := range columns {
		d := (*unit)(unsafe.Add(unsafe.Pointer(to), uintptr(min(uint32(column-base), most))*stackBytes))
		store(d, (load(d) - where(mask, load((*unit)(unsafe.Add(unsafe.Pointer(from), j*stackBytes))))))
	}
}

func ScaleColumns(dst, strip, factors []float64) {
	d, s := stacks(dst)[:len(factors)], stacks(strip)[:len(factors)]
	for k := range factors {
		f := splat(factors[k])
		for g := range len(stack{}) {
			set(&d[k][g], (load(&s[k][g][0]) * f), (load(&s[k][g][1]) * f))
		}
	}
	leave()
}

func ForwardLanes(values, block []float64, rows []int32, columns int) {
	x := cells(values)
	own := x[rows[0]:][:columns]
	for p, i := range rows {
		l := block[p/shape.Tile*shape.Tile*columns+p%shape.Tile:]
		known, xi := own[:min(p, columns)], &x[i]
		var sum_0 vec
		var sum_1 vec
		var sum_2 vec
		var sum_3 vec
		var sum_4 vec
		var sum_5 vec
		var sum_6 vec
		var sum_7 vec
		for k := range known {
			xk, f := &known[k], splat(l[k*shape.Tile])
			sum_0 = (sum_0 + (load(&xk[0]) * f))
			sum_1 = (sum_1 + (load(&xk[1]) * f))
			sum_2 = (sum_2 + (load(&xk[2]) * f))
			sum_3 = (sum_3 + (load(&xk[3]) * f))
			sum_4 = (sum_4 + (load(&xk[4]) * f))
			sum_5 = (sum_5 + (load(&xk[5]) * f))
			sum_6 = (sum_6 + (load(&xk[6]) * f))
			sum_7 = (sum_7 + (load(&xk[7]) * f))
		}
		scale := splat(1)
		if p < columns {
			scale = splat(l[p*shape.Tile])
		}
		store(&xi[0], ((load(&xi[0]) - sum_0) * scale))
		store(&xi[1], ((load(&xi[1]) - sum_1) * scale))
		store(&xi[2], ((load(&xi[2]) - sum_2) * scale))
		store(&xi[3], ((load(&xi[3]) - sum_3) * scale))
		store(&xi[4], ((load(&xi[4]) - sum_4) * scale))
		store(&xi[5], ((load(&xi[5]) - sum_5) * scale))
		store(&xi[6], ((load(&xi[6]) - sum_6) * scale))
		store(&xi[7], ((load(&xi[7]) - sum_7) * scale))
	}
	leave()
}

func BackwardLanes(values, block []float64, rows []int32, columns int) {
	x := cells(values)
	own := x[rows[0]:][:columns]
	for p := len(rows) - 1; p >= 0; p-- {
		l := block[p/shape.Tile*shape.Tile*columns+p%shape.Tile:]
		open, xi, scale := own[:min(p, columns)], &x[rows[p]], splat(1)
		if p < columns {
			scale = splat(l[p*shape.Tile])
		}
		v_0 := (load(&xi[0]) * scale)
		store(&xi[0], v_0)
		v_1 := (load(&xi[1]) * scale)
		store(&xi[1], v_1)
		v_2 := (load(&xi[2]) * scale)
		store(&xi[2], v_2)
		v_3 := (load(&xi[3]) * scale)
		store(&xi[3], v_3)
		v_4 := (load(&xi[4]) * scale)
		store(&xi[4], v_4)
		v_5 := (load(&xi[5]) * scale)
		store(&xi[5], v_5)
		v_6 := (load(&xi[6]) * scale)
		store(&xi[6], v_6)
		v_7 := (load(&xi[7]) * scale)
		store(&xi[7], v_7)
		for k := range open {
			xk, f := &open[k], splat(l[k*shape.Tile])
			store(&xk[0], (load(&xk[0]) - (v_0 * f)))
			store(&xk[1], (load(&xk[1]) - (v_1 * f)))
			store(&xk[2], (load(&xk[2]) - (v_2 * f)))
			store(&xk[3], (load(&xk[3]) - (v_3 * f)))
			store(&xk[4], (load(&xk[4]) - (v_4 * f)))
			store(&xk[5], (load(&xk[5]) - (v_5 * f)))
			store(&xk[6], (load(&xk[6]) - (v_6 * f)))
			store(&xk[7], (load(&xk[7]) - (v_7 * f)))
		}
	}
	leave()
}
