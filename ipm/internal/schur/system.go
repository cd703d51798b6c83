// Package schur takes Castro's step on a block-angular matrix: it eliminates each
// block's rows exactly, and solves with the Schur complement of the linking rows,
//
//	S = Σ G K Gᵀ + LΘLᵀ,
//
// by conjugate gradients. L holds the loose columns, which are in no block.
//
// A slot is a column of a block, in all of the block's lanes. A slot's stiffness is its
// entry on the diagonal of K. A linking row is tight if the blocks' stiffness outweighs its
// slack on the diagonal of S. The default preconditioner factors S on the tight rows.
package schur

import (
	"context"
	"time"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

// Matrix describes a block-angular matrix A.
type Matrix struct {
	Rows, Cols int
	Blocks     []Block
	Links      *sparse.CSC // G, with a column for each linked slot
	Loose      *sparse.CSC // L
	LinkRow    []int32     // the linking rows' numbers in A
	LooseCol   []int32     // the loose columns' numbers in A
}

// Options chooses the preconditioner, which is adaptive unless one of the first two is set.
type Options struct {
	Series   bool // Castro's power series, with Terms terms after the first
	Complete bool // a factor of all of S
	Terms    int
	MaxBytes int64
	Runner   sparse.Runner // not nil
}

// System is an ipm.System.
type System struct {
	rows, cols        int
	blocks            []*block
	dealt             []*block // the same, in the order of their tasks
	each              passes
	links             *links
	loose             *sparse.CSC
	linkRow, looseCol []int32
	runner            sparse.Runner
	stats             newton.Stats

	precondition preconditioner
	iteration

	looseTheta, looseWork []float64
	base                  []float64 // the diagonal that slack columns and the floor give S
	bound                 []float64 // a diagonal that dominates GΘGᵀ
	tmp                   []float64 // on the linking rows
}

// A preconditioner for S follows Θ, and may try harder when asked.
type preconditioner interface {
	pcg.Preconditioner
	reset()
	update(ctx context.Context) error
	// exact returns the rows on which it is a factor, or nil.
	exact() *tightBlock
	// patience is the number of steps after which to call strengthen.
	patience() int
	strengthen(ctx context.Context) (bool, error)
}

// New returns the system of a matrix, which it keeps.
func New(a Matrix, options Options) *System {
	s := &System{rows: a.Rows, cols: a.Cols, loose: a.Loose, linkRow: a.LinkRow, looseCol: a.LooseCol, runner: options.Runner}
	for i, b := range a.Blocks {
		s.blocks = append(s.blocks, newBlock(b, i))
	}
	s.dealt = deal(s.blocks, s.runner.Workers())
	s.each = newPasses(s)
	s.links = newLinks(a.Links, s.blocks, s.runner)
	s.stop, s.stopTight = s.nearlyAccurate, s.tightAccurate
	vector.ResizeAll(len(s.looseCol), &s.looseTheta, &s.looseWork)
	vector.ResizeAll(len(s.linkRow), &s.base, &s.rest, &s.extra, &s.bound, &s.left, &s.change, &s.dy, &s.tmp, &s.rule.Allowed)
	if options.Series {
		s.precondition = newSeries(s, options.Terms)
	} else {
		s.precondition = newAdaptive(s, options)
	}
	return s
}

// Reset forgets the Stats, and what earlier solves taught the preconditioner.
func (s *System) Reset() {
	s.stats = newton.Stats{}
	s.precondition.reset()
}

// Stats returns the work done so far.
func (s *System) Stats() newton.Stats { return s.stats }

// Dims implements ipm.System.
func (s *System) Dims() (rows, cols int) { return s.rows, s.cols }

// Residual implements ipm.System.
func (s *System) Residual(dst, b, x []float64) {
	s.each.residual(difference{dst, b, x})
	s.linkResidual(s.left, b, x)
	vector.Scatter(dst, s.left, s.linkRow)
}

// linkResidual sets dst = b − Ax on the linking rows, from the blocks' sums of x.
func (s *System) linkResidual(dst, b, x []float64) {
	s.links.collect(dst, plain)
	vector.Gather(s.looseWork, x, s.looseCol)
	s.loose.MulVecTo(s.tmp, s.looseWork)
	for i, row := range s.linkRow {
		dst[i] = b[row] - dst[i] - s.tmp[i]
	}
}

// ReducedCost implements ipm.System.
func (s *System) ReducedCost(dst, c, y []float64) {
	vector.Gather(s.tmp, y, s.linkRow)
	s.spread(s.tmp)
	s.each.reducedCost(difference{dst, c, y})
	for k, j := range s.looseCol {
		dst[j] = c[j] - s.looseWork[k]
	}
}

// spread sets the blocks' prices to Gᵀv and looseWork to Lᵀv.
func (s *System) spread(v []float64) {
	s.links.spread(v)
	s.loose.MulTransVecTo(s.looseWork, v)
}

// Factor implements ipm.System.
func (s *System) Factor(ctx context.Context, theta []float64) error {
	start := time.Now()
	s.forget()
	s.each.factor(theta)
	newton.Since(start, &s.stats.Factor)

	defer newton.Since(time.Now(), &s.stats.Schur)
	vector.Gather(s.looseTheta, theta, s.looseCol)
	clear(s.base)
	for k, t := range s.looseTheta {
		if rows, values := s.loose.Col(k); len(rows) == 1 {
			s.base[rows[0]] += t * values[0] * values[0]
		}
	}
	s.links.collect(s.bound, bounded)
	kernels.Combine(s.base, 1, s.base, noiseFloor, s.bound)
	return s.precondition.update(ctx)
}

// complement is S as an operator.
type complement struct{ *System }

func (s complement) MulVecTo(dst, v []float64) {
	s.spread(v)
	s.each.apply(struct{}{})
	s.links.collect(dst, plain)
	kernels.Mul(s.looseWork, s.looseWork, s.looseTheta)
	s.loose.MulVecTo(s.tmp, s.looseWork)
	kernels.Combine(dst, 1, dst, 1, s.tmp)
	kernels.Mul(s.tmp, s.bound, v)
	kernels.Combine(dst, 1, dst, noiseFloor, s.tmp)
}
