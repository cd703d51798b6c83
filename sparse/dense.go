package sparse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/kernels"
)

const tile = kernels.Tile

// DenseCholesky is a dense symmetric matrix that is factored in place, such as a
// Schur complement. It drops the row of a tiny or negative pivot, as Cholesky does.
// The zero value is an empty matrix.
type DenseCholesky struct {
	n, strips int
	data      []float64 // the lower triangle, as strips that end at the diagonal
	floor     []float64 // the pivot at or below which each row is dropped
	x, dots   []float64
	pivots    shape.Pivots
	factored  bool

	first, end                                    int // the present panel, in tiles
	group                                         int // the side of an update's task, or the length of a backward one, in tiles
	runner                                        Runner
	erase, solve, lead, update, forward, backward func(_, task int)
}

// Reset makes the matrix n×n and zero. It allocates only to grow.
func (d *DenseCholesky) Reset(n int) { d.ResetOn(n, nil) }

// ResetOn is Reset, with the clearing shared among a runner's workers.
func (d *DenseCholesky) ResetOn(n int, runner Runner) {
	if d.solve == nil {
		d.erase, d.solve, d.lead, d.update = d.eraseTask, d.solveTask, d.leadTask, d.updateTask
		d.forward, d.backward = d.forwardTask, d.backwardTask
	}
	d.n, d.strips, d.factored = n, (n+tile-1)/tile, false
	size := stripOffset(d.strips)
	if cap(d.data) < size {
		d.data = make([]float64, size, size+max(size/4, min(size, spareFloats)))
	}
	d.data = d.data[:size]
	orSerial(runner).Run((size+erasedFloats-1)/erasedFloats, d.erase)
	d.floor, d.x, d.dots = buffer.Zeroed(d.floor, d.strips*tile), buffer.Zeroed(d.x, d.strips*tile), buffer.Zeroed(d.dots, d.strips*tile)
	for i := n; i < d.strips*tile; i++ {
		d.data[rowOffset(i)+i*tile] = 1
	}
}

func (d *DenseCholesky) eraseTask(_, task int) {
	clear(d.data[task*erasedFloats : min((task+1)*erasedFloats, len(d.data))])
}

func stripOffset(s int) int { return triangular(s) * tile * tile }

// rowOffset is where row i starts. Its entries are a tile's side apart.
func rowOffset(i int) int { return stripOffset(int(uint(i)/tile)) + int(uint(i)%tile) }

// tiles returns the tiles from first up to end in strip s.
func (d *DenseCholesky) tiles(s, first, end int) []float64 {
	return d.data[stripOffset(s):][first*tile*tile : end*tile*tile]
}

// row ends at the diagonal, so that an entry outside the lower triangle panics.
func (d *DenseCholesky) row(i int) []float64 {
	if uint(i) >= uint(d.n) {
		panic(mat.ErrRowAccess)
	}
	return d.data[rowOffset(i):][:i*tile+1]
}

// Add adds v to the entry in row i and column j ≤ i. Calls may run at the same
// time if their entries differ.
func (d *DenseCholesky) Add(i, j int, v float64) { d.row(i)[j*tile] += v }

// AddRow adds scale·values[k] to the entry in row i and column columns[k] ≤ i, for
// each k. It is quicker than as many calls of Add.
func (d *DenseCholesky) AddRow(i int, columns []int32, scale float64, values []float64) {
	row := d.row(i)
	for k, v := range values[:len(columns)] {
		row[int(columns[k])*tile] += scale * v
	}
}

// Factor factors the matrix and returns the number of rows dropped, which is 0 only
// if it is positive definite to rounding error. A pivot that is not finite counts as one; FactorContext
// tells those apart.
func (d *DenseCholesky) Factor(runner Runner) (dropped int) {
	d.factor(context.Background(), runner)
	d.factored = true
	return d.pivots.Replaced
}

// FactorContext is Factor, but fails with ErrNotFinite for NaN or an infinity, and
// stops with the context's error once that ends. After an error, Reset the matrix.
func (d *DenseCholesky) FactorContext(ctx context.Context, runner Runner) (dropped int, err error) {
	d.factor(ctx, runner)
	err = ctx.Err()
	if err == nil && d.pivots.Lost {
		err = ErrNotFinite
	}
	d.factored = err == nil
	return d.pivots.Replaced, err
}

// factor is right-looking, by panels, with a look-ahead of one. Factoring a diagonal block
// is a single task, so the next one is updated first, and is then factored while the
// other workers update the rest of the matrix.
func (d *DenseCholesky) factor(ctx context.Context, runner Runner) {
	runner = orSerial(runner)
	d.runner, d.pivots = runner, shape.Pivots{}
	for i := range d.n {
		d.floor[i] = max(0, pivotTolerance*d.data[rowOffset(i)+i*tile])
	}
	d.first, d.end = 0, d.panelEnd(0)
	d.factorDiagonal(d.first, d.end)
	for ; d.end < d.strips && ctx.Err() == nil; d.first, d.end = d.end, d.panelEnd(d.end) {
		below := d.strips - d.end
		runner.Run(below, d.solve)
		runner.Run(triangular(d.panelEnd(d.end)-d.end), d.lead)
		d.group = min(stripsPerTask, max(1, int(math.Sqrt(float64(triangular(below)/(tasksPerWorker*runner.Workers()))))))
		runner.Run(1+triangular((below+d.group-1)/d.group), d.update)
	}
}

// panelEnd returns where the panel that starts at a tile ends.
func (d *DenseCholesky) panelEnd(first int) int { return min(first+panelTiles, d.strips) }

func triangular(side int) int { return side * (side + 1) / 2 }

// inTriangle returns the place of element k of a lower triangle, counted row by row.
func inTriangle(k int) (row, column int) {
	row = int(math.Sqrt(float64(8*k+1))-1) / 2
	return row, k - triangular(row)
}

func (d *DenseCholesky) factorDiagonal(first, end int) {
	for s := first; s < end; s++ {
		d.solveStrip(s, first, s)
		strip := d.tiles(s, first, s+1)
		d.pivots.Floors = d.floor[s*tile:]
		kernel.Active.FactorColumns(strip, strip, (s-first)*tile, &d.pivots)
	}
}

// solveStrip finishes (TRSM) a panel's tiles from first up to end in strip s.
func (d *DenseCholesky) solveStrip(s, first, end int) {
	for t := first; t < end; t++ {
		kernel.Active.SolveColumns(d.tiles(s, first, t+1), d.tiles(t, first, t+1), (t-first)*tile)
	}
}

func (d *DenseCholesky) solveTask(_, task int) { d.solveStrip(d.end+task, d.first, d.end) }

// updateTile subtracts the panel's product from tile t of strip s.
func (d *DenseCholesky) updateTile(s, t int) {
	kernels.UpdateTile(d.tiles(s, t, t+1), d.tiles(s, d.first, d.end), d.tiles(t, d.first, d.end))
}

// leadTask updates a tile of the next diagonal block.
func (d *DenseCholesky) leadTask(_, task int) {
	s, t := inTriangle(task)
	d.updateTile(d.end+s, d.end+t)
}

// updateTask factors the next diagonal block, or updates a square of the tiles below that.
func (d *DenseCholesky) updateTask(_, task int) {
	next := d.panelEnd(d.end)
	if task == 0 {
		d.factorDiagonal(d.end, next)
		return
	}
	row, column := inTriangle(task - 1)
	top, left := d.end+row*d.group, d.end+column*d.group
	for t := left; t < left+d.group; t++ {
		for s := max(top, t, next); s < min(top+d.group, d.strips); s++ {
			d.updateTile(s, t)
		}
	}
}
