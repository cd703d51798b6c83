package ipm

import (
	"errors"
	"math"

	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
)

// chunkSize keeps the vectors of one fused pass in the first two cache levels.
// Sums are taken chunk by chunk, in order, so threads cannot change them.
const chunkSize = 1024

type workspace struct {
	point  *Point
	room   []float64 // t = u − x, kept apart for its accuracy; 0 where u is infinite
	theta  []float64 // Θ = (z/x + w/t + ρ)⁻¹
	primal []float64 // b − Ax
	dual   []float64 // c − Aᵀy − z + w
	size   []float64 // what each row's residual is compared with

	step, trial direction
	aim         aim
	rho         float64 // ρ, the proximal term that caps Θ

	scaling        []float64 // column factors for the cold start, or nil
	shiftX, shiftZ float64   // how far it stands from the bounds

	slacks slacks
	pairs  int // complementarity products
	now    Progress
	history
	generalState

	chunks []chunk
	pass   func(*Solver, *chunk)
	task   func(_, index int)
}

// A chunk is a run of columns and a run of rows, with the results of a pass.
type chunk struct {
	lo, hi       int
	rowLo, rowHi int
	boxed        bool // some column has an upper bound
	limits       kernels.Limits
	ratios       blendRatios
	sums         [4]float64
	tops         [4]float64
}

// sweep runs a pass over all chunks and returns their combined results.
func (s *Solver) sweep(pass func(*Solver, *chunk)) (all chunk) {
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

func (c *chunk) cols(x []float64) []float64 { return x[c.lo:c.hi] }
func (c *chunk) rows(y []float64) []float64 { return y[c.rowLo:c.rowHi] }

// lower and upper return a chunk's two sets of complementary pairs.
func (s *Solver) lower(c *chunk, d *direction) kernels.Pair {
	return kernels.Pair{Value: c.cols(s.point.X), Dual: c.cols(s.point.Z), Step: c.cols(d.X), DualStep: c.cols(d.Z), Sign: 1}
}

func (s *Solver) upper(c *chunk, d *direction) kernels.Pair {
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
	s.point, s.now, s.task = point, Progress{}, s.runChunk
	s.slacks = slacks{}
	if system, ok := s.problem.System.(SlackSystem); ok {
		s.slacks.rows, s.slacks.cols, s.slacks.entries = system.SlackColumns()
	}
	s.prepareGeneral()
	s.history = history{best: s.best}
	for _, p := range []*Point{point, &s.step.Point, &s.trial.Point} {
		vector.Resize(cols, &p.X, &p.Z, &p.W)
		vector.Resize(rows, &p.Y)
	}
	vector.Resize(cols, &s.room, &s.theta, &s.dual)
	vector.Resize(rows, &s.primal, &s.size)

	count := max((cols+chunkSize-1)/chunkSize, 1)
	s.chunks = s.chunks[:0]
	for i := range count {
		s.chunks = append(s.chunks, chunk{lo: i * chunkSize, hi: min((i+1)*chunkSize, cols), rowLo: rows * i / count, rowHi: rows * (i + 1) / count})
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

func (s *Solver) prepareChunk(c *chunk) {
	p := s.point
	c.tops[0] = kernels.MaxAbs(c.cols(s.problem.Cost)) + kernels.MaxAbs(c.rows(s.problem.RHS))
	var pairs, outside float64
	for j := c.lo; j < c.hi; j++ {
		u := s.problem.upper(j)
		boxed := u > 0 && u <= math.MaxFloat64
		switch {
		case boxed:
			pairs, c.boxed = pairs+2, true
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

func (s *Solver) setRoom(c *chunk) {
	if !c.boxed {
		return
	}
	for j := c.lo; j < c.hi; j++ {
		if s.room[j] = 0; s.problem.Upper[j] <= math.MaxFloat64 {
			s.room[j] = s.problem.Upper[j] - s.point.X[j]
		}
	}
}
