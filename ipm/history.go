package ipm

import (
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
)

// history remembers enough of past iterates to see a stall and to return to the best one.
type history struct {
	first      int     // the number of the first iterate, which is 0 unless the solve has restarted
	leastShift float64 // of x in that start

	lowest       [3]float64 // of μ and the two residuals
	lastProgress int        // the last iteration that lowered one of them
	scale        float64    // the least size of the objective that the gap is relative to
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

// stalled records any progress, and reports whether the iterates have stopped or diverged.
func (s *Solver) stalled() bool {
	n := &s.now
	matters := [3]float64{s.aim.gap, n.PrimalResidual, n.DualResidual}
	for k, v := range [3]float64{n.Mu, n.PrimalResidual, n.DualResidual} {
		if n.Iterations == s.first || v < progressFactor*s.lowest[k] && matters[k] > negligible*min(s.settings.Tolerance, defaultTolerance) {
			s.lowest[k], s.lastProgress = v, n.Iterations
		}
	}
	return n.Iterations-s.lastProgress >= patience || !(n.Mu > 0 && n.Mu < blowUp*s.lowest[0]) || math.IsNaN(merit(*n))
}

// keepBest saves the previous iterate if it was the best and this one is worse,
// by undoing the step, so that a run that only improves copies nothing.
func (s *Solver) keepBest() {
	switch {
	case s.now.Iterations == s.first:
	case s.saved:
		s.saved = !(merit(s.now) < merit(s.bestProgress))
	case !s.overshot && !(merit(s.now) <= merit(s.last)):
		s.best.X = buffer.Resized(s.best.X, len(s.point.X))
		s.best.Y = buffer.Resized(s.best.Y, len(s.point.Y))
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
			p.Z[j] = max(d, 0)
			if finite(u) {
				p.W[j] = max(-d, 0)
			}
		}
	}
	s.bestProgress.Iterations = s.now.Iterations
	s.now = s.bestProgress
}
