// Package check judges answers on the original problem. It is plain scalar code
// that shares nothing with the solver but the model.
package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

const (
	// termShare is how much of the size of a sum's terms counts towards the size
	// of its row or column. It allows for rounding, and is small so that a huge
	// circulation cannot hide an error.
	termShare = 1e-3
	// far is how many times the largest value a bound must be to count as absent
	// in the dual. Such a bound would multiply a reduced cost's rounding error.
	far = 1e4
	// rounding is the share of its terms below which a sum proves nothing.
	rounding = 1e-13
	// margin is how many times a ray's gain must exceed what its errors could explain.
	margin = 1e3
)

// scale holds the magnitudes of a problem's data.
type scale struct {
	amount float64 // the largest right-hand side or finite bound
	cost   float64 // the largest cost
	forced float64 // the sum of the amounts that rows and bounds keep away from 0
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

// unit is what an error near zero is compared with: 1, or less if all data are less.
func unit(largest float64) float64 {
	if largest > 0 && largest < 1 {
		return largest
	}
	return 1
}

// primal tallies a point's rows and columns, or a ray's.
type primal struct {
	ray              bool // finite bounds count as 0
	unit             float64
	objective, terms float64
	residual, errors float64 // the largest relative violation, and the sum of the absolute ones
	largest          float64
}

// bound judges a value, which is a sum of terms of the given total size.
func (p *primal) bound(value, size, lower, upper float64) {
	if p.ray {
		lower, upper = cone(lower), cone(upper)
	}
	if size > p.largest {
		p.largest = size
	}
	if value >= lower && value <= upper {
		return
	}
	missed := upper
	if value < lower {
		missed = lower
	}
	violation := math.Abs(value - missed)
	p.errors += violation
	p.residual = max(p.residual, violation/(max(p.unit, math.Abs(missed))+termShare*size))
}

func cone(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return 0
}

// fork returns an empty tally by the same rules, and join adds one in.
func (p *primal) fork() primal { return primal{ray: p.ray, unit: p.unit} }

func (p *primal) join(q *primal) {
	p.objective, p.terms, p.errors = p.objective+q.objective, p.terms+q.terms, p.errors+q.errors
	p.residual, p.largest = max(p.residual, q.residual), max(p.largest, q.largest)
}

func (p *primal) column(x, cost, lower, upper float64) {
	p.bound(x, math.Abs(x), lower, upper)
	p.objective += cost * x
	p.terms += math.Abs(cost * x)
}

// dual tallies the bound that a dual point puts on the objective.
type dual struct {
	costs            float64 // 1, -1 to maximise, or 0 for a certificate
	unit, horizon    float64 // bounds beyond the horizon count as absent
	objective, terms float64
	residual, errors float64
}

// price adds the least of d·x for x in [lower, upper], where d is a cost less
// terms of the given total size.
func (t *dual) price(d, cost, size, lower, upper float64) {
	bound, beyond := lower, lower < -t.horizon
	if d < 0 {
		bound, beyond = upper, upper > t.horizon
	}
	switch {
	case d == 0:
	case beyond:
		t.errors += math.Abs(d)
		t.residual = max(t.residual, math.Abs(d)/(max(t.unit, math.Abs(cost))+termShare*size))
	default:
		t.add(d * bound)
	}
}

func (t *dual) add(term float64) { t.objective, t.terms = t.objective+term, t.terms+math.Abs(term) }

// fork returns an empty tally by the same rules, and join adds one in.
func (t *dual) fork() dual { return dual{costs: t.costs, unit: t.unit, horizon: t.horizon} }

func (t *dual) join(u *dual) {
	t.objective, t.terms, t.errors = t.objective+u.objective, t.terms+u.terms, t.errors+u.errors
	t.residual = max(t.residual, u.residual)
}

// subject is a problem that can be walked row by row and column by column.
type subject interface {
	scale() scale
	sense() (sense, offset float64)
	primal(*primal, *model.Point)
	dual(*dual, *model.Point)
}

func subjectOf(p *model.Problem, runner sparse.Runner) subject {
	if p.LP != nil {
		return program{p.LP, runner}
	}
	return newNetwork(p.Network, runner)
}

// Feasibility measures a point's objective and primal residual alone.
func Feasibility(problem *model.Problem, point *model.Point, runner sparse.Runner) (objective, residual float64) {
	if fits(problem, point, asFlows) != nil {
		return math.NaN(), math.Inf(1)
	}
	s := subjectOf(problem, runner)
	_, offset := s.sense()
	p := primal{unit: unit(s.scale().amount)}
	s.primal(&p, point)
	return p.objective + offset, p.residual
}

// Optimality measures a point. One that Fits refuses is infinitely far from optimal.
// The measures have the same bits for any runner, and nil is the caller alone.
func Optimality(problem *model.Problem, point *model.Point, runner sparse.Runner) model.Measures {
	if Fits(problem, point) != nil {
		return model.Measures{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.Inf(1), PrimalResidual: math.Inf(1), DualResidual: math.Inf(1)}
	}
	s := subjectOf(problem, runner)
	size := s.scale()
	sense, offset := s.sense()
	p := primal{unit: unit(size.amount)}
	s.primal(&p, point)
	d := dual{costs: sense, unit: unit(size.cost), horizon: far * max(p.unit, p.largest)}
	s.dual(&d, point)
	m := model.Measures{Objective: p.objective + offset, DualObjective: sense*d.objective + offset, PrimalResidual: p.residual, DualResidual: d.residual}
	m.Gap = math.Abs(m.Objective-m.DualObjective) / max(math.Abs(m.Objective), math.Abs(m.DualObjective), p.unit*d.unit)
	return m
}

// Infeasibility checks that the duals in a point, the largest of which is 1,
// prove that no solution exists: they price the rows so that any values within the
// bounds fall short. It returns that shortfall.
func Infeasibility(problem *model.Problem, certificate *model.Point, tolerance float64, runner sparse.Runner) (float64, error) {
	if problem.LP != nil && CrossedBounds(problem.LP) != "" {
		return 0, nil
	} else if err := fits(problem, certificate, asCertificate); err != nil {
		return 0, err
	}
	s := subjectOf(problem, runner)
	reach := far * s.scale().forced
	d := dual{unit: 1, horizon: reach}
	s.dual(&d, certificate)
	switch {
	case !(d.residual <= tolerance):
		return 0, fmt.Errorf("the certificate misses a dual condition by %.3g", d.residual)
	case !(d.objective > rounding*d.terms+d.errors*reach):
		return 0, fmt.Errorf("the certificate's shortfall of %.3g proves nothing", d.objective)
	}
	return d.objective, nil
}

// Unboundedness checks that point is feasible and that the objective improves
// without end along ray.
func Unboundedness(problem *model.Problem, point, ray *model.Point, tolerance float64, runner sparse.Runner) error {
	if err := cmp.Or(Fits(problem, point), fits(problem, ray, asFlows)); err != nil {
		return err
	}
	s := subjectOf(problem, runner)
	size := s.scale()
	p := primal{unit: unit(size.amount)}
	s.primal(&p, point)
	if !(p.residual <= tolerance) {
		return fmt.Errorf("the ray's starting point misses a row or bound by %.3g", p.residual)
	}
	r := primal{ray: true, unit: 1}
	s.primal(&r, ray)
	sense, _ := s.sense()
	switch {
	case !(r.errors <= tolerance*r.largest):
		return fmt.Errorf("the ray leaves the rows or bounds by %.3g of its length", r.errors/r.largest)
	case !(-sense*r.objective > margin*(rounding*r.terms+r.errors*size.cost)):
		return errors.New("the objective does not improve along the ray")
	}
	return nil
}
