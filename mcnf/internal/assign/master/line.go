package master

import "math"

// An Entry is what a unit of some move adds to the load of a row.
type Entry[S size] struct {
	Row  int32
	Size S
}

// A cycle's sizes are nearly all 1 or -1. They are kept in single precision, which halves the memory that a sweep reads.
type size interface{ float32 | float64 }

// A Direction is a way to move flow: what a unit of it costs by itself, and how it changes the loads.
type Direction[S size] struct {
	Cost    float64
	Entries []Entry[S]
}

// derivatives returns the objective's first two along a direction.
func (d *Direction[S]) derivatives(r *Rows) (gradient, curvature float64) {
	gradient, tangents := d.Cost, r.tangents
	for _, e := range d.Entries {
		t, size := &tangents[e.Row], float64(e.Size)
		gradient += size * t.price
		curvature += size * size * t.slope
	}
	return gradient, curvature
}

// move goes some way along a direction, and reports whether every tangent held.
func (d *Direction[S]) move(r *Rows, step float64) (held bool) {
	held, tangents := true, r.tangents
	for _, e := range d.Entries {
		t, change := &tangents[e.Row], float64(e.Size)*step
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
func (d *Direction[S]) minimise(r *Rows, from, lower, upper float64) (at, first float64) {
	gradient, curvature := d.derivatives(r)
	at, first = from, gradient
	if gradient == 0 {
		return at, first
	}
	next := min(max(at-gradient/curvature, lower), upper)
	short, beyond := from, next // the best point is sought between these
	for trial := 0; next != at && trial < mostTrials; trial++ {
		held := d.move(r, next-at)
		at = next
		if held && trial == 0 {
			break
		}
		gradient, curvature = d.derivatives(r)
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
