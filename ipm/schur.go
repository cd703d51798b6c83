package ipm

import (
	"context"
	"time"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

// noiseFloor is the share of GΘGᵀ that is added to the diagonal of S. Products with
// S cancel terms of that size, so what lies below it is rounding, of either sign.
const noiseFloor = 1e-14

// schur takes Castro's step on a block-angular matrix: it eliminates each part's
// rows exactly, and solves with the Schur complement of the linking rows,
//
//	S = Σ G K Gᵀ + LΘLᵀ,
//
// by conjugate gradients. L holds the loose columns, which are in no block.
type schur struct {
	rows, cols int
	parts      []part
	links      *links
	linkRow    []int32 // the linking rows' numbers in A
	loose      *sparse.CSC
	looseCol   []int32 // the loose columns' numbers in A
	options    Options
	scratch    []scratch
	stats      Stats

	slacks []slack

	precondition preconditioner
	iteration

	looseTheta, looseWork []float64
	base                  []float64 // the diagonal that slack columns and the floor give S
	bound                 []float64 // a diagonal that dominates GΘGᵀ
	tmp                   []float64 // on the linking rows

	// The operation that the parts are running, and its arguments.
	operation  func(s *schur, p part, worker int)
	task       func(worker, index int)
	a, b, c    []float64
	firstSolve bool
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

// connect finishes a schur whose matrix is described.
func (s *schur) connect(g *sparse.CSC) {
	s.options.Runner = orSerial(s.options.Runner)
	s.links = newLinks(g, s.parts, s.options.Runner)
	s.scratch = make([]scratch, s.options.Runner.Workers())
	s.task, s.stop, s.stopTight = s.runPart, s.nearlyAccurate, s.tightAccurate
	for k, j := range s.looseCol {
		if rows, values := s.loose.Col(k); len(rows) == 1 {
			s.slacks = append(s.slacks, slack{s.linkRow[rows[0]], j, values[0]})
		}
	}
	resize(len(s.looseCol), &s.looseTheta, &s.looseWork)
	resize(len(s.linkRow), &s.base, &s.rest, &s.extra, &s.bound, &s.left, &s.change, &s.dy, &s.tmp, &s.allowed)
	if s.options.Preconditioner == Power {
		s.precondition = newSeries(s)
	} else {
		s.precondition = newAdaptive(s)
	}
}

func (s *schur) slackColumns() []slack { return s.slacks }

func (s *schur) runPart(worker, index int) { s.operation(s, s.parts[index], worker) }

func (s *schur) each(operation func(*schur, part, int)) {
	s.operation = operation
	s.options.Runner.Run(len(s.parts), s.task)
}

func gather(dst, x []float64, index []int32) {
	for i, j := range index {
		dst[i] = x[j]
	}
}

func scatter(dst, x []float64, index []int32) {
	for i, j := range index {
		dst[j] = x[i]
	}
}

// Stats returns the work done so far.
func (s *schur) Stats() Stats { return s.stats }

// Dims implements System.
func (s *schur) Dims() (rows, cols int) { return s.rows, s.cols }

// Residual implements System.
func (s *schur) Residual(dst, b, x []float64) {
	s.a, s.b, s.c = dst, b, x
	s.each(func(s *schur, p part, _ int) { p.residual(s.a, s.b, s.c) })
	s.linkResidual(b, x)
	scatter(dst, s.left, s.linkRow)
}

// linkResidual sets left = b − Ax on the linking rows, from the parts' sums of x.
func (s *schur) linkResidual(b, x []float64) {
	s.links.collect(s.left, s.links.byRow.Value)
	gather(s.looseWork, x, s.looseCol)
	s.loose.MulVecTo(s.tmp, s.looseWork)
	for i, row := range s.linkRow {
		s.left[i] = b[row] - s.left[i] - s.tmp[i]
	}
}

// ReducedCost implements System.
func (s *schur) ReducedCost(dst, c, y []float64) {
	gather(s.tmp, y, s.linkRow)
	s.spread(s.tmp)
	s.a, s.b, s.c = dst, c, y
	s.each(func(s *schur, p part, _ int) { p.reducedCost(s.a, s.b, s.c) })
	for k, j := range s.looseCol {
		dst[j] = c[j] - s.looseWork[k]
	}
}

// spread sets the parts' tolls to Gᵀv and looseWork to Lᵀv.
func (s *schur) spread(v []float64) {
	s.links.spread(v)
	s.loose.MulTransVecTo(s.looseWork, v)
}

// Factor implements System.
func (s *schur) Factor(ctx context.Context, theta []float64) error {
	start := time.Now()
	s.a = theta
	s.forget()
	s.each(func(s *schur, p part, _ int) { p.factor(s.a) })
	since(start, &s.stats.Factor)

	defer since(time.Now(), &s.stats.Schur)
	gather(s.looseTheta, theta, s.looseCol)
	clear(s.base)
	for k, t := range s.looseTheta {
		if rows, values := s.loose.Col(k); len(rows) == 1 {
			s.base[rows[0]] += t * values[0] * values[0]
		}
	}
	s.each(func(_ *schur, p part, _ int) {
		l := p.link()
		kernels.SumLanes(l.sums, l.theta, l.width)
	})
	s.links.collect(s.bound, s.links.bounds)
	kernels.Combine(s.base, 1, s.base, noiseFloor, s.bound)
	return s.precondition.update(ctx)
}

// complement is S as an operator.
type complement struct{ *schur }

func (s complement) MulVecTo(dst, v []float64) {
	s.spread(v)
	s.each(func(_ *schur, p part, _ int) { p.apply() })
	s.links.collect(dst, s.links.byRow.Value)
	kernels.Mul(s.looseWork, s.looseWork, s.looseTheta)
	s.loose.MulVecTo(s.tmp, s.looseWork)
	kernels.Combine(dst, 1, dst, 1, s.tmp)
	kernels.Mul(s.tmp, s.bound, v)
	kernels.Combine(dst, 1, dst, noiseFloor, s.tmp)
}
