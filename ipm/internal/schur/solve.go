package schur

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/internal/stopping"
	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
)

// iteration is the state of conjugate gradients on S. They go in two stages: the
// first, on all linking rows, ends when only tight rows are still too far off, and
// the second, which needs far fewer steps, moves the duals of those alone.
type iteration struct {
	solver, finisher pcg.Workspace
	stop, stopTight  func([]float64, float64) bool

	left, change, dy []float64 // the residual, the correction that it needs, and their total
	rest, extra      []float64 // the same for the second stage
	unfinished       bool      // the second stage is needed

	rule stopping.Rule // how much of the residual may stay
}

func (it *iteration) forget() {
	it.solver.Forget()
	it.finisher.Forget()
}

// Solve implements ipm.System.
func (s *System) Solve(ctx context.Context, dx, dy, r []float64, accuracy newton.Accuracy) error {
	start, schurTime := time.Now(), s.stats.Schur
	vector.Gather(s.change, dy, s.linkRow)
	clear(s.dy)
	refine := accuracy.NeedsRefinement()
	s.project(projection{dx: dx, dy: dy, r: r, first: true, polish: refine})
	s.allow(accuracy)
	for range restarts {
		if s.accurateAlready() {
			break
		}
		if err := s.iterate(ctx); err != nil {
			return err
		}
		s.project(projection{dx: dx, dy: dy, r: r, polish: refine})
		if !refine {
			break
		}
	}
	vector.Scatter(dy, s.dy, s.linkRow)
	s.stats.Solve += time.Since(start) - (s.stats.Schur - schurTime)
	return nil
}

// project adds change to the linking duals, solves the blocks' rows for that, and
// sets left to the linking rows' residual.
func (s *System) project(p projection) {
	s.spread(s.change)
	kernels.Combine(s.dy, 1, s.dy, 1, s.change)
	for k, j := range s.looseCol {
		p.dx[j] += s.looseTheta[k] * s.looseWork[k]
	}
	s.each.project(p)
	s.linkResidual(s.left, p.r, p.dx)
}

// iterate solves S·change = left.
func (s *System) iterate(ctx context.Context) error {
	for again, warm := true, false; again; warm = true {
		s.unfinished = false
		settings := pcg.Settings{Stop: s.stop, MaxSteps: s.precondition.patience(), Warm: warm, Recycle: recycled, Runner: s.runner}
		result, err := s.solver.SolveTo(ctx, s.change, complement{s}, s.precondition, s.left, settings)
		s.stats.PCGSteps += result.Steps
		if s.unfinished {
			settings.Stop, settings.Warm = s.stopTight, false
			result, err = s.finisher.SolveTo(ctx, s.extra, complement{s}, s.precondition.exact(), s.rest, settings)
			kernels.Combine(s.change, 1, s.change, 1, s.extra)
			s.stats.PCGSteps += result.Steps
		}
		if !errors.Is(err, pcg.ErrSteps) && !errors.Is(err, pcg.ErrBreakdown) {
			return err
		}
		s.forget()
		start := time.Now()
		again, err = s.precondition.strengthen(ctx)
		newton.Since(start, &s.stats.Schur)
		if err != nil {
			return err
		}
	}
	return nil // the loop makes what it can of an inexact direction
}

// allow turns the accuracy into a stopping rule.
func (s *System) allow(accuracy newton.Accuracy) {
	if accuracy.Size == nil {
		s.precondition.SolveTo(s.tmp, s.left)
		s.rule.Energy = newton.FullAccuracy * kernels.Dot(s.tmp, s.left)
		for i := range s.rule.Allowed {
			s.rule.Allowed[i] = math.Inf(1)
		}
		return
	}
	s.rule.Energy = accuracy.Energy / float64(s.rows) * float64(len(s.linkRow))
	for i, row := range s.linkRow {
		s.rule.Allowed[i] = accuracy.Relative * accuracy.Size[row]
	}
}

// accurateAlready reports whether left needs no correction, which saves a pass over the blocks.
func (s *System) accurateAlready() bool {
	if !s.rule.Met(s.left, 0) {
		return false
	}
	s.precondition.SolveTo(s.tmp, s.left)
	return kernels.Dot(s.tmp, s.left) <= s.rule.Energy
}

// nearlyAccurate ends the first stage.
func (s *System) nearlyAccurate(residual []float64, energy float64) bool {
	if s.rule.Met(residual, energy) {
		return true
	}
	tight := s.precondition.exact()
	if tight == nil || len(tight.rows) == 0 || !(energy <= s.rule.Energy) {
		return false
	}
	for i, r := range residual {
		if tight.place[i] < 0 && math.Abs(r) > s.rule.Allowed[i] {
			return false
		}
	}
	s.unfinished = true
	copy(s.rest, residual)
	return true
}

// tightAccurate ends the second stage.
func (s *System) tightAccurate(residual []float64, _ float64) bool {
	for _, i := range s.precondition.exact().rows {
		if math.Abs(residual[i]) > s.rule.Allowed[i] {
			return false
		}
	}
	return true
}
