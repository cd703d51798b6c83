package ipm

import (
	"math"

	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
)

const (
	// proximal sets ρ to this share of Σxz/Σx². That caps Θ, so that S keeps digits
	// that its largest terms would swamp, and slows only variables far above the rest.
	proximal = 1e-2
	// patience is the number of iterations without progress that make a stall,
	// where progress takes a measure below progressFactor times its lowest.
	patience       = 15
	progressFactor = 0.9
	// blowUp is the growth in complementarity that only divergence gives.
	blowUp = 1e12
	// acceptSlack lets Accept judge residuals that look too large here, where
	// they are scaled more crudely and include those of slack columns.
	acceptSlack = 1e4
)

// history remembers enough of past iterates to see a stall and to undo harm.
type history struct {
	lowest       [3]float64 // complementarity and the two residuals
	lastProgress int
	scale        float64 // what the gap is relative to
	firstMu      float64
	last         Progress
	overshot     bool // the last step cannot be undone
	saved        bool // best holds a better point than the current one
	bestProgress Progress
	best         Point

	leniency        float64 // multiplies the errors that solves may leave
	lastInSlackRows float64 // the last primal residual in rows with a slack
}

func merit(p Progress) float64 { return p.Gap + p.PrimalResidual + p.DualResidual }

// measure computes the residuals, Θ and the figures in s.now.
func (s *Solver) measure() {
	if s.general && s.now.Iterations == 0 {
		s.takeUnits()
	} else if s.general {
		s.restrainFree()
	}
	s.problem.System.Residual(s.primal, s.problem.RHS, s.point.X)
	s.resetSlacks()
	s.problem.System.ReducedCost(s.dual, s.problem.Cost, s.point.Y)
	if system, ok := s.problem.System.(repairer); ok && system.repairs() {
		s.sweep((*Solver).resetDuals)
	}
	all := s.sweep((*Solver).measureChunk)
	products, largestX, largestCost := all.sums[0], all.tops[2], all.tops[3]

	n := &s.now
	n.Objective, n.DualObjective = all.sums[1]+s.problem.Offset, all.sums[2]+s.problem.Offset
	n.Mu = products / float64(max(s.pairs, 1))
	if n.Iterations == 0 { // an objective near 0 is compared with 1, or with less if all the data are small
		s.firstMu = n.Mu
		s.scale = min(1, positive(largestX)) * min(1, positive(largestCost))
	}
	n.Gap = max(products, math.Abs(n.Objective-n.DualObjective)) / max(s.scale, math.Abs(n.Objective))
	primalUnit := max(largestX, min(1, s.scale))
	n.PrimalResidual = all.tops[0] / primalUnit
	n.DualResidual = all.tops[1] / positive(largestCost)
	s.aim.gap = min(1, products/max(s.scale, math.Abs(n.Objective)))
	s.aim.typicalX = s.typicalX(all.sums[3])
	rho := proximal * products / positive(all.sums[3])
	if s.general {
		rho = s.generalRho(products)
	}
	if n.Iterations == 0 || rho < s.rho {
		s.rho = rho
	}
	s.sweep((*Solver).weighChunk)

	s.limitErrors(primalUnit)
	s.widenBySlacks()
	s.keepBest()
	if s.settings.Observe != nil {
		s.settings.Observe(*n)
	}
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 1
}

func (s *Solver) measureChunk(c *chunk) {
	x, z, dual, theta := c.cols(s.point.X), c.cols(s.point.Z), c.cols(s.dual), c.cols(s.theta)
	cost := c.cols(s.problem.Cost)
	clear(theta)
	kernels.AddWhere(dual, z, z, -1)
	c.sums[0] = s.lower(c, &s.step).Weigh(theta)
	c.sums[1] = kernels.Dot(cost, x)
	c.sums[2] = kernels.Dot(c.rows(s.problem.RHS), c.rows(s.point.Y))
	c.sums[3] = kernels.Dot(x, x)
	if c.boxed {
		w := c.cols(s.point.W)
		kernels.Combine(dual, 1, dual, 1, w)
		products := s.upper(c, &s.step).Weigh(theta)
		c.sums[0] += products
		c.sums[2] -= products + kernels.Dot(x, w) // uᵀw
	}
	c.tops = [4]float64{kernels.MaxAbs(c.rows(s.primal)), kernels.MaxAbs(dual), kernels.MaxAbs(x), kernels.MaxAbs(cost)}
}

func (s *Solver) weighChunk(c *chunk) {
	if s.general {
		s.invertScaled(c)
	} else {
		kernels.Invert(c.cols(s.theta), s.rho)
	}
	size := c.rows(s.size)
	for i, b := range c.rows(s.problem.RHS) {
		size[i] = math.Abs(b) + s.aim.typicalX
	}
}

func (s *Solver) converged() bool {
	tolerance, residual := s.settings.Tolerance, max(s.now.PrimalResidual, s.now.DualResidual)
	if !(s.now.Gap <= tolerance) {
		return false
	}
	if s.settings.Accept == nil {
		return residual <= tolerance
	}
	return residual <= acceptSlack*tolerance && s.settings.Accept(s.point)
}

func (s *Solver) stalled() bool {
	n := &s.now
	// A measure far below the tolerance can fall for ever and do no good.
	matters := [3]float64{s.aim.gap, n.PrimalResidual, n.DualResidual}
	for k, v := range [3]float64{n.Mu, n.PrimalResidual, n.DualResidual} {
		if n.Iterations == 0 || v < progressFactor*s.lowest[k] && matters[k] > 1e-4*min(s.settings.Tolerance, defaultTolerance) {
			s.lowest[k], s.lastProgress = v, n.Iterations
		}
	}
	return n.Iterations-s.lastProgress >= patience || !(n.Mu > 0 && n.Mu < blowUp*s.lowest[0]) || math.IsNaN(merit(*n))
}

// keepBest saves the previous iterate if it was the best and this one is worse,
// by undoing the step, so that a run that only improves copies nothing.
func (s *Solver) keepBest() {
	switch {
	case s.now.Iterations == 0:
	case s.saved:
		s.saved = !(merit(s.now) < merit(s.bestProgress))
	case !s.overshot && !(merit(s.now) <= merit(s.last)):
		vector.Resize(len(s.point.X), &s.best.X)
		vector.Resize(len(s.point.Y), &s.best.Y)
		kernels.Combine(s.best.X, 1, s.point.X, -s.now.PrimalStep, s.step.X)
		kernels.Combine(s.best.Y, 1, s.point.Y, -s.now.DualStep, s.step.Y)
		s.saved, s.bestProgress = true, s.last
	}
	s.last = s.now
}

// restoreBest returns to the best x and y, with the z and w that fit them best.
func (s *Solver) restoreBest() {
	if !s.saved {
		return
	}
	p := s.point
	copy(p.X, s.best.X)
	copy(p.Y, s.best.Y)
	s.problem.System.ReducedCost(s.dual, s.problem.Cost, p.Y)
	for j, d := range s.dual {
		if u := s.problem.upper(j); u > 0 {
			if p.Z[j] = max(d, 0); u <= math.MaxFloat64 {
				p.W[j] = max(-d, 0)
			}
		}
	}
	s.bestProgress.Iterations = s.now.Iterations
	s.now = s.bestProgress
}
