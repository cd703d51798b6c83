package master

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// Stiffen gives the limits their first stiffness, from the cost of a typical trip and a typical load.
func (r *Rows) Stiffen(trip, load float64) {
	for i := range r.limits {
		l := &r.limits[i]
		l.stiffness, l.missed = firstStiffness*trip/max(l.capacity, smallCapacity*load), math.Inf(1)
		r.evaluate(int32(len(r.delays) + i))
	}
}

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
		r.limits[i].multiplier = r.tangents[row].price
		r.evaluate(row)
	}
}

// Review is called once a round. It moves up each edge that a load has passed, and stiffens each
// limit that is missed by more than the tolerance and by nearly as much as before.
func (r *Rows) Review(tolerance float64) {
	for row := range r.delays {
		if d := &r.delays[row]; r.tangents[row].load > d.edge {
			nominal := d.road.Delay.Nominal
			d.edge = min(nominal-edgeShrink*(nominal-d.edge), model.Saturation*nominal)
			r.evaluate(int32(row))
		}
	}
	for i, t := range r.tangents[len(r.delays):] {
		l, missed := &r.limits[i], math.Abs(t.load-r.limits[i].capacity)
		if t.price == 0 || missed <= tolerance*l.capacity {
			missed = math.Inf(1)
		} else if missed > slowProgress*l.missed {
			l.stiffness *= stiffening
			l.multiplier = max(0, t.price-l.stiffness*(t.load-l.capacity))
			r.evaluate(int32(len(r.delays) + i))
		}
		l.missed = missed
	}
}
