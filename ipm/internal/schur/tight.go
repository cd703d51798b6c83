package schur

import (
	"context"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/sparse"
)

// tightBlock is the dense Cholesky factor of the preconditioner on the tight rows.
// Workers compute panels of each choice, and add them up in the order of the choices.
type tightBlock struct {
	s       *System
	rows    []int32 // the tight rows
	place   []int32 // each linking row's place among them, or -1
	choices []*choice
	dense   sparse.DenseCholesky
	x       []float64

	workers []panelWorker
	wave    []panel
	buffer  []float64

	listTask, computeTask, mergeTask, directTask func(worker, task int)
}

// panelWorker is what one worker keeps from panel to panel.
type panelWorker struct {
	last   *choice
	next   []int32 // a counter for each tight row
	values []float64
}

func (t *tightBlock) init(s *System) {
	t.s = s
	t.place = make([]int32, len(s.linkRow))
	t.workers = make([]panelWorker, s.runner.Workers())
	t.listTask = func(worker, i int) { t.listEntries(worker, t.choices[i]) }
	t.computeTask = func(worker, i int) { t.compute(worker, &t.wave[i]) }
	t.mergeTask, t.directTask = t.merge, t.direct
}

func (t *tightBlock) clear() { t.rows, t.choices = t.rows[:0], t.choices[:0] }

// plan numbers the rows with a finite cut, in the order of their slots so that
// panels fall mostly below the diagonal, and returns the work that factor would do.
func (t *tightBlock) plan(rowCut []float64) (work float64) {
	for i := range t.place {
		t.place[i] = -1
	}
	for _, entries := range [][]int32{t.s.links.bySlot.Index, t.s.loose.Index} {
		for _, i := range entries {
			if t.place[i] < 0 && rowCut[i] <= math.MaxFloat64 {
				t.place[i] = int32(len(t.rows))
				t.rows = append(t.rows, i)
			}
		}
	}
	for _, b := range t.s.blocks {
		for lane := range b.choices {
			if n := float64(len(b.choices[lane].chosen)); n > 0 {
				t.choices = append(t.choices, &b.choices[lane])
				work += (math.Ceil(n/laplacian.Panel)+0.5)*b.shape.PanelWork + mergeWork*n*n/2
			}
		}
	}
	n := float64(len(t.rows))
	return work + denseWork*n*n*n/6 + n*n
}

// factor builds and factors the block, given what its diagonal has besides the
// chosen slots and the loose columns in several rows.
func (t *tightBlock) factor(ctx context.Context, diagonal []float64) error {
	s := t.s
	t.dense.ResetOn(len(t.rows), s.runner)
	t.x = buffer.Resized(t.x, len(t.rows))
	for k, i := range t.rows {
		t.dense.Add(k, k, diagonal[i])
	}
	t.addLoose()
	s.runner.Run(len(t.choices), t.listTask)
	if err := t.addChoices(ctx); err != nil {
		return err
	}
	_, err := t.dense.FactorContext(ctx, s.runner)
	return err
}

func (t *tightBlock) addLoose() {
	for k, theta := range t.s.looseTheta {
		rows, values := t.s.loose.Col(k)
		if len(rows) == 1 {
			continue
		}
		for p, i := range rows {
			for q, j := range rows {
				if t.place[j] >= 0 && t.place[j] <= t.place[i] {
					t.dense.Add(int(t.place[i]), int(t.place[j]), theta*values[p]*values[q])
				}
			}
		}
	}
}

// addChoices adds the panels of small choices in waves, through a buffer. Those of one
// choice fall in different columns, so a choice with enough of them needs no buffer.
func (t *tightBlock) addChoices(ctx context.Context) error {
	longest := 0
	for _, c := range t.choices {
		longest = max(longest, len(c.rows))
	}
	t.buffer = buffer.Resized(t.buffer, max(waveSize, 4*len(t.workers)*longest*laplacian.Panel))
	for w := range t.workers {
		t.workers[w].last, t.workers[w].values = nil, t.buffer[w*longest*laplacian.Panel:]
	}
	free := t.buffer
	for _, c := range t.choices {
		alone := len(c.columns) >= directPanels*len(t.workers)*laplacian.Panel
		for first := 0; first < len(c.columns); first += laplacian.Panel {
			size := (len(c.rows) - int(c.Start[first])) * laplacian.Panel
			if alone && first == 0 || size > len(free) {
				t.flush()
				if ctx.Err() != nil {
					return ctx.Err()
				}
				free = t.buffer
			}
			t.wave = append(t.wave, panel{c, first, free[:size]})
			if !alone {
				free = free[size:]
			}
		}
		if alone {
			t.s.runner.Run(len(t.wave), t.directTask)
			t.wave = t.wave[:0]
		}
	}
	t.flush()
	return nil
}

// flush computes the panels of the wave, and merges them into the dense matrix.
func (t *tightBlock) flush() {
	if len(t.wave) > 0 {
		t.s.runner.Run(len(t.wave), t.computeTask)
		t.s.runner.Run(t.shares(), t.mergeTask)
		t.wave = t.wave[:0]
	}
}

// direct computes a panel in its worker's own storage, and adds it at once.
func (t *tightBlock) direct(worker, task int) {
	p := &t.wave[task]
	p.values = t.workers[worker].values
	t.compute(worker, p)
	t.add(p, 0, int32(len(t.rows)))
}

// SolveTo is a preconditioner for the tight rows alone: it moves no other dual.
func (t *tightBlock) SolveTo(dst, r []float64) {
	clear(dst)
	t.solveRows(dst, r)
}

// solveRows sets the tight rows of dst.
func (t *tightBlock) solveRows(dst, r []float64) {
	if len(t.rows) > 0 {
		vector.Gather(t.x, r, t.rows)
		t.dense.SolveTo(t.x, t.x)
		vector.Scatter(dst, t.x, t.rows)
	}
}
