package newton

import (
	"context"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

const (
	// rowsPerTask is enough rows to be worth handing out.
	rowsPerTask = 256
)

// sparseFactor is the preconditioner's factor as a sparse one. It numbers the tight rows
// backwards, so that a row left of the diagonal is a column below it. It allocates only
// when the pattern changes.
type sparseFactor struct {
	t                *preconditioner
	matrix, analysed sparse.CSC
	cholesky         *sparse.Cholesky
	pause            int
	parts            []sparse.CSC // of the matrix, one for each task
	seen             [][]bool     // by worker and row
	assemble         func(worker, task int)
}

// factor reports whether it has factored the tight rows. It declines if that would not
// pay, unless a dense factor does not fit.
func (f *sparseFactor) factor(ctx context.Context, t *preconditioner, denseFits bool) (bool, error) {
	f.pause--
	if f.pause > 0 && denseFits {
		return false, nil
	}
	f.form(t)
	a := &f.matrix
	if f.cholesky == nil || !slices.Equal(a.Start, f.analysed.Start) || !slices.Equal(a.Index, f.analysed.Index) {
		symbolic, err := sparse.AnalyzeContext(ctx, a)
		if err != nil {
			return false, err
		}
		if n := float64(a.Rows); denseFits && symbolic.Work() > tuning.SparseShare*n*n*n/6 || int64(symbolic.Bytes()) > t.p.MaxBytes {
			f.pause = tuning.SparsePause
			return false, nil
		}
		f.cholesky = sparse.NewCholesky(symbolic)
		f.analysed.Start, f.analysed.Index = append(f.analysed.Start[:0], a.Start...), append(f.analysed.Index[:0], a.Index...)
	}
	return true, f.cholesky.FactorContext(ctx, a, t.p.runner)
}

func (f *sparseFactor) form(t *preconditioner) {
	if f.t == nil {
		f.t, f.assemble, f.seen = t, f.assembleColumns, make([][]bool, t.p.runner.Workers())
	}
	n, a := len(t.rows), &f.matrix
	f.parts = buffer.Resized(f.parts, (n+rowsPerTask-1)/rowsPerTask)
	t.p.runner.Run(len(f.parts), f.assemble)
	*a = sparse.CSC{Rows: n, Cols: n, Start: append(a.Start[:0], 0), Index: a.Index[:0], Value: a.Value[:0]}
	for _, part := range f.parts {
		for _, end := range part.Start {
			a.Start = append(a.Start, int32(len(a.Index))+end)
		}
		a.Index, a.Value = append(a.Index, part.Index...), append(a.Value, part.Value...)
	}
}

// assembleColumns lists some columns in a part, whose Start has their ends.
func (f *sparseFactor) assembleColumns(worker, task int) {
	t, part := f.t, &f.parts[task]
	n := int32(len(t.rows))
	t.lines[worker], f.seen[worker] = buffer.Resized(t.lines[worker], int(n)), buffer.Resized(f.seen[worker], int(n))
	line, seen := t.lines[worker], f.seen[worker]
	clear(line)
	part.Start, part.Index, part.Value = part.Start[:0], part.Index[:0], part.Value[:0]
	for column := int32(task * rowsPerTask); column < min(int32(task+1)*rowsPerTask, n); column++ {
		i, first := n-1-column, len(part.Index)
		part.Index, line[i] = append(part.Index, column), t.diagonal[t.rows[i]]
		for _, b := range t.p.Batches {
			b.basis.addRow(line, i)
			starts, _ := b.basis.byRow.Col(int(i))
			for _, p := range starts {
				for index := b.basis.cycles.Index; index[p] < i; p++ {
					if j := index[p]; !seen[j] {
						seen[j], part.Index = true, append(part.Index, n-1-j)
					}
				}
			}
		}
		slices.Sort(part.Index[first:])
		for _, row := range part.Index[first:] {
			j := n - 1 - row
			part.Value, line[j], seen[j] = append(part.Value, line[j]), 0, false
		}
		part.Start = append(part.Start, int32(len(part.Index)))
	}
}

func (f *sparseFactor) solve(x []float64) {
	slices.Reverse(x)
	f.cholesky.SolveTo(x, x)
	slices.Reverse(x)
}
