package ipm

import (
	"context"
	"math"

	"github.com/braid/braid/kernels"
)

const (
	// A solve may leave an error whose energy is energyShare of μ a row, which barely
	// moves the products, and in each row errorShare of the relative gap. While the
	// gap says little, fallFactor times the fall in μ stands in for it.
	energyShare, errorShare, fallFactor = 0.04, 0.2, 100.0
	// predictorError multiplies both, since the predictor only steers the corrector.
	predictorError = 2.0
	// maxSigma keeps σ low after a short predictor: the centrality correctors mend
	// that more cheaply than an iteration spent on centring.
	maxSigma = 0.15
	// Near the end σ aims no lower than finalAim of the tolerance, unless that would
	// take more than finalSigma. Going further only spoils the last linear systems.
	finalAim, finalSigma = 0.1, 0.3
	// damping is the power of the predictor's step lengths that weighs its
	// second-order term, which is meaningless when they are tiny.
	damping = 0.1
)

// direction is a Newton direction with the result of its ratio tests.
type direction struct {
	Point
	limits kernels.Limits
}

// lengths returns the longest steps, at most 1, that stay within the bounds.
func (d *direction) lengths() (primal, dual float64) {
	return 1 / max(1, d.limits.Primal), 1 / max(1, d.limits.Dual)
}

// aim holds the scalars that define the next direction.
type aim struct {
	target                   float64 // σμ, the product that every pair is steered to
	second                   float64 // the weight of the last direction's second-order term
	primal, dual             float64 // the step lengths that a centrality corrector hopes for
	primalWeight, dualWeight float64 // how much of that corrector is taken
	keptPrimal, keptDual     float64 // the least share of its distance that a variable keeps in an overshoot
	gap                      float64 // complementarity relative to the objective, at most 1
	typicalX                 float64
}

func (s *Solver) muAfter(primal, dual float64) float64 {
	l := &s.step.limits
	return s.now.Mu + (primal*l.Linear+dual*l.Cross+primal*dual*l.Mixed)/float64(s.pairs)
}

// predictCorrect finds Mehrotra's direction.
func (s *Solver) predictCorrect(ctx context.Context) error {
	s.aim.target, s.aim.second = 0, 0
	if err := s.solveStep(ctx, predictorError); err != nil {
		return err
	}
	primal, dual := s.step.lengths()
	sigma := min(maxSigma, math.Pow(max(0, s.muAfter(primal, dual))/s.now.Mu, 3))
	sigma = max(sigma, min(finalSigma, finalAim*min(s.settings.Tolerance, defaultTolerance)/s.aim.gap))
	s.aim.target, s.aim.second = max(sigma*s.now.Mu, s.settings.LeastMu), math.Pow(primal*dual, damping)
	return s.solveStep(ctx, 1)
}

// aimAtCentre finds the direction to the central path at the present μ.
func (s *Solver) aimAtCentre(ctx context.Context) error {
	s.aim.target, s.aim.second = s.now.Mu, 0
	return s.solveStep(ctx, 1)
}

// solveStep replaces s.step with the direction for s.aim.
func (s *Solver) solveStep(ctx context.Context, looseness float64) error {
	if err := s.solveTrial(ctx, (*Solver).aimChunk, looseness); err != nil {
		return err
	}
	s.trial.limits = s.sweep((*Solver).completeChunk).limits
	s.step, s.trial = s.trial, s.step
	return nil
}

// solveTrial computes X and Y of s.trial. The pass sets its Z and W to the right-hand sides
// of the complementarity equations, its X to the Δx that Δy = 0 would give, and
// its Y to a guess.
func (s *Solver) solveTrial(ctx context.Context, pass func(*Solver, *chunk), looseness float64) error {
	s.sweep(pass)
	accuracy := Accuracy{
		Energy:   s.leniency * energyShare * looseness * looseness * s.now.Mu * float64(len(s.point.Y)),
		Relative: looseness * s.relative(),
		Size:     s.size,
	}
	return s.problem.System.Solve(ctx, s.trial.X, s.trial.Y, s.primal, accuracy)
}

// relative is the share of its size that a row's error may have.
func (s *Solver) relative() float64 {
	return s.leniency * errorShare * min(s.aim.gap, fallFactor*s.now.Mu/s.firstMu)
}

func (s *Solver) aimChunk(c *chunk) {
	from := &s.step
	if s.aim.second == 0 { // the old direction is not needed: read what is in cache instead
		from = &direction{Point: *s.point}
		clear(c.rows(s.trial.Y))
	} else {
		copy(c.rows(s.trial.Y), c.rows(s.step.Y))
	}
	dx := c.cols(s.trial.X)
	kernels.Combine(dx, -1, c.cols(s.dual), 0, c.cols(s.dual))
	s.lower(c, from).Aim(dx, c.cols(s.trial.Z), s.aim.target, s.aim.second)
	if c.boxed {
		s.upper(c, from).Aim(dx, c.cols(s.trial.W), s.aim.target, s.aim.second)
	}
	kernels.Mul(dx, dx, c.cols(s.theta))
}

func (s *Solver) completeChunk(c *chunk) {
	c.limits = s.lower(c, &s.trial).Complete()
	if c.boxed {
		c.limits = c.limits.Join(s.upper(c, &s.trial).Complete())
	}
}
