package master

import "math"

// An Entry is what a unit of some move adds to the load of a row.
type Entry struct {
	Row  int32
	Size float64
}

// A Direction is a way to move flow: what a unit of it costs by itself, and how it changes the loads.
type Direction struct {
	Cost    float64
	Entries []Entry
}

// derivatives returns the objective's first two along a direction.
func (r *Rows) derivatives(d *Direction) (gradient, curvature float64) {
	gradient, tangents := d.Cost, r.tangents
	for _, e := range d.Entries {
		t := &tangents[e.Row]
		gradient += e.Size * t.price
		curvature += e.Size * e.Size * t.slope
	}
	return gradient, curvature
}

// move goes some way along a direction, and reports whether every tangent held.
func (r *Rows) move(d *Direction, step float64) (held bool) {
	held, tangents := true, r.tangents
	for _, e := range d.Entries {
		t, change := &tangents[e.Row], e.Size*step
		t.load += change
		t.price += t.slope * change
		if t.load < t.low || t.load > t.high {
			r.evaluate(e.Row)
			held = false
		}
	}
	return held
}

// minimise moves from a place along a direction to about its best point between two bounds, by
// Newton's method inside a bracket. It returns that point, and the gradient at the first.
func (r *Rows) minimise(d *Direction, from, lower, upper float64) (at, first float64) {
	gradient, curvature := r.derivatives(d)
	at, first = from, gradient
	if gradient == 0 {
		return at, first
	}
	next := min(max(at-gradient/curvature, lower), upper)
	short, beyond := from, next // the best point is sought between these
	for trial := 0; next != at && trial < mostTrials; trial++ {
		held := r.move(d, next-at)
		at = next
		if held && trial == 0 {
			break
		}
		gradient, curvature = r.derivatives(d)
		overshot := gradient*first < 0
		if trial == 0 && !overshot || math.Abs(gradient) <= overshoot*math.Abs(first) {
			break
		}
		if overshot {
			beyond = at
		} else {
			short = at
		}
		next = at - gradient/curvature
		if !((next-short)*(next-beyond) < 0) {
			next = (short + beyond) / 2
		}
	}
	return at, first
}
