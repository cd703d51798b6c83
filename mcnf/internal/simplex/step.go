package simplex

import (
	"math"

	"github.com/braid/braid/mcnf/internal/simplex/lu"
)

const (
	// negligible is the share of a direction's largest change that is rounding error.
	negligible = 1e-12
	// leastPivot is the share of it that a variable needs in order to leave the basis.
	leastPivot = 1e-9
	// flat is the share of its terms within which a direction's slope counts as 0.
	flat = 1e-13
)

// A direction is what happens to the basic variables when another rises by 1.
type direction struct {
	variable int32
	changes  []lu.Entry // by variable, its own included
	largest  float64
	solution []lu.Entry // by position: the matrix's variables fall by this

	cycle []crossing
	sum   tally
}

// aim returns a variable's direction, which is valid until the next call. A cycle
// that crosses no binding row meets only slacks in the matrix.
func (s *simplex) aim(j int32) *direction {
	d := &s.direction
	d.variable, d.cycle, d.solution = j, s.cycle(d.cycle[:0], j), d.solution[:0]
	effect, work := s.effect(&s.summers[0], d.cycle)
	if s.work += work; len(effect) > 0 {
		d.solution = s.factors.Solve(d.solution, effect, rounding)
	}
	if missing := len(s.vars) - len(d.sum.slot); missing > 0 {
		d.sum.slot = append(d.sum.slot, make([]int32, missing)...)
	}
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
	d.changes, d.largest = d.sum.take(negligible)
	s.work += 20 + 6*len(d.changes)
	return d
}

// An objective gives each variable a cost.
type objective bool

const trueCost, violations objective = true, false

func (o objective) of(v *variable) float64 {
	if o == trueCost {
		return v.cost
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

// downhill returns the way, 1 or -1, in which the objective falls along d, or 0.
func (s *simplex) downhill(d *direction, cost objective) float64 {
	var slope, size float64
	for _, e := range d.changes {
		term := cost.of(&s.vars[e.Index]) * e.Value
		slope, size = slope+term, size+math.Abs(term)
	}
	if math.Abs(slope) <= flat*size {
		return 0
	}
	return math.Copysign(1, -slope)
}

// barrier returns the bound that stops a variable which changes at a rate. One that
// is out of bounds stops where it comes in, and nothing stops it from going further out.
func (v *variable) barrier(rate float64) float64 {
	switch side := violationCost(v); {
	case side*rate > 0:
		return math.Copysign(math.Inf(1), rate)
	case side < 0 || side == 0 && rate < 0:
		return v.lower
	}
	return v.upper
}

// step moves one way along d until its variable reaches the goal, or a basic one
// reaches a bound and gives up its place. It reports false if nothing would stop it.
//
// Of the variables that stop it to within their noise, the fastest leaves (Harris 1973).
func (s *simplex) step(d *direction, way, goal float64) bool {
	mover := &s.vars[d.variable]
	length := math.Abs(goal - mover.x)
	reach, least := length, leastPivot*d.largest
	for _, e := range d.changes {
		if v, rate := &s.vars[e.Index], way*e.Value; math.Abs(rate) > least && v != mover {
			if t := (v.barrier(rate) - v.x + math.Copysign(v.noise, rate)) / rate; t < reach {
				reach = t
			}
		}
	}
	if math.IsInf(reach, 1) {
		return false
	}
	stopper, leave := mover, lu.Entry{}
	if reach < length {
		for _, e := range d.changes {
			if v, rate := &s.vars[e.Index], way*e.Value; math.Abs(rate) > least && v != mover {
				if bound := v.barrier(rate); (bound-v.x)/rate <= reach {
					stopper, leave, goal, length, least = v, e, bound, max(0, (bound-v.x)/rate), math.Abs(rate)
				}
			}
		}
	}
	if s.standstill++; length > 0 {
		s.standstill = 0
		for _, e := range d.changes {
			v, change := &s.vars[e.Index], way*length*e.Value
			v.x, v.noise = v.x+change, v.noise+rounding*math.Abs(change)
		}
	}
	s.steps++
	if stopper.x = goal; stopper != mover {
		s.exchange(d, leave.Index, leave.Value)
	}
	return true
}

// bound returns the bound that lies one way from a variable.
func (v *variable) bound(way float64) float64 {
	if way > 0 {
		return v.upper
	}
	return v.lower
}

// pushAll moves each variable that rests between its bounds onto one of them or into
// the basis, and never uphill. It returns how many cannot be, since they lie on a
// whole line of feasible points: by custom those rest at 0.
func (s *simplex) pushAll() (lines int) {
	for _, j := range s.unplaced() {
		if s.err() != nil {
			break
		}
		d := s.aim(j)
		v, way := s.vars[j], s.downhill(d, trueCost)
		if way == 0 {
			way = math.Copysign(1, math.Abs(v.lower-v.x)-math.Abs(v.upper-v.x))
			if math.IsInf(v.lower, -1) && math.IsInf(v.upper, 1) {
				way = math.Copysign(1, -v.x)
			}
		}
		s.pushes++
		if s.step(d, way, v.bound(way)) || s.step(d, -way, v.bound(-way)) {
			continue
		}
		if lines++; v.x != 0 {
			s.step(d, math.Copysign(1, -v.x), 0)
		}
	}
	return lines
}
