package ipm

import (
	"context"
	"math"
)

// On a network the least-norm point tells the size of the optimum, and the columns
// have one scale. This file has what a general matrix needs besides.

const (
	// startMargin is how many times further from the bounds the start lies than its
	// worst element is outside them. A start too far out costs an iteration or two,
	// and one too far in can cost them all.
	startMargin = 15
	// A bound over remote times the typical x stands for none.
	remote = 1e8
	// generalProximal is proximal for a general matrix, whose variables differ more in size.
	generalProximal = 1e-4
	// ρ is at least leastRho, and δ is dualProximal, in the units of the first point. They
	// keep x and y from following rounding error along a face that has no end.
	leastRho, dualProximal = 1e-15, 1e-16
	// Both halves of a free variable may exceed freeShare of the typical first x,
	// but only as far as their difference does.
	freeShare = 1e-2
)

// A generalSystem is a System whose matrix may be anything.
type generalSystem interface {
	scaler
	// rowFactors returns the factors for the rows that go with columnScale's.
	rowFactors() []float64
	// factorDamped is Factor for AΘAᵀ + Δ, with a diagonal Δ.
	factorDamped(ctx context.Context, theta, delta []float64) error
	// oppositeColumns returns pairs of columns, each the negative of the other.
	oppositeColumns() [][2]int32
}

// generalState is empty unless the System is a generalSystem.
type generalState struct {
	general      bool
	free         [][2]int32 // the two halves of each free variable
	unitX, unitZ float64    // the root mean squares of the first x and z, on the scaled columns
	delta        []float64  // δ, the proximal term on y, in the units of each row
}

func (s *Solver) prepareGeneral() {
	system, general := s.problem.System.(generalSystem)
	if s.generalState = (generalState{general: general, free: s.free[:0], delta: s.delta}); !general {
		return
	}
	s.scaling = system.columnScale()
	for _, pair := range system.oppositeColumns() {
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
	for j, theta := range s.theta {
		if theta == 0 {
			continue
		}
		x, u := p.X[j]/s.scaling[j], s.problem.upper(j)/s.scaling[j]
		if worstX = max(worstX, -x, x-u); u < remote*max(1, typicalX) {
			logBounds += math.Log1p(u)
		} else {
			worstZ = max(worstZ, -s.dual[j]*s.scaling[j])
		}
	}
	return startMargin * positive(max(worstX, typicalX, math.Expm1(logBounds/count))), startMargin * positive(max(worstZ, typicalZ)), nil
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
	for _, r := range s.problem.System.(generalSystem).rowFactors() {
		s.delta = append(s.delta, dualProximal*s.unitX/s.unitZ/(r*r))
	}
}

// restrainFree takes the same amount off both halves of each free variable, and keeps
// their products. Left alone they grow without end, since their duals must add up to 0.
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
	if s.general {
		return s.problem.System.(generalSystem).factorDamped(ctx, s.theta, s.delta)
	}
	return s.problem.System.Factor(ctx, s.theta)
}

// generalRho returns ρ, given Σxz.
func (s *Solver) generalRho(products float64) float64 {
	return max(generalProximal*products/positive(s.scaledSquares()), leastRho*s.unitZ/s.unitX)
}

// scaledSquares returns Σx² in the scaled columns' units.
func (s *Solver) scaledSquares() (sum float64) {
	for j, x := range s.point.X {
		sum += x * x / (s.scaling[j] * s.scaling[j])
	}
	return sum
}

// invertScaled is kernels.Invert with ρ in the scaled columns' units.
func (s *Solver) invertScaled(c *chunk) {
	for j := c.lo; j < c.hi; j++ {
		if s.theta[j] > 0 {
			s.theta[j] = 1 / (s.theta[j] + s.rho/(s.scaling[j]*s.scaling[j]))
		}
	}
}
