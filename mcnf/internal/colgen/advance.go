package colgen

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/ipm"
)

const (
	// A round aims at products that add up to gapShare of the gap that the sweep found: at
	// less, the arcs of later sweeps would find no room to come in. If the sweep changed
	// nothing it aims at calmShare of μ, and it never aims at over mostRise times μ.
	gapShare, calmShare, mostRise = 0.3, 0.1, 1.5
	// It takes up to fewSteps, and more, up to mostSteps, for each sweepShare arcs that a
	// sweep walks for one variable.
	fewSteps, mostSteps, sweepShare = 3, 8, 8
	// Steps that leave μ over divergence times where it began are taken back, mostDivergences times.
	divergence, mostDivergences = 10, 2
	// The first prices may move by the square root of the relative gap, within these shares.
	leastTrust, mostTrust = 0.03, 2
	// The capacity rows are solved loosely, by the gap over lastGaps tolerances to the power
	// looseness, since the next sweep spoils them again.
	lastGaps, looseness = 10, 0.75
	// Penalties rise while the overload is worth over overloadShare of the products.
	overloadShare = 0.1
)

// advance lays out the restricted problem and takes a few steps on it. It returns
// Optimal if the method can go on.
func (s *solver) advance(ctx context.Context, at *position) (ipm.Status, error) {
	began := time.Now()
	gap := at.cost + at.artificial - at.bound + s.rows.pricedExcess()
	widened := s.net.costWeight > 0 && at.mu > 0 && s.widen(at)
	s.rows.choose(at.advancing() && len(s.rows.active) > fewRows)
	variables, arcs := s.count()
	if err := s.afford(variables, arcs); err != nil {
		return ipm.Stalled, err
	}
	pairs := float64(max(1, variables+2*len(s.rows.active)))
	target := s.aim(at, gap+s.rows.products(), pairs)
	if at.added == 0 && !widened {
		target = min(target, calmShare*at.mu)
	}
	if err := s.restrict(max(at.mu, target), target); err != nil {
		return ipm.Stalled, err
	}
	s.result.Build += time.Since(began)

	first, result, err := s.step(ctx, at, target, min(fewSteps+int(float64(arcs)/pairs/sweepShare), mostSteps))
	switch {
	case errors.Is(err, ipm.ErrStart): // rounding has put the start on a bound
		return ipm.Stalled, nil
	case err != nil:
		return result.Status, err
	case result.Status == ipm.Optimal && result.Mu <= divergence*max(first, target):
		s.readBack()
		at.mu, at.products = result.Mu, result.Mu*pairs
	case at.divergences == mostDivergences:
		return ipm.Stalled, nil
	default:
		if at.divergences++; at.divergences == mostDivergences { // plain steps fail too, so the point is far from the centre
			for _, b := range s.all {
				b.forgetDuals()
			}
		}
	}
	at.margin = s.margin(at, at.mu)
	return ipm.Optimal, nil
}

// aim returns the mean product to step towards, given the gap that the products are part of.
func (s *solver) aim(at *position, gap, pairs float64) float64 {
	const rounding = 1e-6 // of the tolerance
	scale := s.scale(at)
	gap = max(gap, rounding*s.settings.Tolerance*scale)
	if at.mu == 0 {
		gap += s.rows.misfit() + at.spill
		at.mu = gap / pairs
		s.rows.trust(min(mostTrust, max(leastTrust, math.Sqrt(gap/scale))))
	}
	if at.setbacks++; at.least == 0 || gap < 0.9*at.least {
		at.least, at.setbacks = gap, 0
	}
	s.program.Looseness = math.Pow(max(1, gap/scale/(lastGaps*s.settings.Tolerance)), looseness)
	return min(gapShare*gap/pairs, mostRise*at.mu)
}

// step runs the interior-point loop until a long step ends near the target, or for the most
// steps. It also returns the first μ.
func (s *solver) step(ctx context.Context, at *position, target float64, most int) (first float64, _ ipm.Result, _ error) {
	most = min(most, max(1, s.settings.MaxIterations-s.result.Iterations))
	var now ipm.Progress
	settings := ipm.Settings{Tolerance: math.MaxFloat64, Warm: true, Overshoot: at.advancing() && at.divergences == 0, LeastMu: target, Runner: s.settings.Runner}
	settings.Observe = func(progress ipm.Progress) {
		if now = progress; now.Iterations == 0 {
			first = now.Mu
		}
	}
	settings.Accept = func(*ipm.Point) bool {
		return now.Iterations >= most || now.Mu <= 2*target && min(now.PrimalStep, now.DualStep) > 0.5
	}
	result, err := s.loop.Solve(ctx, s.program.Problem, &s.program.Point, settings)
	s.result.Iterations += result.Iterations
	return first, result, err
}

// widen lets the prices go further where they press against their limits. Upwards it does
// so only while the overload outweighs the products: where the problem has no interior,
// some prices would rise for ever to no purpose.
func (s *solver) widen(at *position) (widened bool) {
	widened = s.rows.widen(s.rows.excessCost() > overloadShare*at.products)
	if at.artificial > at.products {
		s.eachArtificial(func(g *gate, c *chord) {
			if c.z > 0 && c.z < pressing*g.cost {
				c.z, g.cost = c.z+2*g.cost, 3*g.cost
				widened = true
			}
		})
	}
	return widened
}
