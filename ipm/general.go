package ipm

import (
	"context"
	"math"
)

// On a network the least-norm point tells the size of the optimum, and the columns
// have one scale. This file has what a general matrix needs besides.

// prepareGeneral takes the scaling, and finds the split free variables.
func (s *Solver) prepareGeneral() {
	s.scaling = s.general.colScale
	s.free = s.free[:0]
	for _, pair := range s.general.opposites {
		j, k := int(pair[0]), int(pair[1])
		if s.problem.Cost[j] == -s.problem.Cost[k] && s.problem.upper(j) > 0 && s.problem.upper(k) > 0 {
			s.free = append(s.free, pair)
		}
	}
}

// fitDuals is the rest of Mehrotra's (1992) start, after the least-norm x: y leaves
// the least reduced costs, and the shifts are sized by the worst elements. Where b is
// small, the upper bounds tell the size of x.
func (s *Solver) fitDuals(ctx context.Context) (shiftX, shiftZ float64, err error) {
	p, system := s.point, s.problem.System
	for j, theta := range s.theta {
		s.trial.X[j] = -theta * s.problem.Cost[j]
	}
	clear(s.primal)
	if err := system.Solve(ctx, s.trial.X, p.Y, s.primal, Accuracy{Relative: math.Inf(1)}); err != nil {
		return 0, 0, err
	}
	system.ReducedCost(s.dual, s.problem.Cost, p.Y)
	count, typicalX, typicalZ := s.survey()
	var worstX, worstZ, logBounds float64
	s.horizon = remote * max(1, typicalX, s.leastShift)
	for j, theta := range s.theta {
		if theta == 0 {
			continue
		}
		x, u := p.X[j]/s.scaling[j], s.problem.upper(j)/s.scaling[j]
		worstX = max(worstX, -x, x-u)
		if u < s.horizon {
			logBounds += math.Log1p(u)
		} else {
			worstZ = max(worstZ, -s.dual[j]*s.scaling[j])
		}
	}
	return startMargin * positive(max(worstX, typicalX, s.leastShift, math.Expm1(logBounds/count))), startMargin * positive(max(worstZ, typicalZ)), nil
}

// outgrownBound returns the nearest bound beyond the horizon whose variable has run far towards
// it, in the scaled columns' units, or 0 if there is none. The optimum then has that size, and
// a start that took the bound as absent was too small to get there.
func (s *Solver) outgrownBound() (nearest float64) {
	if s.general == nil || s.settings.Warm {
		return 0
	}
	for j, x := range s.point.X {
		u := s.problem.upper(j) / s.scaling[j]
		if u >= s.horizon && finite(u) && x/s.scaling[j] > outgrown*s.shiftX && (nearest == 0 || u < nearest) {
			nearest = u
		}
	}
	return nearest
}

// takeUnits sets the units from the first point, and δ from them.
func (s *Solver) takeUnits() {
	var squares float64
	for j, z := range s.point.Z {
		squares += z * z * s.scaling[j] * s.scaling[j]
	}
	count := float64(max(s.pairs, 1))
	s.unitX, s.unitZ = positive(math.Sqrt(s.scaledSquares()/count)), positive(math.Sqrt(squares/count))
	s.delta = s.delta[:0]
	for _, r := range s.general.rowScale {
		s.delta = append(s.delta, dualProximal*s.unitX/s.unitZ/(r*r))
	}
}

// restrainFree takes the same amount off both halves of each split free variable, and keeps
// their complementarity. Left alone they grow without end, since their duals must add up to 0.
func (s *Solver) restrainFree() {
	p := s.point
	for _, pair := range s.free {
		up, down := p.X[pair[0]], p.X[pair[1]]
		keep := max(math.Abs(up-down), freeShare*s.unitX*s.scaling[pair[0]])
		if excess := min(up, down) - keep; excess > 0 {
			for _, j := range pair {
				x := max(p.X[j]-excess, keep)
				if finite(s.problem.upper(int(j))) {
					s.room[j] += p.X[j] - x
				}
				p.X[j], p.Z[j] = x, p.Z[j]*p.X[j]/x
			}
		}
	}
}

// factor factors the Newton system, with δ if the matrix is general.
func (s *Solver) factor(ctx context.Context) error {
	if s.general != nil {
		s.general.delta = s.delta
		defer func() { s.general.delta = nil }()
	}
	return s.problem.System.Factor(ctx, s.theta)
}

// scaledSquares returns Σx² in the scaled columns' units.
func (s *Solver) scaledSquares() (sum float64) {
	for j, x := range s.point.X {
		sum += x * x / (s.scaling[j] * s.scaling[j])
	}
	return sum
}

// invertScaled is kernels.Invert with ρ in the scaled columns' units.
func (s *Solver) invertScaled(c *piece) {
	for j := c.lo; j < c.hi; j++ {
		if s.theta[j] > 0 {
			s.theta[j] = 1 / (s.theta[j] + s.rho/(s.scaling[j]*s.scaling[j]))
		}
	}
}
