package simplex

import (
	"cmp"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A direction is the change in the basic variables when a nonbasic one rises by 1.
type direction struct {
	variable int32
	changes  []lu.Entry // by variable, its own included
	largest  float64    // the largest magnitude of a change
	solution []lu.Entry // by position: the variables of the working basis fall by this

	cycle []crossing
	sum   accumulator
}

// directionOf returns a variable's direction, which is valid until the next call. A cycle
// that crosses no binding row meets only slacks in the working basis.
func (s *simplex) directionOf(j int32) *direction {
	d := &s.direction
	d.variable, d.solution = j, d.solution[:0]
	d.cycle = s.cycle(d.cycle[:0], j)
	effect, work := s.effect(&s.workspaces[0], d.cycle)
	s.work += work
	if len(effect) > 0 {
		d.solution = s.factors.Solve(d.solution, effect, s.negligible(Rounding))
	}
	d.sum.slot = buffer.Resized(d.sum.slot, len(s.vars))
	add := func(cycle []crossing, amount float64) {
		for _, c := range cycle {
			d.sum.add(c.variable(), amount*c.sign())
		}
		s.work += 4 + 2*len(cycle)
	}
	add(d.cycle, 1)
	for _, e := range d.solution {
		add(s.cycles[e.Index], -e.Value)
	}
	d.changes, d.largest = d.sum.take(s.negligible(dropTolerance))
	s.work += 20 + 6*len(d.changes)
	return d
}

// An objective is that of phase 2 or of phase 1.
type objective struct {
	violations bool
	only       *variable // if not nil, the one variable whose violation counts
}

var trueCost, infeasibility = objective{}, objective{violations: true}

func (o objective) of(v *variable) float64 {
	if !o.violations {
		return v.cost
	} else if o.only != nil && o.only != v {
		return 0
	}
	return violationCost(v)
}

// violationCost is the slope of the distance from a variable to its bounds.
func violationCost(v *variable) float64 {
	switch {
	case v.x < v.lower-v.noise:
		return -1
	case v.x > v.upper+v.noise:
		return 1
	}
	return 0
}

// downhill returns the sign of a step along d that lowers the objective, or 0 if it is flat.
func (s *simplex) downhill(d *direction, cost objective) float64 {
	var slope, size float64
	for _, e := range d.changes {
		term := cost.of(&s.vars[e.Index]) * e.Value
		slope, size = slope+term, size+math.Abs(term)
	}
	if math.Abs(slope) <= optimality*size {
		return 0
	}
	return math.Copysign(1, -slope)
}

// blockingBound returns the bound that stops a variable which changes at a rate. One that
// is out of bounds stops where it comes in, and nothing stops it from going further out.
func (v *variable) blockingBound(rate float64) float64 {
	switch side := violationCost(v); {
	case side*rate > 0:
		return math.Copysign(math.Inf(1), rate)
	case side < 0 || side == 0 && rate < 0:
		return v.lower
	}
	return v.upper
}

// step moves along sign·d until its variable reaches the target, or a basic variable reaches
// a bound and leaves the basis. It reports false if the step is unbounded.
//
// The ratio test has two passes (Harris 1973). The first finds the longest step within the
// bounds widened by their noise, and the second the largest pivot that blocks within it.
func (s *simplex) step(d *direction, sign, target float64) bool {
	entering := &s.vars[d.variable]
	length := math.Abs(target - entering.x)
	reach, least := length, s.negligible(pivotTolerance)*d.largest
	for _, e := range d.changes {
		if v, rate := &s.vars[e.Index], sign*e.Value; math.Abs(rate) > least && v != entering {
			if t := (v.blockingBound(rate) - v.x + math.Copysign(v.noise, rate)) / rate; t < reach {
				reach = t
			}
		}
	}
	if math.IsInf(reach, 1) {
		return false
	}
	blocking, leave := entering, lu.Entry{}
	if reach < length {
		for _, e := range d.changes {
			if v, rate := &s.vars[e.Index], sign*e.Value; math.Abs(rate) > least && v != entering {
				if bound := v.blockingBound(rate); (bound-v.x)/rate <= reach {
					blocking, leave, target = v, e, bound
					length, least = max(0, (bound-v.x)/rate), math.Abs(rate)
				}
			}
		}
	}
	s.degenerate++
	if length > 0 {
		s.degenerate = 0
		for _, e := range d.changes {
			v, change := &s.vars[e.Index], sign*length*e.Value
			v.x, v.noise = v.x+change, v.noise+s.rounding*math.Abs(change)
		}
	}
	s.steps++
	blocking.x = target
	if blocking != entering {
		s.exchange(d, leave.Index, leave.Value)
	}
	return true
}

// rayAlong returns sign·d as values of the form, the largest of which is 1.
func (s *simplex) rayAlong(d *direction, sign float64) *form.Values {
	ray := s.form.NewValues()
	for _, e := range d.changes {
		v, rate := &s.vars[e.Index], sign*e.Value/d.largest
		if x := ray.Primal(int(v.block)); v.column >= 0 && rate > 0 {
			x[v.column] = rate
		} else if v.lower < 0 { // the other half of a split free variable
			x[v.column+1] = -rate
		}
	}
	return ray
}

// lighter returns the sign of a step along d that lowers the sum of the flows, or 0 if it stays the same.
func (s *simplex) lighter(d *direction) float64 {
	var slope float64
	for _, e := range d.changes {
		if v := &s.vars[e.Index]; int(v.block) < len(s.form.Blocks) {
			slope = lu.Difference(slope, e.Value)
		}
	}
	return float64(cmp.Compare(slope, 0))
}

// bound returns the bound towards which a step of the given sign moves a variable.
func (v *variable) bound(sign float64) float64 {
	if sign > 0 {
		return v.upper
	}
	return v.lower
}

// pushAll is the push phase. It moves each superbasic variable to a bound or into the basis,
// and never uphill. It returns how many stay superbasic because they lie on a whole line of
// feasible points. By custom those rest at 0.
func (s *simplex) pushAll() (lines int) {
	for _, j := range s.superbasics() {
		if s.err() != nil {
			break
		}
		d := s.directionOf(j)
		v, sign := s.vars[j], s.downhill(d, trueCost)
		if sign == 0 && s.Thorough { // so that no cycle that was cancelled is filled again
			sign = s.lighter(d)
		}
		if sign == 0 { // towards the nearer bound
			sign = math.Copysign(1, math.Abs(v.lower-v.x)-math.Abs(v.upper-v.x))
			if math.IsInf(v.lower, -1) && math.IsInf(v.upper, 1) {
				sign = math.Copysign(1, -v.x)
			}
		}
		s.pushes++
		if s.step(d, sign, v.bound(sign)) || s.step(d, -sign, v.bound(-sign)) {
			continue
		}
		lines++
		if v.x != 0 {
			s.step(d, math.Copysign(1, -v.x), 0)
		}
	}
	return lines
}
