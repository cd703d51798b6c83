package supernodal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
)

// A Rule says which pivots are bad, and what becomes of them.
type Rule struct {
	Signs    []float64 // of each step's pivot; nil means that all are positive
	Shift    float64   // is added to the diagonal, times the sign
	Relative float64   // a pivot times its sign must be above this share of its diagonal entry
	Absolute float64   // and above this
	Spare    float64   // the size of the pivot that replaces a bad one; 0 drops its row
}

// A Factor holds the values of L.
type Factor struct {
	*Layout
	rule    Rule
	values  []float64
	floors  []float64 // the bound that each pivot in a block must exceed
	workers []*worker
	plan    plan
	x       []float64 // a solution, by steps
	lanes   []float64 // several solutions, side by side
}

// A worker has what one goroutine needs to compute pieces.
type worker struct {
	*Factor
	matrix []float64 // the values being factored
	update shape.BlockUpdate
	pivots shape.Pivots
	signed []float64 // some strips times their signs
}

const (
	workFloats   = (panel + 8) * tile
	signedFloats = (panel + tile) * panel
	workerFloats = workFloats + signedFloats
)

// NewFactor allocates a factor.
func NewFactor(l *Layout, rule Rule) *Factor {
	f := &Factor{Layout: l, rule: rule, values: make([]float64, l.pieces[len(l.pieces)-1].at), floors: make([]float64, len(l.Order)), x: make([]float64, len(l.Order))}
	f.addWorkers(1)
	return f
}

func (f *Factor) addWorkers(workers int) {
	for len(f.workers) < workers {
		w := &worker{Factor: f}
		w.update.Place, w.update.Work = make([]int32, len(f.Order)), make([]float64, workFloats)
		w.pivots.Spare = f.rule.Spare
		if f.rule.Signs != nil {
			w.signed = make([]float64, signedFloats)
		}
		f.workers = append(f.workers, w)
	}
}

// Compute factors the matrix with the given stored values. It returns the number of
// bad pivots, and whether all pivots were finite. It stops early once ctx ends.
func (f *Factor) Compute(ctx context.Context, matrix []float64, runner Runner) (replaced int, finite bool) {
	shared := runner.Workers() > 1 && f.Work >= leastSharedWork
	if shared {
		f.addWorkers(runner.Workers())
	}
	for _, w := range f.workers {
		w.matrix, w.pivots.Replaced, w.pivots.Lost = matrix, 0, false
	}
	if shared {
		f.computeInParallel(ctx, runner)
	} else {
		f.workers[0].computeAll(ctx, 0, int32(len(f.pieces)-1))
	}
	finite = true
	for _, w := range f.workers {
		replaced += w.pivots.Replaced
		finite = finite && !w.pivots.Lost
		w.matrix = nil
	}
	return replaced, finite
}

// FirstDropped returns the matrix row of the first step that was dropped, or -1.
func (f *Factor) FirstDropped() int {
	for _, s := range f.pieces {
		for j := range s.width {
			if f.values[s.at+int(s.place(j)+j*tile)] == 0 {
				return int(f.Order[s.first+j])
			}
		}
	}
	return -1
}

func (f *Factor) valuesOf(s *piece) []float64 { return f.values[s.at:][:s.size()] }

// strip returns the first columns of a block's strip number k.
func (f *Factor) strip(s *piece, k, columns int32) []float64 {
	return f.values[s.at+int(k*s.width*tile):][:columns*tile]
}

// signsOf returns the signs of a piece's columns, or nil if all are positive.
func (f *Factor) signsOf(s *piece) []float64 {
	if f.rule.Signs == nil || !slices.Contains(f.rule.Signs[s.first:][:s.width], -1) {
		return nil
	}
	return f.rule.Signs[s.first:][:s.width]
}

func (f *Factor) sign(step int32) float64 {
	if f.rule.Signs == nil {
		return 1
	}
	return f.rule.Signs[step]
}

// prepare shifts a diagonal entry, and returns the bound that its pivot must exceed.
func (f *Factor) prepare(diagonal *float64, step int32) float64 {
	*diagonal += f.sign(step) * f.rule.Shift
	if floor := f.rule.Relative * *diagonal; floor > f.rule.Absolute {
		return floor
	}
	return f.rule.Absolute
}

// computeAll computes the pieces from first up to end.
func (w *worker) computeAll(ctx context.Context, first, end int32) {
	for k := first; k < end; k++ {
		s := &w.pieces[k]
		if (s.width > tile || (k-first)%pollEvery == 0) && ctx.Err() != nil {
			return
		}
		if !s.block {
			w.computeColumn(k)
			continue
		}
		w.gather(k, 0, strips(s.height))
		w.factorDiagonal(s)
		w.solveBelow(s, strips(s.width), strips(s.height))
	}
}

// computeColumn computes a sparse column. Only others of its kind update it.
func (w *worker) computeColumn(k int32) {
	s, next := &w.pieces[k], &w.pieces[k+1]
	column, place := w.values[s.at:][:s.height], w.update.Place
	clear(column)
	for _, e := range w.loads[s.loads:next.loads] {
		column[e.to] = w.matrix[e.from]
	}
	floor := w.prepare(&column[0], s.first)
	if s.updates < next.updates {
		for p, i := range w.rowsOf(s) {
			place[i] = int32(p)
		}
	}
	for _, u := range w.updates[s.updates:next.updates] {
		source := &w.pieces[u.source]
		rows := w.rowsOf(source)[u.first:]
		values := w.values[source.at+int(u.first):][:len(rows)]
		scale := values[0] * w.sign(source.first)
		for p, i := range rows {
			column[place[i]] -= scale * values[p]
		}
	}
	sign := w.sign(s.first)
	pivot, inverse := sign*column[0], 0.0
	if finite := math.Abs(pivot) <= math.MaxFloat64; !finite || pivot <= floor {
		pivot, w.pivots.Lost = w.rule.Spare, w.pivots.Lost || !finite
		w.pivots.Replaced++
	}
	if pivot > 0 {
		inverse = 1 / math.Sqrt(pivot)
	}
	for p := range column {
		column[p] *= sign * inverse
	}
	column[0] = inverse
}

// gather loads block k's strips from lo up to hi with the matrix, and subtracts their updates.
func (w *worker) gather(k, lo, hi int32) {
	s, next, u := &w.pieces[k], &w.pieces[k+1], &w.update
	u.Target, u.Base = w.valuesOf(s), s.first
	top, bottom := lo*tile*s.width, hi*tile*s.width
	clear(u.Target[top:bottom])
	loads, whole := w.loads[s.loads:next.loads], int(bottom-top) == len(u.Target)
	if !whole { // loads are sorted by strip, which is enough for this search
		at := func(limit int32) int {
			p, _ := slices.BinarySearchFunc(loads, limit, func(e load, limit int32) int { return cmp.Compare(e.to, limit) })
			return p
		}
		loads = loads[at(top):at(bottom)]
	}
	for _, e := range loads {
		u.Target[e.to] = w.matrix[e.from]
	}
	for j := lo * tile; j < min(hi*tile, s.width); j++ {
		w.floors[s.first+j] = w.prepare(&u.Target[s.place(j)+j*tile], s.first+j)
	}
	own := w.rowsOf(s)[lo*tile : min(hi*tile, s.height)]
	for p, i := range own {
		u.Place[i] = s.place(lo*tile + int32(p))
	}
	for _, from := range w.updates[s.updates:next.updates] {
		source := &w.pieces[from.source]
		u.Rows, u.First = w.rowsOf(source), int(from.first)
		first, end := u.First, len(u.Rows)
		if !whole {
			first += countBelow(u.Rows[first:], own[0])
			end = first + countBelow(u.Rows[first:], own[len(own)-1]+1)
			if first == end {
				continue
			}
		}
		u.End = u.First + countBelow(u.Rows[u.First:], s.first+s.width)
		if source.block {
			w.applyBlock(source, first, end)
		} else {
			w.applyColumn(source, first, end)
		}
	}
}

// countBelow returns how many of the ascending rows are below limit. It is often few.
func countBelow(rows []int32, limit int32) (n int) {
	for n+tile <= len(rows) && rows[n+tile-1] < limit {
		n += tile
	}
	for n < len(rows) && rows[n] < limit {
		n++
	}
	return n
}

// applyColumn is the kernel UpdateBlock for a source that is a sparse column.
func (w *worker) applyColumn(source *piece, from, to int) {
	u := &w.update
	rows, place, sign := u.Rows[:to], u.Place, w.sign(source.first)
	values := w.values[source.at:][:len(rows)]
	for j := u.First; j < min(u.End, to); j++ {
		column, scale := u.Target[(rows[j]-u.Base)*tile:], sign*values[j]
		for p := max(j, from); p < len(rows); p++ {
			column[place[rows[p]]] -= scale * values[p]
		}
	}
}

func (w *worker) applyBlock(source *piece, from, to int) {
	u := &w.update
	u.Left, u.Depth = w.valuesOf(source), int(source.width)
	u.Right = u.Left
	if signs := w.signsOf(source); signs != nil {
		skip := u.First &^ (tile - 1) // the strips above this row are not read, so they need no signs
		u.Left, u.Rows = u.Left[skip*u.Depth:], u.Rows[skip:]
		u.First, u.End, from, to = u.First-skip, u.End-skip, from-skip, to-skip
		u.Right = w.withSigns(u.Left, signs, strips(int32(u.End)))
	}
	kernel.Active.UpdateBlock(u, from, to)
}

// withSigns returns the first strips of a block times their signs.
func (w *worker) withSigns(block, signs []float64, count int32) []float64 {
	for k := range int(count) {
		kernel.Active.ScaleColumns(w.signed[k*tile*len(signs):], block[k*tile*len(signs):], signs)
	}
	return w.signed
}

// factorDiagonal finishes the strips that hold a block's own rows, after their gather.
func (w *worker) factorDiagonal(s *piece) {
	signs, signed := w.signsOf(s), w.valuesOf(s)
	if signs != nil {
		signed = w.signed
	}
	for k := range strips(s.width) {
		solveStrip(w.strip(s, k, k*tile), signed, s.width)
		strip, own := w.strip(s, k, min(s.width, (k+1)*tile)), signed[k*tile*s.width:]
		w.pivots.Floors, w.pivots.Signs = w.floors[s.first+k*tile:], nil
		if signs != nil {
			kernel.Active.ScaleColumns(own, strip, signs[:k*tile])
			w.pivots.Signs = signs[k*tile:]
		}
		kernel.Active.FactorColumns(strip, own, int(k*tile), &w.pivots)
	}
}

// solveBelow finishes a block's strips from lo up to hi, once its diagonal is factored.
func (w *worker) solveBelow(s *piece, lo, hi int32) {
	signed := w.valuesOf(s)
	if signs := w.signsOf(s); signs != nil && lo < hi {
		signed = w.withSigns(signed, signs, strips(s.width))
	}
	for k := lo; k < hi; k++ {
		solveStrip(w.strip(s, k, s.width), signed, s.width)
	}
}

// solveStrip finishes the columns of strip, given their block's diagonal times its signs.
func solveStrip(strip, signed []float64, width int32) {
	for first := 0; first*tile < len(strip); first += tile {
		kernel.Active.SolveColumns(strip[:min(len(strip), (first+tile)*tile)], signed[first*int(width):], first)
	}
}
