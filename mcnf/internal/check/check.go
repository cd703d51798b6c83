// Package check judges answers on the original problem. It is plain scalar code
// that shares nothing with the solver but the model.
//
// No verdict rests on a rounding error. Sums carry a bound on theirs, which counts
// against the answer, and distances are rounded down.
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
	// rounding is the share of its terms below which a shortfall or a gain proves nothing,
	// since it may come of rounding the data.
	rounding = 1e-13
	// margin is how many times a ray's gain must exceed what its errors could explain.
	margin = 1e3
	// sharp is the share of the objective up to which the rounding of distances is not worth
	// a second search. Even a hundred times that is well below the default tolerance.
	sharp = 1e-11
)

// subject is a problem that can be walked row by row and column by column.
type subject interface {
	scale() scale
	sense() (sense, offset float64)
	primal(*primal, *model.Point) *activity
	dual(*dual, *model.Point, *activity) // a certificate has no activity
}

// An activity is what the primal walk finds that the dual one needs.
type activity struct {
	rows       []sum       // a program's, or the loads under a network's capacities
	aggregates []residuals // of a network
	// delayPrices are those at the loads, by arc, or nil if delays do not count.
	delayPrices []float64
}

func subjectOf(p *model.Problem, runner sparse.Runner) subject {
	if p.LP != nil {
		return program{p.LP, runner}
	}
	return newNetwork(p.Network, runner)
}

// objective returns the point's, with a constant.
func (p *primal) objective(offset float64) sum {
	total := p.cost
	total.addScaled(1, p.penalties)
	total.addScaled(1, p.delays.terms)
	total.add(offset)
	return total
}

// Feasibility measures a point's objective and primal residual alone.
func Feasibility(problem *model.Problem, point *model.Point, runner sparse.Runner) (objective, residual float64) {
	if Fits(problem, point) != nil {
		return math.NaN(), math.Inf(1)
	}
	s := subjectOf(problem, runner)
	_, offset := s.sense()
	p := newPrimal(s.scale())
	s.primal(&p, point)
	return p.objective(offset).value(), p.residual
}

// Optimality measures a point. One that Fits refuses is infinitely far from optimal.
// Where delays count, the gap is traffic assignment's relative gap: a share of all that the flows pay.
// The measures have the same bits for any runner, and nil is the caller alone.
func Optimality(problem *model.Problem, point *model.Point, runner sparse.Runner) model.Measures {
	return measure(problem, point, runner, false)
}

// Cheapness is Optimality with the constant that cancels the point's own penalties exactly.
// The objective is then the cost of the flows alone, and the bound is on the cost of any
// flows that pay no more in penalties.
func Cheapness(n *model.Network, point *model.Point, runner sparse.Runner) model.Measures {
	return measure(&model.Problem{Network: n}, point, runner, true)
}

// hopeless are the measures of a point that has no objective.
var hopeless = model.Measures{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.Inf(1), PrimalResidual: math.Inf(1), DualResidual: math.Inf(1)}

func measure(problem *model.Problem, point *model.Point, runner sparse.Runner, costAlone bool) model.Measures {
	if Fits(problem, point) != nil {
		return hopeless
	}
	s := subjectOf(problem, runner)
	size := s.scale()
	sense, offset := s.sense()
	p := newPrimal(size)
	found := s.primal(&p, point)
	if p.delays.endless() {
		return hopeless
	}
	rules := dual{gauge: newGauge(size.cost, size.cost), costs: sense, horizon: far * max(p.unit, p.largest)}

	objective, constant := p.objective(offset), sumOf(offset)
	if costAlone {
		objective, constant = p.cost, sum{}
		constant.addScaled(-1, p.penalties)
	}
	// blur is about what it costs the gap to round the distances once.
	compare := func(d dual) (m model.Measures, blur float64) {
		s.dual(&d, point, found)
		bound := d.objective // on the objective times its sense
		bound.addScaled(sense, constant)
		bound.addScaled(1, p.delays.terms)
		bound.addScaled(-1, p.delays.paid)
		var gap sum
		gap.addScaled(sense, objective)
		gap.addScaled(-1, bound)
		apart := math.Abs(gap.value())
		gap.addScaled(-1, d.owed)
		m = model.Measures{Objective: objective.value(), DualObjective: sense*bound.floor() + 0, PrimalResidual: p.residual, DualResidual: d.residual}
		whole := max(math.Abs(m.Objective), math.Abs(m.DualObjective), p.unit*d.unit)
		if paid := p.cost.value() + p.penalties.value() + p.delays.paid.value(); p.delays.prices != nil && paid > 0 {
			whole = paid
		}
		m.Gap = (max(apart, gap.value()) + gap.doubt()) / whole
		return m, roundoff * d.objective.size / whole
	}
	m, blur := compare(rules)
	if n := problem.Network; n != nil && blur > sharp && m.Gap > sharp && m.Gap < blur*float64(n.Nodes) {
		rules.refine = true
		m, _ = compare(rules)
	}
	return m
}

// Infeasibility checks that the duals in a point, the largest of which is 1,
// prove that no solution exists: they price the rows so that any values within the
// bounds fall short. It returns that shortfall.
func Infeasibility(problem *model.Problem, certificate *model.Point, tolerance float64, runner sparse.Runner) (float64, error) {
	if problem.LP != nil && CrossedBounds(problem.LP) != "" {
		return 0, nil
	} else if err := Fits(problem, certificate); err != nil {
		return 0, err
	}
	if n := problem.Network; n != nil {
		problem = &model.Problem{Network: n.HardLimits(model.Saturation)}
	}
	s := subjectOf(problem, runner)
	reach, largest := far*s.scale().forced, 0.0
	for _, y := range certificate.Duals { // so that to scale them down gains nothing
		largest = max(largest, math.Abs(y))
	}
	d := dual{gauge: newGauge(largest, largest), horizon: reach}
	s.dual(&d, certificate, nil)
	switch shortfall := d.objective.floor(); {
	case !(d.residual <= tolerance):
		return 0, fmt.Errorf("the certificate misses a dual condition by %.3g", d.residual)
	case !(shortfall > rounding*d.objective.size+d.errors*reach):
		return 0, fmt.Errorf("the certificate's shortfall of %.3g proves nothing", shortfall)
	default:
		return shortfall, nil
	}
}

// Unboundedness checks that point is feasible and that the objective improves
// without end along ray.
func Unboundedness(problem *model.Problem, point, ray *model.Point, tolerance float64, runner sparse.Runner) error {
	if err := cmp.Or(Fits(problem, point), Fits(problem, ray)); err != nil {
		return err
	}
	s := subjectOf(problem, runner)
	size := s.scale()
	p := newPrimal(size)
	s.primal(&p, point)
	if !(p.residual <= tolerance) {
		return fmt.Errorf("the ray's starting point misses a row or bound by %.3g", p.residual)
	}
	r := primal{gauge: gauge{unit: 1}, ray: true}
	s.primal(&r, ray)
	sense, _ := s.sense()
	switch {
	case !(r.errors <= tolerance*r.largest):
		return fmt.Errorf("the ray leaves the rows or bounds by %.3g of its length", r.errors/r.largest)
	case !(-sense*r.cost.value() > margin*(rounding*r.cost.size+r.errors*size.cost)):
		return errors.New("the objective does not improve along the ray")
	}
	return nil
}
