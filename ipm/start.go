package ipm

import (
	"context"
	"math"
)

// coldStart takes the least-norm solution of Ax = b, as Mehrotra (1992) does, and
// y = 0. It moves x inside its bounds by the root mean square of x, and z and w by
// that of c; shifts sized by the worst element start much too far out.
func (s *Solver) coldStart(ctx context.Context) (err error) {
	p, system := s.point, s.problem.System
	if s.columnScale != nil {
		s.scaling = s.columnScale()
	}
	s.sweep((*Solver).unitChunk)
	if err := system.Factor(ctx, s.theta); err != nil {
		return err
	}
	rough := Accuracy{Energy: math.Inf(1), Relative: roughFit, Size: s.size}
	if err := system.Solve(ctx, p.X, p.Y, s.problem.RHS, rough); err != nil {
		return err
	}
	if s.general != nil {
		s.shiftX, s.shiftZ, err = s.fitDuals(ctx)
	} else {
		clear(p.Y)
		copy(s.dual, s.problem.Cost)
		_, x, z := s.survey()
		s.shiftX, s.shiftZ = positive(x), positive(z)
		if s.scaling != nil {
			s.shiftX, s.shiftZ = linkedShiftX*s.shiftX, linkedShiftZ*s.shiftZ
		}
	}
	s.sweep((*Solver).shiftChunk)
	return err
}

// restart starts again from the cold, with x at least shift inside its bounds. The iterations count on.
func (s *Solver) restart(ctx context.Context, shift float64) error {
	s.history = history{first: s.now.Iterations, leastShift: shift, best: s.best}
	if err := s.coldStart(ctx); err != nil {
		return err
	}
	s.measure()
	return nil
}

// survey returns the number of variables, and the root mean squares of x and of the
// reduced costs, in the scaled columns' units.
func (s *Solver) survey() (count, x, z float64) {
	all := s.sweep((*Solver).surveyChunk)
	count = max(all.sums[0], 1)
	return count, math.Sqrt(all.sums[1] / count), math.Sqrt(all.sums[2] / count)
}

func (s *Solver) scaleOf(j int) float64 {
	if s.scaling == nil {
		return 1
	}
	return s.scaling[j]
}

// unitChunk sets up the least-norm problem: Θ is 1 on the scaled columns.
func (s *Solver) unitChunk(c *piece) {
	clear(c.cols(s.point.X))
	clear(c.rows(s.point.Y))
	for j := c.lo; j < c.hi; j++ {
		s.theta[j] = 0
		if s.problem.upper(j) > 0 {
			s.theta[j] = s.scaleOf(j) * s.scaleOf(j)
		}
	}
	for i := c.rowLo; i < c.rowHi; i++ {
		s.size[i] = positive(math.Abs(s.problem.RHS[i]))
	}
}

func (s *Solver) surveyChunk(c *piece) {
	for j := c.lo; j < c.hi; j++ {
		if s.theta[j] > 0 {
			x, d := s.point.X[j]/s.scaleOf(j), s.dual[j]*s.scaleOf(j)
			c.sums[0]++
			c.sums[1] += x * x
			c.sums[2] += d * d
		}
	}
}

// shiftChunk moves x, z and w strictly inside their bounds.
func (s *Solver) shiftChunk(c *piece) {
	p := s.point
	for j := c.lo; j < c.hi; j++ {
		u := s.problem.upper(j)
		if u == 0 {
			continue
		}
		dx, dz, d := s.shiftX*s.scaleOf(j), s.shiftZ/s.scaleOf(j), s.dual[j]
		p.X[j] = min(max(p.X[j], 0)+dx, u/2)
		p.Z[j] = max(d, 0) + dz
		if finite(u) && s.general != nil && u/s.scaling[j] >= s.horizon {
			p.W[j] = dx * dz / u // the bound gets the usual complementarity, and so is not felt
		} else if finite(u) {
			p.W[j] = max(-d, 0) + dz
		}
	}
	s.setRoom(c)
}
