package ipm

import (
	"math"

	"github.com/braid/braid/kernels"
)

// measure computes the residuals, Θ and the figures in s.now.
func (s *Solver) measure() {
	n := &s.now
	first := n.Iterations == s.first
	if s.general != nil && first {
		s.takeUnits()
	} else if s.general != nil {
		s.restrainFree()
	}
	s.problem.System.Residual(s.primal, s.problem.RHS, s.point.X)
	s.resetSlacks()
	s.problem.System.ReducedCost(s.dual, s.problem.Cost, s.point.Y)
	if s.flow != nil && s.flow.Repairs() {
		s.sweep((*Solver).resetDuals)
	}
	all := s.sweep((*Solver).measureChunk)
	complementarity, objective, dualObjective, squares := all.sums[0], all.sums[1], all.sums[2], all.sums[3]
	largestPrimal, largestDual, largestX, largestCost := all.tops[0], all.tops[1], all.tops[2], all.tops[3]

	n.Objective, n.DualObjective = objective+s.problem.Offset, dualObjective+s.problem.Offset
	n.Mu = complementarity / float64(max(s.pairs, 1))
	if first { // an objective near 0 is compared with 1, or with less if all the data are small
		s.firstMu = n.Mu
		s.scale = min(1, positive(largestX)) * min(1, positive(largestCost))
	}
	gapUnit, primalUnit := max(s.scale, math.Abs(n.Objective)), max(largestX, min(1, s.scale))
	n.Gap = max(complementarity, math.Abs(n.Objective-n.DualObjective)) / gapUnit
	n.PrimalResidual = largestPrimal / primalUnit
	n.DualResidual = largestDual / positive(largestCost)
	s.aim.gap = min(1, complementarity/gapUnit)
	s.sizeX = s.typicalX(squares)

	rho := proximal * complementarity / positive(squares)
	if s.general != nil {
		rho = max(generalProximal*complementarity/positive(s.scaledSquares()), leastRho*s.unitZ/s.unitX)
	}
	if first || rho < s.rho {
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

// positive returns x, or 1 if x cannot serve as a unit.
func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 1
}

// measureChunk completes the dual residual, sets theta to z/x + w/t, and finds the sums
// and largest entries that measure names.
func (s *Solver) measureChunk(c *piece) {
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
		complementarity := s.upper(c, &s.step).Weigh(theta)
		c.sums[0] += complementarity
		c.sums[2] -= complementarity + kernels.Dot(x, w) // uᵀw
	}
	c.tops = [4]float64{kernels.MaxAbs(c.rows(s.primal)), kernels.MaxAbs(dual), kernels.MaxAbs(x), kernels.MaxAbs(cost)}
}

// weighChunk completes Θ, and sets the sizes of the rows.
func (s *Solver) weighChunk(c *piece) {
	if s.general != nil {
		s.invertScaled(c)
	} else {
		kernels.Invert(c.cols(s.theta), s.rho)
	}
	size := c.rows(s.size)
	for i, b := range c.rows(s.problem.RHS) {
		size[i] = math.Abs(b) + s.sizeX
	}
}
