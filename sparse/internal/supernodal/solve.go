package supernodal

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/kernels"
)

// Solve sets dst to the solution of LSLᵀx = b, both in the matrix's order. dst may be b.
func (f *Factor) Solve(dst, b []float64) {
	x, pieces := f.x, f.pieces[:len(f.pieces)-1]
	for j, i := range f.Order {
		x[j] = b[i]
	}
	for k := range pieces { // x = L⁻¹x
		s := &pieces[k]
		if s.block {
			f.forward(s)
			continue
		}
		rows := f.rowsOf(s)
		column := f.values[s.at:][:len(rows)]
		v := x[s.first] * column[0]
		x[s.first] = v
		for p := 1; p < len(rows); p++ {
			x[rows[p]] -= column[p] * v
		}
	}
	kernels.Mul(x[:len(f.rule.Signs)], x, f.rule.Signs)
	for k := len(pieces) - 1; k >= 0; k-- { // x = L⁻ᵀx
		s := &pieces[k]
		if s.block {
			f.backward(s)
			continue
		}
		rows := f.rowsOf(s)
		column, v := f.values[s.at:][:len(rows)], x[s.first]
		for p := len(rows) - 1; p > 0; p-- {
			v -= column[p] * x[rows[p]]
		}
		x[s.first] = v * column[0]
	}
	for j, i := range f.Order {
		dst[i] = x[j]
	}
}

func (f *Factor) forward(s *piece) {
	x, rows := f.x, f.rowsOf(s)
	own, sums := x[s.first:][:s.width], (*[tile]float64)(f.workers[0].update.Work)
	for k := int32(0); k*tile < s.height; k++ {
		strip, top := f.strip(s, k, s.width), k*tile
		if top < s.width {
			part := own[top:min(top+tile, s.width)]
			copy(sums[:], part)
			if k > 0 {
				kernels.SubStrip(sums[:], strip, own[:top])
			}
			copy(part, sums[:])
			ForwardTile(part, strip[top*tile:])
			if len(part) == tile || s.height == s.width {
				continue
			}
		}
		*sums = [tile]float64{}
		kernels.SubStrip(sums[:], strip, own)
		for p := max(top, s.width); p < min(top+tile, s.height); p++ {
			x[rows[p]] += sums[p&(tile-1)]
		}
	}
}

func (f *Factor) backward(s *piece) {
	x, rows, work := f.x, f.rowsOf(s), f.workers[0].update.Work
	own, known, dots := x[s.first:][:s.width], (*[tile]float64)(work), work[tile:]
	subtract := func(strip []float64, columns int32) {
		kernels.DotStrip(dots[:columns], strip, known[:])
		for j, dot := range dots[:columns] {
			own[j] -= dot
		}
	}
	for k := strips(s.height) - 1; k >= 0; k-- {
		strip, top := f.strip(s, k, s.width), k*tile
		if lo, hi := max(top, s.width), min(top+tile, s.height); lo < hi {
			*known = [tile]float64{}
			for p := lo; p < hi; p++ {
				known[p&(tile-1)] = x[rows[p]]
			}
			subtract(strip, s.width)
		}
		if top < s.width {
			part := own[top:min(top+tile, s.width)]
			BackwardTile(part, strip[top*tile:])
			if k > 0 {
				clear(known[copy(known[:], part):])
				subtract(strip, top)
			}
		}
	}
}

// ForwardTile sets x = L⁻¹x, for the first columns of a factored diagonal tile.
func ForwardTile(x, l []float64) {
	for j := range x {
		column := l[j*tile:][:len(x)]
		v := x[j] * column[j]
		x[j] = v
		for i := j + 1; i < len(x); i++ {
			x[i] -= column[i] * v
		}
	}
}

// BackwardTile sets x = L⁻ᵀx likewise.
func BackwardTile(x, l []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		column, v := l[j*tile:][:len(x)], x[j]
		for i := len(x) - 1; i > j; i-- {
			v -= column[i] * x[i]
		}
		x[j] = v * column[j]
	}
}

// SolveLanes is Solve for at most kernels.Lanes right-hand sides at once. Row i of
// dst starts at i·dstStride, and of b at i·bStride.
func (f *Factor) SolveLanes(dst []float64, dstStride int, b []float64, bStride, count int) {
	const lanes = kernels.Lanes
	if f.lanes == nil {
		f.lanes = make([]float64, len(f.Order)*lanes)
	}
	x, pieces := f.lanes, f.pieces[:len(f.pieces)-1]
	for j, i := range f.Order {
		cell := x[j*lanes:][:lanes]
		clear(cell[copy(cell, b[int(i)*bStride:][:count]):])
	}
	for k := range pieces {
		kernel.Active.ForwardLanes(x, f.valuesOf(&pieces[k]), f.rowsOf(&pieces[k]), int(pieces[k].width))
	}
	for j, sign := range f.rule.Signs {
		for lane := range count {
			x[j*lanes+lane] *= sign
		}
	}
	for k := len(pieces) - 1; k >= 0; k-- {
		kernel.Active.BackwardLanes(x, f.valuesOf(&pieces[k]), f.rowsOf(&pieces[k]), int(pieces[k].width))
	}
	for j, i := range f.Order {
		copy(dst[int(i)*dstStride:][:count], x[j*lanes:])
	}
}
