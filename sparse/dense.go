package sparse

import (
	"context"

	"github.com/klauspost/cpuid/v2"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/supernodal"
)

const (
	tile = kernels.Tile
	// panelTiles makes two strips of a panel fit a 32 KB first-level cache. It
	// decides the rounding, so it is the same on every machine.
	panelTiles = 8
)

// stripsPerTask is how many strips share each strip that an update fetches: as
// many as leave most of the second-level cache free.
var stripsPerTask = min(max(cpuid.CPU.Cache.L2/(8*panelTiles*tile*tile*8), 2), 8)

// DenseCholesky is a dense symmetric matrix that is factored in place, such as a
// Schur complement. It drops the row of a tiny or negative pivot, as Cholesky does.
// The zero value is an empty matrix.
type DenseCholesky struct {
	n, strips int
	data      []float64 // the lower triangle, as strips that end at the diagonal
	floor     []float64 // the pivot at or below which each row is dropped
	x, dots   []float64
	pivots    kernels.Pivots
	factored  bool

	first, end                       int // the panel being factored, in tiles
	group                            int // strips in an update task, or tiles in a backward one
	runner                           Runner
	solve, update, forward, backward func(_, task int)
}

// Reset makes the matrix n×n and zero. It allocates only to grow.
func (d *DenseCholesky) Reset(n int) {
	d.n, d.strips, d.factored = n, (n+tile-1)/tile, false
	d.data = zeroed(d.data, stripOffset(d.strips))
	d.floor, d.x, d.dots = zeroed(d.floor, d.strips*tile), zeroed(d.x, d.strips*tile), zeroed(d.dots, d.strips*tile)
	for i := n; i < d.strips*tile; i++ {
		d.data[rowOffset(i)+i*tile] = 1
	}
	if d.solve == nil {
		d.solve, d.update, d.forward, d.backward = d.solveTask, d.updateTask, d.forwardTask, d.backwardTask
	}
}

func zeroed(x []float64, n int) []float64 {
	if cap(x) < n {
		return make([]float64, n, n+n/4)
	}
	clear(x[:n])
	return x[:n]
}

func stripOffset(s int) int { return s * (s + 1) / 2 * tile * tile }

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
// time if their rows differ.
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
// if it is positive definite. A pivot that is not finite counts as one; FactorContext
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
	if err = ctx.Err(); err == nil && d.pivots.Lost {
		err = ErrNotFinite
	}
	d.factored = err == nil
	return d.pivots.Replaced, err
}

func (d *DenseCholesky) factor(ctx context.Context, runner Runner) {
	runner = orSerial(runner)
	d.runner, d.pivots = runner, kernels.Pivots{}
	for i := range d.n {
		d.floor[i] = max(0, pivotTolerance*d.row(i)[i*tile])
	}
	for d.first = 0; d.first < d.strips && ctx.Err() == nil; d.first = d.end {
		d.end = min(d.first+panelTiles, d.strips)
		for s := d.first; s < d.end; s++ {
			d.solveStrip(s, s)
			strip := d.tiles(s, d.first, s+1)
			d.pivots.Floors = d.floor[s*tile:]
			kernels.FactorColumns(strip, strip, (s-d.first)*tile, &d.pivots)
		}
		below := d.strips - d.end
		runner.Run(below, d.solve)
		d.group = min(stripsPerTask, 1+below/(4*runner.Workers()))
		runner.Run((below+d.group-1)/d.group, d.update)
	}
}

// solveStrip finishes the panel's tiles before end in strip s.
func (d *DenseCholesky) solveStrip(s, end int) {
	for t := d.first; t < end; t++ {
		kernels.SolveColumns(d.tiles(s, d.first, t+1), d.tiles(t, d.first, t+1), (t-d.first)*tile)
	}
}

func (d *DenseCholesky) solveTask(_, task int) { d.solveStrip(d.end+task, d.end) }

// updateTask subtracts the panel's product from a group of strips, the longest first.
func (d *DenseCholesky) updateTask(_, task int) {
	hi := d.strips - task*d.group
	lo := max(hi-d.group, d.end)
	for t := d.end; t < hi; t++ {
		right := d.tiles(t, d.first, d.end)
		for s := max(lo, t); s < hi; s++ {
			kernels.UpdateTile(d.tiles(s, t, t+1), d.tiles(s, d.first, d.end), right)
		}
	}
}

// SolveTo sets dst to the solution of Ax = b, after Factor and on its runner. dst may be b.
// Without a factor the solution is NaN.
func (d *DenseCholesky) SolveTo(dst, b []float64) {
	if len(dst) != d.n || len(b) != d.n {
		panic(mat.ErrShape)
	} else if !d.factored {
		spoil(dst)
		return
	}
	clear(d.x[copy(d.x, b):])
	for d.first = 0; d.first < d.strips; d.first = d.end { // x = L⁻¹x
		d.end = min(d.first+panelTiles, d.strips)
		d.sized().Run(d.end-d.first, d.forward)
		for s := d.first; s < d.end; s++ {
			x := d.x[s*tile:][:tile]
			kernels.SubStrip(x, d.tiles(s, d.first, s), d.x[d.first*tile:s*tile])
			supernodal.ForwardTile(x, d.tiles(s, s, s+1))
		}
	}
	for d.end = d.strips; d.end > 0; d.end = d.first { // x = L⁻ᵀx
		d.first = (d.end - 1) / panelTiles * panelTiles
		for s := d.end - 1; s >= d.first; s-- {
			supernodal.BackwardTile(d.x[s*tile:][:tile], d.tiles(s, s, s+1))
			d.subtractAbove(s, d.first, s)
		}
		runner := d.sized()
		d.group = max(panelTiles, (d.first+runner.Workers()-1)/runner.Workers())
		runner.Run((d.first+d.group-1)/d.group, d.backward)
	}
	copy(dst, d.x)
}

// sized returns the runner, unless the strips left of the panel are too short to share.
func (d *DenseCholesky) sized() Runner {
	if d.first < 2*panelTiles {
		return serial
	}
	return d.runner
}

func (d *DenseCholesky) forwardTask(_, task int) {
	s := d.first + task
	kernels.SubStrip(d.x[s*tile:], d.tiles(s, 0, d.first), d.x[:d.first*tile])
}

func (d *DenseCholesky) backwardTask(_, task int) {
	for s := d.first; s < d.end; s++ {
		d.subtractAbove(s, task*d.group, min((task+1)*d.group, d.first))
	}
}

// subtractAbove takes strip s's part of the solution out of the tiles from first up to end.
func (d *DenseCholesky) subtractAbove(s, first, end int) {
	above, dots := d.x[first*tile:end*tile], d.dots[first*tile:end*tile]
	kernels.DotStrip(dots, d.tiles(s, first, end), d.x[s*tile:])
	kernels.Combine(above, 1, above, -1, dots)
}
