// Code generated from gen/loops/block.txt. DO NOT EDIT.

//go:build goexperiment.simd && amd64 && !go1.28

package avx512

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
	mask := load((*unit)(steps[shape.Tile-lane:])).Sub(load((*unit)(steps[shape.Tile-lane-run:])))
	base, most := columns[0], uint32(columns[len(columns)-1]-columns[0])
	for j, column := range columns {
		d := (*unit)(unsafe.Add(unsafe.Pointer(to), uintptr(min(uint32(column-base), most))*stackBytes))
		store(d, load(d).Sub(where(mask, load((*unit)(unsafe.Add(unsafe.Pointer(from), j*stackBytes))))))
	}
}

func ScaleColumns(dst, strip, factors []float64) {
	d, s := stacks(dst)[:len(factors)], stacks(strip)[:len(factors)]
	for k := range factors {
		f := splat(factors[k])
		for g := range len(stack{}) {
			set(&d[k][g], load(&s[k][g][0]).Mul(f), load(&s[k][g][1]).Mul(f))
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
		for k := range known {
			xk, f := &known[k], splat(l[k*shape.Tile])
			sum_0 = sum_0.Add(load(&xk[0]).Mul(f))
		}
		scale := splat(1)
		if p < columns {
			scale = splat(l[p*shape.Tile])
		}
		store(&xi[0], load(&xi[0]).Sub(sum_0).Mul(scale))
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
		v_0 := load(&xi[0]).Mul(scale)
		store(&xi[0], v_0)
		for k := range open {
			xk, f := &open[k], splat(l[k*shape.Tile])
			store(&xk[0], load(&xk[0]).Sub(v_0.Mul(f)))
		}
	}
	leave()
}
