package newton

import (
	"context"
	"errors"
	"fmt"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

// noiseFloor is the share of its diagonal that is added to S. Products with S cancel
// terms of that size, so what lies below it is rounding, of either sign.
const noiseFloor = 1e-13

// chordFloor is likewise the share of the Θ of a row's chords. Where a stiff chord closes a cycle
// with a weak arc, that is far more than the diagonal, and a product cancels all of it.
const chordFloor = 1e-15

// preconditioner is the sum of the batches' bases: its Cholesky factor on the tight
// rows, and its diagonal on the others.
type preconditioner struct {
	p              *Program
	theta          []float64
	level          level
	base, diagonal []float64 // of S: what the slacks, the excesses and the floor give, and all of it
	rows, place    []int32   // the tight rows, and each row's place among them or -1
	dense          sparse.DenseCholesky
	sparse         sparseFactor
	isSparse       bool
	x              []float64
	lines          [][]float64 // a row being added up, for each worker
	columns        []int32     // 0, 1, 2, …

	weigh    job[struct{}]
	chords   job[struct{}]
	restrict job[*preconditioner]
	assemble func(worker, strip int)
}

func (t *preconditioner) init(p *Program) {
	t.p, t.assemble, t.lines = p, t.assembleStrip, make([][]float64, p.runner.Workers())
	t.weigh.init(p, (*Batch).weigh)
	t.chords.init(p, (*Batch).weighChords)
	t.restrict.init(p, (*Batch).restrict)
}

func (t *preconditioner) update(ctx context.Context, theta []float64) error {
	p := t.p
	t.theta, t.base, t.diagonal = theta, buffer.Resized(t.base, p.links), buffer.Resized(t.diagonal, p.links)
	t.weigh.run(struct{}{})
	clear(t.diagonal)
	p.system.addShares(t.diagonal, 1)
	kernels.Combine(t.base, 1, p.slacks(theta), 1, p.excesses(theta))
	t.rows, t.place = t.rows[:0], buffer.Resized(t.place, p.links)
	for i, stiffness := range t.diagonal {
		t.place[i] = -1
		if stiffness > tuning.TightShare*t.base[i] {
			t.place[i], t.rows = int32(len(t.rows)), append(t.rows, int32(i))
		}
	}
	kernels.Combine(t.base, 1, t.base, noiseFloor, t.diagonal)
	t.chords.run(struct{}{})
	p.system.addShares(t.base, chordFloor)
	kernels.Combine(t.diagonal, 1, t.diagonal, 1, t.base)
	t.restrict.run(t)

	t.x = buffer.Resized(t.x, len(t.rows))
	err := t.factorise(ctx)
	if errors.Is(err, sparse.ErrNotFinite) { // the loop sees that for itself
		t.level = level{}
		return nil
	}
	if err == nil {
		t.level.update(p.Level, theta[p.LevelColumn()], t.solveRows)
	}
	return err
}

// weighChords makes the batch's share the diagonal of CΘCᵀ.
func (b *Batch) weighChords(struct{}) {
	clear(b.share)
	for _, at := range b.entries.list {
		b.share[at.row] += at.value * at.value * b.theta[at.column]
	}
}

// factorise takes the sparse factor where the cycles are few and short, as in a timetable.
func (t *preconditioner) factorise(ctx context.Context) (err error) {
	n, entries := float64(len(t.rows)), 0.0
	for _, b := range t.p.Batches {
		entries += b.basis.products
	}
	fits := 4*n*n <= float64(t.p.MaxBytes)
	t.isSparse = false
	if n > tuning.DenseRows && entries < n*n/4 || !fits {
		t.isSparse, err = t.sparse.factor(ctx, t, fits)
		if t.isSparse || err != nil {
			return err
		}
	}
	if !fits {
		return fmt.Errorf("%d capacities bind, and their Cholesky factor does not fit in the %d MB that are left for it", len(t.rows), t.p.MaxBytes/1e6)
	}
	for len(t.columns) < len(t.rows) {
		t.columns = append(t.columns, int32(len(t.columns)))
	}
	t.dense.ResetOn(len(t.rows), t.p.runner)
	t.p.runner.Run((len(t.rows)+kernels.Tile-1)/kernels.Tile, t.assemble)
	_, err = t.dense.FactorContext(ctx, t.p.runner)
	return err
}

func (t *preconditioner) assembleStrip(worker, strip int) {
	first, n := strip*kernels.Tile, len(t.rows)
	end := min(first+kernels.Tile, n)
	t.lines[worker] = buffer.Resized(t.lines[worker], end)
	line := t.lines[worker]
	for i := first; i < end; i++ {
		clear(line)
		for _, b := range t.p.Batches {
			b.basis.addRow(line, int32(i))
		}
		line[i] = t.diagonal[t.rows[i]]
		t.dense.AddRow(i, t.columns[:i+1], 1, line)
	}
}

// SolveTo implements pcg.Preconditioner.
func (t *preconditioner) SolveTo(dst, r []float64) {
	t.solveRows(dst, r)
	t.level.correct(dst)
}

// solveRows is SolveTo without the level.
func (t *preconditioner) solveRows(dst, r []float64) {
	for i, d := range t.diagonal {
		dst[i] = r[i] / d
	}
	for k, i := range t.rows {
		t.x[k] = r[i]
	}
	if t.isSparse {
		t.sparse.solve(t.x)
	} else {
		t.dense.SolveTo(t.x, t.x)
	}
	for k, i := range t.rows {
		dst[i] = t.x[k]
	}
}
