package ipm

import "math"

const (
	// A residual is stuck if a primal step of longStep leaves stuckShare of it, and it is
	// over stuckGap times the gap.
	longStep, stuckShare, stuckGap = 0.7, 0.5, 0.03
	// Each time, the solves' errors are cut by leniencyCut, down to leastLeniency.
	leniencyCut, leastLeniency = 0.2, 0.04
)

// limitErrors makes the solves more accurate once their errors are what keeps a residual
// up. Otherwise μ falls ahead of it, and a problem with little interior jams. The unit
// is that of Progress.PrimalResidual.
func (s *Solver) limitErrors(unit float64) {
	var inSlackRows float64 // an overshoot leaves residuals of its own in the other rows
	for k := range s.slacks.all {
		inSlackRows = max(inSlackRows, math.Abs(s.primal[k.row])/unit)
	}
	stuck := func(now, last float64) bool { return now > max(stuckShare*last, stuckGap*s.aim.gap) }
	switch {
	case s.now.Iterations == 0:
		s.leniency = 1
	case s.now.PrimalStep < longStep:
	case stuck(inSlackRows, s.lastInSlackRows), !s.overshot && stuck(s.now.PrimalResidual, s.last.PrimalResidual):
		s.leniency = max(leastLeniency, leniencyCut*s.leniency)
	}
	s.lastInSlackRows = inSlackRows
}
