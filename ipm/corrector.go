package ipm

import (
	"context"

	"github.com/braid/braid/kernels"
)

// ratios holds the ratio tests of a direction plus each weight of a corrector.
type ratios [kernels.Blends]float64

type blendRatios struct{ primal, dual ratios }

func (r *ratios) join(other ratios) {
	for k, v := range other {
		r[k] = max(r[k], v)
	}
}

// best returns the weight that allows the longest step, and its ratio. The weight
// is 0 if none does better than the present ratio.
func (r *ratios) best(present float64) (weight, ratio float64) {
	ratio = present
	for k, v := range r {
		if w := float64(k+1) * weightSpacing; max(v, 1) < max(ratio, 1) || v <= 1 && w <= 1 {
			weight, ratio = w, v
		}
	}
	return weight, ratio
}

// recentre applies Gondzio's (1996) correctors for as long as they lengthen the
// step, each with the primal and dual weights that lengthen it most.
func (s *Solver) recentre(ctx context.Context) error {
	for range s.settings.Correctors {
		primal, dual := s.step.lengths()
		if min(primal, dual) >= longEnough {
			break
		}
		s.aim.primal, s.aim.dual = min(1, primal+reach), min(1, dual+reach)
		if err := s.solveTrial(ctx, (*Solver).recentreChunk, 1); err != nil {
			return err
		}
		s.blend()
		if newPrimal, newDual := s.step.lengths(); newPrimal+newDual < primal+dual+2*worthwhile {
			break
		}
	}
	return nil
}

// recentreChunk is solveTrial's pass for a centrality corrector.
func (s *Solver) recentreChunk(c *piece) {
	copy(c.rows(s.trial.Y), c.rows(s.step.Y))
	dx := c.cols(s.trial.X)
	low, high := lowComplementarity*s.aim.target, highComplementarity*s.aim.target
	kernels.Combine(dx, -1, c.cols(s.dual), 0, c.cols(s.dual))
	s.lower(c, &s.step).Recentre(dx, c.cols(s.trial.Z), s.aim.primal, s.aim.dual, low, high)
	if c.boxed {
		s.upper(c, &s.step).Recentre(dx, c.cols(s.trial.W), s.aim.primal, s.aim.dual, low, high)
	}
	kernels.Mul(dx, dx, c.cols(s.theta))
}

// blend moves s.step towards s.trial, unless the trial is not finite.
func (s *Solver) blend() {
	trial := s.sweep((*Solver).ratioChunk)
	l, a := &s.step.limits, &s.aim
	if !finite(trial.limits.Mixed) {
		return
	}
	a.primalWeight, l.Primal = trial.ratios.primal.best(l.Primal)
	a.dualWeight, l.Dual = trial.ratios.dual.best(l.Dual)
	if a.primalWeight > 0 || a.dualWeight > 0 {
		l.Linear += a.primalWeight * (trial.limits.Linear - l.Linear)
		l.Cross += a.dualWeight * (trial.limits.Cross - l.Cross)
		l.Mixed = s.sweep((*Solver).blendChunk).sums[0]
	}
}

func (s *Solver) ratioChunk(c *piece) {
	s.completeChunk(c)
	test := func(from, to kernels.Pair) {
		c.ratios.primal.join(kernels.Ratios(from.Value, from.Step, to.Step, from.Sign, weightSpacing))
		c.ratios.dual.join(kernels.Ratios(from.Dual, from.DualStep, to.DualStep, 1, weightSpacing))
	}
	test(s.lower(c, &s.step), s.lower(c, &s.trial))
	if c.boxed {
		test(s.upper(c, &s.step), s.upper(c, &s.trial))
	}
}

// blendChunk mixes the trial into the step, and sums Δxᵀ(Δz − Δw).
func (s *Solver) blendChunk(c *piece) {
	mix := func(step, trial []float64, weight float64) []float64 {
		if weight > 0 {
			kernels.Combine(step, 1-weight, step, weight, trial)
		}
		return step
	}
	mix(c.rows(s.step.Y), c.rows(s.trial.Y), s.aim.dualWeight)
	dx := mix(c.cols(s.step.X), c.cols(s.trial.X), s.aim.primalWeight)
	c.sums[0] = kernels.Dot(dx, mix(c.cols(s.step.Z), c.cols(s.trial.Z), s.aim.dualWeight))
	if c.boxed {
		c.sums[0] -= kernels.Dot(dx, mix(c.cols(s.step.W), c.cols(s.trial.W), s.aim.dualWeight))
	}
}
