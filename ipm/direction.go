package ipm

import (
	"context"
	"math"

	"github.com/braid/braid/kernels"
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
	target                   float64 // σμ, the complementarity that every pair is steered to
	second                   float64 // the weight of the last direction's second-order term
	primal, dual             float64 // the step lengths that a centrality corrector hopes for
	primalWeight, dualWeight float64 // how much of that corrector is taken
	keptPrimal, keptDual     float64 // the least share of its distance that a variable keeps in an overshoot
	gap                      float64 // complementarity relative to the objective, at most 1
}

// muAfter returns the μ that steps of the given lengths along s.step would leave.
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
	s.aim.target = max(sigma*s.now.Mu, s.settings.LeastMu)
	s.aim.second = math.Pow(primal*dual, damping)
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
func (s *Solver) solveTrial(ctx context.Context, pass func(*Solver, *piece), looseness float64) error {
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

// limitErrors makes the solves more accurate once their errors are what keeps a residual
// up. Otherwise μ falls ahead of it, and a problem with little interior jams. The unit
// is that of Progress.PrimalResidual.
func (s *Solver) limitErrors(unit float64) {
	var inSlackRows float64 // an overshoot leaves residuals of its own in the other rows
	for _, row := range s.slacks.rows {
		inSlackRows = max(inSlackRows, math.Abs(s.primal[row])/unit)
	}
	stuck := func(now, last float64) bool { return now > max(stuckShare*last, stuckGap*s.aim.gap) }
	switch {
	case s.now.Iterations == s.first:
		s.leniency = 1
	case s.now.PrimalStep < longStep:
	case stuck(inSlackRows, s.lastInSlackRows), !s.overshot && stuck(s.now.PrimalResidual, s.last.PrimalResidual):
		s.leniency = max(leastLeniency, leniencyCut*s.leniency)
	}
	s.lastInSlackRows = inSlackRows
}

// aimChunk is solveTrial's pass for a predictor, a corrector or a centring step.
func (s *Solver) aimChunk(c *piece) {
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

// completeChunk finds Δz and Δw from Δx, and makes the ratio tests.
func (s *Solver) completeChunk(c *piece) {
	c.limits = s.lower(c, &s.trial).Complete()
	if c.boxed {
		c.limits = c.limits.Join(s.upper(c, &s.trial).Complete())
	}
}
