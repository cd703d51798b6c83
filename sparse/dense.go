package sparse

import (
	"github.com/klauspost/cpuid/v2"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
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

// DenseCholesky is a dense symmetric matrix that is factored in place, for the
// dense end of a sparse factor or for a Schur complement. It treats tiny pivots
// as Cholesky does. The zero value is an empty matrix.
type DenseCholesky struct {
	n, strips int
	data      []float64 // the lower triangle, as strips that end at the diagonal
	floor     []float64 // the pivot at or below which each row is dropped
	x, dots   []float64

	first, end                       int // the panel being factored, in tiles
	group                            int // strips in an update task
	runner                           Runner
	solve, update, forward, backward func(_, task int)
}

// Reset makes the matrix n×n and zero. It allocates only to grow.
func (d *DenseCholesky) Reset(n int) {
	d.n, d.strips = n, (n+tile-1)/tile
	d.data = zeroed(d.data, stripOffset(d.strips))
	d.floor, d.x, d.dots = zeroed(d.floor, d.strips*tile), zeroed(d.x, d.strips*tile), zeroed(d.dots, d.strips*tile)
	for i := n; i < d.strips*tile; i++ {
		d.Add(i, i, 1)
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

// Add adds v to the entry in row i and column j ≤ i. Calls may run at the same
// time if their rows differ.
func (d *DenseCholesky) Add(i, j int, v float64) {
	d.data[rowOffset(i)+j*tile] += v
}

// AddRow adds scale·values[k] to the entry in row i and column columns[k] ≤ i, for
// each k. It is quicker than as many calls of Add.
func (d *DenseCholesky) AddRow(i int, columns []int32, scale float64, values []float64) {
	row := d.data[rowOffset(i):]
	for k, v := range values[:len(columns)] {
		row[int(columns[k])*tile] += scale * v
	}
}

// Factor factors the matrix and returns the number of rows dropped.
func (d *DenseCholesky) Factor(runner Runner) (dropped int) {
	runner = orSerial(runner)
	d.runner = runner
	for i := range d.n {
		diagonal := d.data[rowOffset(i)+i*tile]
		d.floor[i] = max(d.floor[i], pivotTolerance*diagonal)
	}
	for d.first = 0; d.first < d.strips; d.first = d.end {
		d.end = min(d.first+panelTiles, d.strips)
		for s := d.first; s < d.end; s++ {
			d.solveStrip(s, s)
			diagonal, left := d.tiles(s, s, s+1), d.tiles(s, d.first, s)
			kernels.UpdateTile(diagonal, left, left)
			dropped += kernels.FactorTile(diagonal, d.floor[s*tile:])
		}
		below := d.strips - d.end
		runner.Run(below, d.solve)
		d.group = min(stripsPerTask, 1+below/(4*runner.Workers()))
		runner.Run((below+d.group-1)/d.group, d.update)
	}
	return dropped
}

// solveStrip finishes the panel's tiles before end in strip s.
func (d *DenseCholesky) solveStrip(s, end int) {
	for t := d.first; t < end; t++ {
		target := d.tiles(s, t, t+1)
		kernels.UpdateTile(target, d.tiles(s, d.first, t), d.tiles(t, d.first, t))
		kernels.SolveTile(target, d.tiles(t, t, t+1))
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
func (d *DenseCholesky) SolveTo(dst, b []float64) {
	if len(dst) != d.n || len(b) != d.n {
		panic(mat.ErrShape)
	}
	clear(d.x[copy(d.x, b):])
	for d.first = 0; d.first < d.strips; d.first = d.end { // x = L⁻¹x
		d.end = min(d.first+panelTiles, d.strips)
		d.sized().Run(d.end-d.first, d.forward)
		for s := d.first; s < d.end; s++ {
			x, l := (*[tile]float64)(d.x[s*tile:]), (*[tile * tile]float64)(d.tiles(s, s, s+1))
			kernels.SubStrip(x[:], d.tiles(s, d.first, s), d.x[d.first*tile:s*tile])
			for j := range tile {
				x[j] *= l[j*tile+j]
				for i := j + 1; i < tile; i++ {
					x[i] -= l[j*tile+i] * x[j]
				}
			}
		}
	}
	for d.end = d.strips; d.end > 0; d.end = d.first { // x = L⁻ᵀx
		d.first = (d.end - 1) / panelTiles * panelTiles
		for s := d.end - 1; s >= d.first; s-- {
			x, l := (*[tile]float64)(d.x[s*tile:]), (*[tile * tile]float64)(d.tiles(s, s, s+1))
			for j := tile - 1; j >= 0; j-- {
				v := x[j]
				for i := tile - 1; i > j; i-- {
					v -= l[j*tile+i] * x[i]
				}
				x[j] = v * l[j*tile+j]
			}
			d.subtractAbove(s, d.first, s)
		}
		d.sized().Run(d.first/panelTiles, d.backward)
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
		d.subtractAbove(s, task*panelTiles, (task+1)*panelTiles)
	}
}

// subtractAbove takes strip s's part of the solution out of the tiles from first up to end.
func (d *DenseCholesky) subtractAbove(s, first, end int) {
	above, dots := d.x[first*tile:end*tile], d.dots[first*tile:end*tile]
	kernels.DotStrip(dots, d.tiles(s, first, end), d.x[s*tile:])
	kernels.Combine(above, 1, above, -1, dots)
}
