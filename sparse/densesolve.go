package sparse

import (
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/supernodal"
)

// SolveTo sets dst to the solution of Ax = b, after Factor and on its runner. dst may be b.
// Without a factor the solution is NaN.
func (d *DenseCholesky) SolveTo(dst, b []float64) {
	if len(dst) != d.n || len(b) != d.n {
		panic(mat.ErrShape)
	} else if !d.factored {
		fillNaN(dst)
		return
	}
	clear(d.x[copy(d.x, b):])
	// The first task of each job solves on a panel's diagonal. The others work a panel ahead.
	for d.first = 0; d.first < d.strips; d.first = d.end { // x = L⁻¹x
		d.end = min(d.first+sweepTiles, d.strips)
		d.sweepRunner().Run(1+min(sweepTiles, d.strips-d.end), d.forward)
	}
	for d.end = d.strips; d.end > 0; d.end = d.first { // x = L⁻ᵀx
		d.first = (d.end - 1) / sweepTiles * sweepTiles
		runner := d.sweepRunner()
		d.group = max(leastGroup, d.first/max(sweepTiles, runner.Workers()-1))
		runner.Run(1+(d.first+d.group-1)/d.group, d.backward)
	}
	copy(dst, d.x)
}

// sweepRunner returns the runner, unless the next panel's tiles left of this one are too few to share.
func (d *DenseCholesky) sweepRunner() Runner {
	if d.first*min(sweepTiles, d.strips-d.end) < sharedTiles {
		return serial
	}
	return d.runner
}

func (d *DenseCholesky) forwardTask(_, task int) {
	if task > 0 {
		d.subtractLeft(d.end+task-1, 0, d.first)
		return
	}
	for s := d.first; s < d.end; s++ {
		d.subtractLeft(s, max(0, d.first-sweepTiles), s)
		supernodal.ForwardTile(d.x[s*tile:][:tile], d.tiles(s, s, s+1))
	}
}

// subtractLeft sets x_s −= L_st·x_t for the tiles t from first up to end.
func (d *DenseCholesky) subtractLeft(s, first, end int) {
	kernels.SubStrip(d.x[s*tile:], d.tiles(s, first, end), d.x[first*tile:end*tile])
}

func (d *DenseCholesky) backwardTask(_, task int) {
	first, end := d.first, d.end
	if task > 0 {
		first, end = (task-1)*d.group, min(task*d.group, d.first)
	}
	for s := min(d.end+sweepTiles, d.strips) - 1; s >= d.end; s-- {
		d.subtractAbove(s, first, end)
	}
	for s := d.end - 1; s >= d.first && task == 0; s-- {
		supernodal.BackwardTile(d.x[s*tile:][:tile], d.tiles(s, s, s+1))
		d.subtractAbove(s, d.first, s)
	}
}

// subtractAbove sets x_t −= L_stᵀ·x_s for the tiles t from first up to end.
func (d *DenseCholesky) subtractAbove(s, first, end int) {
	above, dots := d.x[first*tile:end*tile], d.dots[first*tile:end*tile]
	kernels.DotStrip(dots, d.tiles(s, first, end), d.x[s*tile:])
	kernels.Combine(above, 1, above, -1, dots)
}
