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
		r.limits[i].update(r.tangents[row], r.tolerance)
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
	r.tolerance = s.Tolerance
	for row := range r.delays {
		if d := &r.delays[row]; r.tangents[row].load > d.edge {
			nominal := d.road.Delay.Nominal
			d.edge = min(nominal-edgeShrink*(nominal-d.edge), model.Saturation*nominal)
			r.evaluate(int32(row))
		}
	}
	for i := range r.limits {
		row := int32(len(r.delays) + i)
		r.limits[i].review(s)
		r.evaluate(row)
	}
}

// update makes a limit's price its multiplier. If that only crawls, it makes the limit firmer.
func (l *limit) update(t tangent, tolerance float64) {
	missed := t.load - l.capacity
	share := math.Abs(missed) / l.capacity
	matters := t.price > 0 && t.price < l.ceiling && share > minorMiss*tolerance && share < nearMiss
	crawls := math.Abs(missed-l.missed) < crawl*math.Abs(missed)
	if matters && crawls && l.firmness < max(firmest*tolerance, leastFirmest) {
		l.firmness *= firming
		l.stiffness *= firming
	}
	l.multiplier, l.missed = min(t.price, l.ceiling), missed
}

func (l *limit) review(s Scale) {
	typical := s.Trip + l.multiplier
	l.firmness = max(firstFirmness, l.firmness/relaxing)
	l.stiffness = l.firmness * typical / max(l.capacity, smallCapacity*s.Load)
	l.ceiling = rise * typical
}
