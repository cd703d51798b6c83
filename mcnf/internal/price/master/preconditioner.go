package master

import (
	"context"
	"errors"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

var TightShare = 0.1

// noiseFloor is the share of its diagonal that is added to S. Products with S cancel
// terms of that size, so what lies below it is rounding, of either sign.
const noiseFloor = 1e-13

// preconditioner is the sum of the batches' bases: its Cholesky factor on the tight
// rows, and its diagonal on the others.
type preconditioner struct {
	p              *Program
	theta          []float64
	levelTheta     float64
	base, diagonal []float64 // of S: what the slacks, the excesses and the floor give, and all of it
	rows, place    []int32   // the tight rows, and each row's place among them or -1
	dense          sparse.DenseCholesky
	x              []float64
	lines          [][]float64 // a row being added up, for each worker
	columns        []int32     // 0, 1, 2, …

	weigh    job[struct{}]
	restrict job[*preconditioner]
	assemble func(worker, strip int)
}

func (t *preconditioner) init(p *Program) {
	t.p, t.assemble, t.lines = p, t.assembleStrip, make([][]float64, p.runner.Workers())
	t.weigh.init(p, (*Batch).weigh)
	t.restrict.init(p, (*Batch).restrict)
}

func (t *preconditioner) update(ctx context.Context, theta []float64) error {
	p := t.p
	t.theta, t.base, t.diagonal = theta, resized(t.base, p.links), resized(t.diagonal, p.links)
	t.levelTheta = theta[p.LevelColumn()]
	t.weigh.run(struct{}{})
	clear(t.diagonal)
	p.addShares(t.diagonal, 1)
	for i, entry := range p.Level {
		t.diagonal[i] += t.levelTheta * entry * entry
	}
	kernels.Combine(t.base, 1, p.slacks(theta), 1, p.excesses(theta))
	t.rows, t.place = t.rows[:0], resized(t.place, p.links)
	for i, stiffness := range t.diagonal {
		if t.place[i] = -1; stiffness > TightShare*t.base[i] {
			t.place[i], t.rows = int32(len(t.rows)), append(t.rows, int32(i))
		}
	}
	kernels.Combine(t.base, 1, t.base, noiseFloor, t.diagonal)
	kernels.Combine(t.diagonal, 1, t.diagonal, 1, t.base)
	t.restrict.run(t)

	n := len(t.rows)
	t.x = resized(t.x, n)
	for len(t.columns) < n {
		t.columns = append(t.columns, int32(len(t.columns)))
	}
	t.dense.Reset(n)
	p.runner.Run((n+kernels.Tile-1)/kernels.Tile, t.assemble)
	if _, err := t.dense.FactorContext(ctx, p.runner); !errors.Is(err, sparse.ErrNotFinite) { // the loop sees that for itself
		return err
	}
	return nil
}

func (t *preconditioner) assembleStrip(worker, strip int) {
	first, n := strip*kernels.Tile, len(t.rows)
	end := min(first+kernels.Tile, n)
	t.lines[worker] = resized(t.lines[worker], end)
	line := t.lines[worker]
	for i := first; i < end; i++ {
		clear(line)
		for _, b := range t.p.Batches {
			b.basis.addRow(line, int32(i))
		}
		if factor := t.levelTheta * t.p.Level[t.rows[i]]; factor != 0 {
			for k, j := range t.rows[:i] {
				line[k] += factor * t.p.Level[j]
			}
		}
		line[i] = t.diagonal[t.rows[i]]
		t.dense.AddRow(i, t.columns[:i+1], 1, line)
	}
}

// SolveTo implements pcg.Preconditioner.
func (t *preconditioner) SolveTo(dst, r []float64) {
	for i, d := range t.diagonal {
		dst[i] = r[i] / d
	}
	for k, i := range t.rows {
		t.x[k] = r[i]
	}
	t.dense.SolveTo(t.x, t.x)
	for k, i := range t.rows {
		dst[i] = t.x[k]
	}
}
