package price

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/ipm"
)

// A position is where the method stands between two steps.
type position struct {
	tally            // of the last sweep, with the rows' part in its cost and bound
	gap      float64 // relative
	overload float64 // relative
	mu       float64 // the mean product after the last step, or 0 before the first
	products float64 // their sum
	least    float64 // the least gap that a step has had to close
	setbacks int     // the rounds since then
	margin   float64 // for the next sweep
}

// survey sweeps, and measures the point.
func (s *solver) survey(ctx context.Context, at *position) (err error) {
	defer s.settings.Sweeping()()
	r := round{edit: true, margin: at.margin}
	if variables, _ := s.count(); at.products > tune.B*s.scale(at) && variables > s.affordable() && at.setbacks < int(tune.Set) {
		r.share = tune.Drop
	}
	for {
		if at.tally, err = s.sweep(ctx, r); err != nil {
			return err
		}
		s.rows.collect(s.sweepers, false)
		if r.margin < infinity || s.gains.total == 0 {
			break
		}
		r.margin = s.margin(at, infinity) // the first sweep only takes the measure of the gains
	}
	if s.net.LevelCost > 0 && s.rows.level.z == 0 {
		s.rows.level.x = cmp.Or(s.rows.peak(), s.net.LevelCost*s.settings.Tolerance)
	}
	fixed := s.net.costWeight * s.fixedCost
	at.cost, at.bound = at.cost+fixed+s.rows.level.x, at.bound+fixed-s.rows.rent()
	at.overload = max(at.stray, s.rows.overload())
	at.gap = math.Abs(at.cost-at.bound) / s.scale(at)
	s.result.Rounds++
	return nil
}

// scale returns what a gap is relative to.
func (s *solver) scale(at *position) float64 {
	return max(math.Abs(at.cost), math.Abs(at.bound), s.rows.amountUnit*min(1, s.net.unit))
}

func (s *solver) report(at *position) {
	if at.bound > s.bestBound {
		s.bestBound, s.bestRows = at.bound, append(s.bestRows[:0], s.rows.active...)
		for i, r := range s.bestRows {
			s.bestRows[i].price = s.rows.price(r)
		}
	}
	variables, arcs := s.count()
	s.settings.Observe(Round{s.result.Rounds, s.result.Iterations, at.cost, at.bound, at.gap, at.overload, arcs, variables, len(s.rows.active), s.program.Stats()})
}

// count returns the numbers of variables and of arcs in the subgraphs.
func (s *solver) count() (variables, arcs int) {
	for k := range s.bundles {
		b := &s.bundles[k]
		variables, arcs = variables+b.size().Arcs, arcs+len(b.arc)-1+len(b.chords)
	}
	return variables, arcs
}

// advance lays out the restricted problem and steps towards a share of the gap that the
// sweep found. It returns Optimal if the method can go on.
func (s *solver) advance(ctx context.Context, at *position) (ipm.Status, error) {
	began := time.Now()
	gap := at.cost + at.artificial - at.bound + s.rows.pricedExcess()
	widened := s.net.costWeight > 0 && at.mu > 0 && s.widen(at)
	s.rows.choose(at.setbacks < int(tune.Set) && len(s.rows.active) > fewRows)
	gap += s.rows.products()
	variables, arcs := s.count()
	if err := s.afford(variables, arcs); err != nil {
		return ipm.Stalled, err
	}
	pairs := float64(max(1, variables+2*len(s.rows.active)))
	if at.mu == 0 {
		gap += s.rows.misfit() + at.spill
		s.rows.trust(min(tune.BoxM, max(tune.FromBox, tune.Box*math.Sqrt(max(0, gap)/s.scale(at)))))
	}
	gap = max(gap, 1e-6*s.settings.Tolerance*s.scale(at))
	if at.mu == 0 {
		at.mu = tune.Mu0 * gap / pairs
	}
	if at.setbacks++; at.least == 0 || gap < 0.9*at.least {
		at.least, at.setbacks = gap, 0
	}
	target := min(tune.Kappa*gap/pairs, tune.Up*at.mu)
	if at.added == 0 && !widened {
		target = min(target, tune.Kappa2*at.mu)
	}
	if err := s.restrict(max(at.mu, target), target); err != nil {
		return ipm.Stalled, err
	}
	s.result.Build += time.Since(began)

	p := s.program
	p.Looseness = math.Pow(max(1, gap/s.scale(at)/(tune.End*s.settings.Tolerance)), tune.Pow)
	most := min(int(tune.Iters)+int(float64(arcs)/pairs/tune.ItW), 8, max(1, s.settings.MaxIterations-s.result.Iterations))
	var now ipm.Progress
	result, err := s.loop.Solve(ctx, p.Problem, &p.Point, ipm.Settings{Tolerance: math.MaxFloat64, Warm: true, Overshoot: tune.Over > 0 && at.setbacks < int(tune.Set), LeastMu: target, Runner: s.settings.Runner, Correctors: int(tune.Corr),
		Observe: func(progress ipm.Progress) { now = progress },
		Accept: func(*ipm.Point) bool {
			return now.Iterations >= most || now.Iterations > 0 && now.Mu <= tune.Stop*target && min(now.PrimalStep, now.DualStep) > 0.5
		}})
	s.result.Iterations += result.Iterations
	if errors.Is(err, ipm.ErrStart) { // rounding has put the start on a bound
		return ipm.Stalled, nil
	} else if result.Status != ipm.Optimal || err != nil {
		return result.Status, err
	}
	s.readBack()
	at.mu, at.products, at.margin = result.Mu, result.Mu*pairs, s.margin(at, result.Mu)
	return ipm.Optimal, nil
}

// Up to fewRows rows, and fewVariables variables besides a few for each row, cost too
// little to be worth any risk of going round in circles.
const fewRows, fewVariables = 100, 1000

func (s *solver) affordable() int { return fewVariables + 2*len(s.rows.active) }

// margin returns the least gain for which the next sweep adds an arc. Most gains are small
// and come from prices that are still a little off, so the largest are enough.
func (s *solver) margin(at *position, mu float64) float64 {
	if variables, _ := s.count(); variables+2*s.gains.total <= s.affordable() {
		return 0
	}
	return min(tune.Margin*mu, s.gains.threshold(int(tune.Gain*float64(s.affordable())))) * math.Pow(tune.Ease, float64(max(0, at.setbacks-int(tune.Set)+1)))
}

// widen lets the prices go further where they press against their limits. Upwards it does
// so only while the overload outweighs the products: where the problem has no interior,
// some prices would rise for ever to no purpose.
func (s *solver) widen(at *position) (widened bool) {
	widened = s.rows.widen(s.rows.excessCost() > tune.Exc*at.products)
	if at.artificial > at.products {
		s.eachArtificial(func(g *gate, c *chord) {
			if c.z > 0 && c.z < tune.Near*g.cost {
				c.z, g.cost = c.z+2*g.cost, 3*g.cost
				widened = true
			}
		})
	}
	return widened
}
