package master

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// slack returns the limits' part of the gap.
func (r *Rows) slack() (slack float64) {
	for i, t := range r.tangents[len(r.delays):] {
		slack += t.price * math.Abs(t.load-r.limits[i].capacity)
	}
	return slack
}

// updateMultipliers takes one step of the method of multipliers (Hestenes; Powell).
func (r *Rows) updateMultipliers() {
	for i := range r.limits {
		row := int32(len(r.delays) + i)
		r.limits[i].multiplier = min(r.tangents[row].price, r.limits[i].ceiling)
		r.evaluate(row)
	}
}

// A Scale has the magnitudes that the limits' stiffness is measured in.
type Scale struct {
	Trip, Load float64 // the mean cost of a unit's path, and a typical load
	Tolerance  float64
}

// Review is called once a round. It moves up each edge that a load has passed, and sets each limit's stiffness.
func (r *Rows) Review(s Scale) {
	for row := range r.delays {
		if d := &r.delays[row]; r.tangents[row].load > d.edge {
			nominal := d.road.Delay.Nominal
			d.edge = min(nominal-edgeShrink*(nominal-d.edge), model.Saturation*nominal)
			r.evaluate(int32(row))
		}
	}
	for i := range r.limits {
		row := int32(len(r.delays) + i)
		r.limits[i].review(r.tangents[row], s)
		r.evaluate(row)
	}
}

// review makes a limit firmer if it is missed by nearly as much as a round ago.
func (l *limit) review(t tangent, s Scale) {
	size, missed := max(l.capacity, smallCapacity*s.Load), math.Abs(t.load-l.capacity)
	switch {
	case t.price == 0 && t.load <= l.capacity:
		missed, l.firmness = math.Inf(1), max(firstFirmness, l.firmness/firming)
	case missed <= minorMiss*s.Tolerance*l.capacity:
		missed = math.Inf(1)
	case missed > slowProgress*l.missed && missed < nearMiss*size:
		l.firmness = min(l.firmness*firming, max(firmest*s.Tolerance, leastFirmest))
	}
	l.missed, l.stiffness, l.ceiling = missed, l.firmness*(s.Trip+l.multiplier)/size, rise*(s.Trip+l.multiplier)
}
