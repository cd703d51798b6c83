package ipm

import (
	"errors"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
)

// chunkSize keeps the vectors of one fused pass in the first two cache levels.
// Sums are taken chunk by chunk, in order, so threads cannot change them.
const chunkSize chunk.Length = 1024

type workspace struct {
	point  *Point
	room   []float64 // t = u − x, kept apart for its accuracy; 0 where u is infinite
	theta  []float64 // Θ = (z/x + w/t + ρ)⁻¹
	primal []float64 // b − Ax
	dual   []float64 // c − Aᵀy − z + w
	size   []float64 // what each row's residual is compared with

	step, trial direction
	aim         aim
	rho         float64 // ρ, the primal regularisation, which caps Θ
	sizeX       float64 // the typical size of x

	scaling        []float64 // the columns' factors, or nil
	shiftX, shiftZ float64   // how far the cold start stands from the bounds

	pairs int // the number of complementary pairs
	now   Progress
	traits
	history

	// These serve only a general matrix.
	free         [][2]int32 // the two halves of each split free variable
	unitX, unitZ float64    // the root mean squares of the first x and z, on the scaled columns
	horizon      float64    // the cold start takes upper bounds from this size on as absent, on the scaled columns
	delta        []float64  // δ, the dual regularisation, in the units of each row

	chunks []piece
	pass   func(*Solver, *piece)
	task   func(_, index int)
}

// A piece is a chunk of the columns and a run of rows, with the results of a pass.
type piece struct {
	lo, hi       int
	rowLo, rowHi int
	boxed        bool // some column has an upper bound
	limits       kernels.Limits
	ratios       blendRatios
	sums, tops   [4]float64 // sweep adds up the first and takes the largest of the second
}

// sweep runs a pass over all chunks and returns their combined results.
func (s *Solver) sweep(pass func(*Solver, *piece)) (all piece) {
	s.pass = pass
	s.settings.Runner.Run(len(s.chunks), s.task)
	for i := range s.chunks {
		c := &s.chunks[i]
		all.limits = all.limits.Join(c.limits)
		all.ratios.primal.join(c.ratios.primal)
		all.ratios.dual.join(c.ratios.dual)
		for k, v := range c.sums {
			all.sums[k] += v
		}
		for k, v := range c.tops {
			all.tops[k] = max(all.tops[k], v)
		}
	}
	return all
}

func (s *Solver) runChunk(_, index int) {
	c := &s.chunks[index]
	c.limits, c.ratios, c.sums, c.tops = kernels.Limits{}, blendRatios{}, [4]float64{}, [4]float64{}
	s.pass(s, c)
}

func (c *piece) cols(x []float64) []float64 { return x[c.lo:c.hi] }
func (c *piece) rows(y []float64) []float64 { return y[c.rowLo:c.rowHi] }

// lower and upper return a chunk's two sets of complementary pairs.
func (s *Solver) lower(c *piece, d *direction) kernels.Pair {
	return kernels.Pair{Value: c.cols(s.point.X), Dual: c.cols(s.point.Z), Step: c.cols(d.X), DualStep: c.cols(d.Z), Sign: 1}
}

func (s *Solver) upper(c *piece, d *direction) kernels.Pair {
	return kernels.Pair{Value: c.cols(s.room), Dual: c.cols(s.point.W), Step: c.cols(d.X), DualStep: c.cols(d.W), Sign: -1}
}

// prepare sizes the workspace and checks the data.
func (s *Solver) prepare(point *Point) error {
	rows, cols := s.problem.System.Dims()
	if s.settings.Warm && (len(point.X) != cols || len(point.Y) != rows || len(point.Z) != cols || len(point.W) != cols) {
		return ErrStart
	}
	if s.workspace == nil {
		s.workspace = new(workspace)
	}
	s.point, s.task = point, s.runChunk
	s.now, s.history = Progress{}, history{best: s.best}
	for _, p := range []*Point{point, &s.step.Point, &s.trial.Point} {
		vector.ResizeAll(cols, &p.X, &p.Z, &p.W)
		p.Y = buffer.Resized(p.Y, rows)
	}
	vector.ResizeAll(cols, &s.room, &s.theta, &s.dual)
	vector.ResizeAll(rows, &s.primal, &s.size)
	s.traits = s.findTraits()
	s.scaling = nil
	if s.general != nil {
		s.prepareGeneral()
	}

	s.chunks = buffer.Zeroed(s.chunks, max(chunkSize.Count(cols), 1))
	for i := range s.chunks {
		c := &s.chunks[i]
		c.lo, c.hi = chunkSize.Bounds(cols, i)
		c.rowLo, c.rowHi = parallel.Share(rows, len(s.chunks), i)
	}
	all := s.sweep((*Solver).prepareChunk)
	s.pairs = int(all.sums[0])
	switch {
	case math.IsNaN(all.tops[0]):
		return errors.New("ipm: a cost or right-hand side is not finite, or an upper bound is negative")
	case all.sums[1] > 0:
		return ErrStart
	}
	return nil
}

// prepareChunk counts the complementary pairs and the variables that a warm start has outside
// their bounds. It sets tops[0] to NaN if the data are not valid.
func (s *Solver) prepareChunk(c *piece) {
	p := s.point
	c.tops[0] = kernels.MaxAbs(c.cols(s.problem.Cost)) + kernels.MaxAbs(c.rows(s.problem.RHS))
	var pairs, outside float64
	for j := c.lo; j < c.hi; j++ {
		u := s.problem.upper(j)
		boxed := u > 0 && u <= math.MaxFloat64
		switch {
		case boxed:
			pairs += 2
			c.boxed = true
		case u > 0:
			pairs++
		case u == 0:
			p.X[j], p.Z[j] = 0, 0
		default:
			c.tops[0] = math.NaN()
		}
		if s.settings.Warm && u > 0 && !(p.X[j] > 0 && p.X[j] < u && p.Z[j] > 0 && (!boxed || p.W[j] > 0)) {
			outside++
		}
		if !boxed && p.W[j] != 0 { // pages that are only read take no memory
			p.W[j] = 0
		}
	}
	c.sums[0], c.sums[1] = pairs, outside
	clear(c.cols(s.dual))
	clear(c.rows(s.primal))
	s.setRoom(c)
}

func (s *Solver) setRoom(c *piece) {
	if !c.boxed {
		return
	}
	for j := c.lo; j < c.hi; j++ {
		s.room[j] = 0
		if s.problem.Upper[j] <= math.MaxFloat64 {
			s.room[j] = s.problem.Upper[j] - s.point.X[j]
		}
	}
}
