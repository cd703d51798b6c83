package ipm

import "github.com/braid/braid/kernels"

// advance steps most of the way to the boundary, or past it if that is near.
func (s *Solver) advance() {
	fall := max(0, s.muAfter(s.step.lengths())) / s.now.Mu
	share := min(max(leastShare, 1-fall), mostShare)
	s.now.PrimalStep = 1 / max(1, s.step.limits.Primal/share)
	s.now.DualStep = 1 / max(1, s.step.limits.Dual/share)
	s.now.Iterations++
	mayOvershoot := s.settings.Overshoot && s.aim.gap > overshootGap && s.now.Iterations-s.lastProgress <= overshootPatience
	s.overshot = mayOvershoot && min(s.now.PrimalStep, s.now.DualStep) < longEnough
	if s.overshot {
		s.overshoot()
	} else {
		s.sweep((*Solver).advanceChunk)
	}
}

func (s *Solver) advanceChunk(c *piece) {
	p, d, primal, dual := s.point, &s.step, s.now.PrimalStep, s.now.DualStep
	kernels.Combine(c.cols(p.X), 1, c.cols(p.X), primal, c.cols(d.X))
	kernels.Combine(c.cols(p.Z), 1, c.cols(p.Z), dual, c.cols(d.Z))
	kernels.Combine(c.rows(p.Y), 1, c.rows(p.Y), dual, c.rows(d.Y))
	if c.boxed {
		kernels.AddWhere(c.cols(s.room), c.cols(d.X), c.cols(s.room), -primal)
		kernels.Combine(c.cols(p.W), 1, c.cols(p.W), dual, c.cols(d.W))
	}
}

// overshoot takes a longer step than the bounds allow, and holds back the variables
// that would cross them. That leaves small residuals, which later steps remove.
func (s *Solver) overshoot() {
	n, a := &s.now, &s.aim
	// A variable may always go as far as the plain step would have taken it.
	a.keptPrimal = max(1-mostShare, min(leastKept, 1-n.PrimalStep))
	a.keptDual = max(1-mostShare, min(leastKept, 1-n.DualStep))
	n.PrimalStep, n.DualStep = lengthened(n.PrimalStep, primalOver), lengthened(n.DualStep, dualOver)
	a.target = keptComplementarity * s.muAfter(n.PrimalStep, n.DualStep)
	s.sweep((*Solver).overshootChunk)
}

func lengthened(step, share float64) float64 {
	return max(step, min(longEnough, step+share*min(reachOver*step, 1-step)))
}

func (s *Solver) overshootChunk(c *piece) {
	p, d, primal, dual := s.point, &s.step, s.now.PrimalStep, s.now.DualStep
	kernels.Combine(c.rows(p.Y), 1, c.rows(p.Y), dual, c.rows(d.Y))
	xs := c.cols(p.X)
	zs, dxs, dzs := c.cols(p.Z)[:len(xs)], c.cols(d.X)[:len(xs)], c.cols(d.Z)[:len(xs)]
	keptPrimal, keptDual := s.aim.keptPrimal, s.aim.keptDual
	for k, x := range xs {
		z, dx := zs[k], primal*dxs[k]
		newX, newZ := x+dx, z+dual*dzs[k]
		if newX < keptPrimal*x || newZ < keptDual*z {
			newX, newZ = s.aim.holdBack(x, newX, z, newZ)
			dx = newX - x
		}
		if j := c.lo + k; c.boxed && s.room[j] > 0 {
			t, w := s.room[j], p.W[j]
			newT, newW := t-dx, w+dual*d.W[j]
			if newT < keptPrimal*t || newW < keptDual*w {
				newT, newW = s.aim.holdBack(t, newT, w, newW)
				if dx > 0 {
					newX = x + (t - newT)
				}
			}
			s.room[j], p.W[j] = newT, newW
		}
		xs[k], zs[k] = newX, newZ
	}
}

// holdBack returns where a complementary pair ends that would go from x and z to
// newX and newZ, one of which is too near its bound.
func (a *aim) holdBack(x, newX, z, newZ float64) (float64, float64) {
	leastX, leastZ := a.keptPrimal*x, a.keptDual*z
	switch {
	case newZ >= leastZ:
		return max(leastX, min(mostKept*x, a.target/newZ)), newZ
	case newX >= leastX:
		return newX, max(leastZ, min(mostKept*z, a.target/newX))
	}
	return leastX, leastZ
}
