package check

import "math"

const (
	// termShare is how much of the size of a sum's terms counts towards the size of its row
	// or column, to allow for their rounding. The allowance stops at the size of the problem's
	// own data, so that neither a huge circulation nor huge multipliers can hide an error.
	termShare = 1e-3
	// far is how many times the largest value a bound must be to count as absent
	// in the dual. Such a bound would multiply a reduced cost's rounding error.
	far = 1e4
)

// scale holds the magnitudes of a problem's data.
type scale struct {
	amount float64 // the largest right-hand side or finite bound
	cost   float64 // the largest cost
	forced float64 // the sum of the amounts that rows and bounds keep away from 0
	moved  float64 // about the most that an optimum has reason to move
}

func (s *scale) costs(cost float64) {
	if c := math.Abs(cost); c > s.cost {
		s.cost = c
	}
}

func (s *scale) bounds(lower, upper float64) {
	if l := math.Abs(lower); l > s.amount && l <= math.MaxFloat64 {
		s.amount = l
	}
	if u := math.Abs(upper); u > s.amount && u <= math.MaxFloat64 {
		s.amount = u
	}
	if lower > 0 {
		s.forced += lower
	} else if upper < 0 {
		s.forced -= upper
	}
}

// A gauge makes an error relative.
type gauge struct {
	unit      float64 // what an error near zero is compared with: 1, or less if all data are less
	allowance float64 // the most that the size of its terms may add to that
}

func newGauge(largest, allowance float64) gauge {
	g := gauge{unit: 1}
	if largest > 0 && largest < 1 {
		g.unit = largest
	}
	g.allowance = max(g.unit, allowance)
	return g
}

// relative returns the error of a sum whose terms have some size, beside a number of the problem's.
func (g gauge) relative(err, datum, size float64) float64 {
	return err / (max(g.unit, math.Abs(datum)) + min(termShare*size, g.allowance))
}

// primal tallies a point's rows and columns, or a ray's.
type primal struct {
	gauge
	ray              bool    // finite bounds count as 0
	cost, penalties  sum     // the objective's two parts
	delays           delays  // and the third, where those count
	residual, errors float64 // the largest relative violation, and the sum of the absolute ones
	largest          float64
}

func newPrimal(s scale) primal { return primal{gauge: newGauge(s.amount, s.moved)} }

// bound judges a value, and reports whether it is within its bounds.
func (p *primal) bound(value, lower, upper float64) bool {
	if value >= lower && value <= upper && !p.ray {
		if size := math.Abs(value); size > p.largest {
			p.largest = size
		}
		return true
	}
	return p.row(sumOf(value), lower, upper) == 0
}

// row judges a sum, and returns how far it is above its upper bound, or minus how far below its lower.
func (p *primal) row(s sum, lower, upper float64) (excess float64) {
	if p.ray {
		lower, upper = cone(lower), cone(upper)
	}
	excess, missed := outside(s, lower, upper)
	p.miss(excess, missed, s)
	return excess
}

// outside returns a sum less the bound that it misses, if any, and that bound.
func outside(s sum, lower, upper float64) (excess, missed float64) {
	value := s.value()
	if value <= lower {
		if below := s.less(lower).value(); !(below >= 0) {
			return below, lower
		}
	}
	if !(value < upper) {
		if above := s.less(upper).value(); !(above <= 0) {
			return above, upper
		}
	}
	return 0, 0
}

// miss enters what a sum is off by, beside the number that it should have come to.
func (p *primal) miss(excess, datum float64, s sum) {
	if s.size > p.largest {
		p.largest = s.size
	}
	if violation := math.Abs(excess) + s.doubt(); violation != 0 {
		p.errors += violation
		p.residual = max(p.residual, p.relative(violation, datum, s.size))
	}
}

func cone(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

func (p *primal) column(x, cost, lower, upper float64) (within bool) {
	if x != 0 {
		p.cost.addProduct(cost, x)
	}
	return p.bound(x, lower, upper)
}

// fork returns an empty tally by the same rules, and join adds one in, with its costs at a weight.
func (p *primal) fork() primal { return primal{gauge: p.gauge, ray: p.ray} }

func (p *primal) join(q *primal, weight float64) {
	p.cost.addScaled(weight, q.cost)
	p.penalties.addScaled(weight, q.penalties)
	p.errors += q.errors
	p.residual, p.largest = max(p.residual, q.residual), max(p.largest, q.largest)
}

// dual tallies the bound that a dual point puts on the objective.
//
// The objective less that bound is a sum of one term for each row and column: its multiplier
// times its distance from the bound that the multiplier prices. None is negative if the
// point is feasible. But a residual within the tolerance, times a huge multiplier, could
// cancel any gap, so such terms are also added up apart.
type dual struct {
	gauge
	costs            float64 // 1, -1 to maximise, or 0 for a certificate
	horizon          float64 // bounds beyond it count as absent
	refine           bool    // distances are to have twice the working precision
	objective        sum
	owed             sum // the terms of the gap that are owed to residuals
	residual, errors float64
}

// side returns the bound at which d·x is least, or 0 if that one is absent.
func (t *dual) side(d, lower, upper float64) (bound float64, absent bool) {
	bound, absent = lower, lower < -t.horizon
	if d < 0 {
		bound, absent = upper, upper > t.horizon
	}
	if absent {
		return 0, true
	}
	return bound, false
}

// price adds the least of d·x for x in [lower, upper], where d is a reduced cost.
func (t *dual) price(d sum, cost, lower, upper float64) {
	value, err := d.value(), 0.0
	if bound, absent := t.side(value, lower, upper); absent {
		err = math.Abs(value) + d.doubt()
	} else if bound != 0 {
		t.objective.addScaled(bound, d)
	}
	if !(math.Abs(value) >= d.doubt()) { // not even its sign is known
		err = math.Abs(value) + d.doubt()
	}
	if err != 0 {
		t.errors += err
		t.residual = max(t.residual, t.relative(err, cost, d.size))
	}
}

// admit enters the term of a row or column that price has had, if that is owed to a residual.
func (t *dual) admit(d float64, x sum, lower, upper float64) {
	if d != 0 {
		bound, absent := t.side(d, lower, upper)
		t.owe(d, x.less(bound), absent || lower == upper)
	}
}

// owe enters a multiplier times a distance if that is negative, or is nothing but a residual.
func (t *dual) owe(d float64, distance sum, residual bool) {
	if residual || !(d*distance.value() >= 0) {
		t.owed.addScaled(d, distance)
		t.owed.drift += math.Abs(d * distance.value()) // for the rounding of either
	}
}

// fork returns an empty tally by the same rules, and join adds one in, at a weight.
func (t *dual) fork() dual { return dual{gauge: t.gauge, costs: t.costs, horizon: t.horizon} }

func (t *dual) join(u *dual, weight float64) {
	t.objective.addScaled(weight, u.objective)
	t.owed.addScaled(weight, u.owed)
	t.errors += u.errors
	t.residual = max(t.residual, u.residual)
}
