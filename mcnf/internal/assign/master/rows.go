package master

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// Rows are the loads that have a price, which never falls as the load grows. The first rows
// are the roads with delays, and the rest are the hard limits.
type Rows struct {
	principle model.Principle
	tangents  []tangent // by row
	delays    []delay
	limits    []limit
	tolerance float64
}

// A tangent follows a row's price while its load stays near where that was last worked out.
type tangent struct {
	load, price, slope float64
	low, high          float64 // the loads between which it is trusted
}

// A delay is a road's. One that has no value at its nominal capacity goes on as a straight line from
// an edge below that, so that any load has a price. The edge moves up until the load is under it.
type delay struct {
	road model.Road
	edge float64
}

// A limit has the price of an augmented Lagrangian: max(0, multiplier + stiffness·(load − capacity)).
type limit struct {
	capacity, multiplier, stiffness float64

	firmness float64 // the stiffness, in typical prices over capacities
	ceiling  float64 // of the multiplier, in this round
	missed   float64 // the load less the capacity, at the last update
}

// Reset removes all rows.
func (r *Rows) Reset(p model.Principle) {
	*r = Rows{principle: p, tangents: r.tangents[:0], delays: r.delays[:0], limits: r.limits[:0]}
}

// AddDelay adds the row of a road, and returns it. All must come before the first limit.
func (r *Rows) AddDelay(road model.Road) int32 {
	d := delay{road, math.Inf(1)}
	if road.Delay.Kind == model.Kleinrock {
		d.edge = firstEdge * road.Delay.Nominal
	}
	r.delays, r.tangents = append(r.delays, d), append(r.tangents, tangent{})
	return int32(len(r.tangents) - 1)
}

// AddLimit adds the row of a finite capacity, and returns it. Its price is its multiplier until the first Review.
func (r *Rows) AddLimit(capacity float64) int32 {
	r.limits, r.tangents = append(r.limits, limit{capacity: capacity, firmness: firstFirmness, missed: math.Inf(1)}), append(r.tangents, tangent{})
	return int32(len(r.tangents) - 1)
}

// Len returns the number of rows.
func (r *Rows) Len() int { return len(r.tangents) }

// Price returns a row's.
func (r *Rows) Price(row int32) float64 { return r.tangents[row].price }

// SetMultiplier sets the price that a limit has when it is just full.
func (r *Rows) SetMultiplier(row int32, price float64) {
	r.limits[int(row)-len(r.delays)].multiplier = max(price, 0)
}

// SetLoads sets every row's load, and its price to match.
func (r *Rows) SetLoads(loads []float64) {
	for row := range r.tangents {
		r.tangents[row].load = loads[row]
		r.evaluate(int32(row))
	}
}

// evaluate works out a row's tangent at its load.
func (r *Rows) evaluate(row int32) {
	t := &r.tangents[row]
	if i := int(row) - len(r.delays); i >= 0 {
		r.limits[i].evaluate(t)
	} else {
		r.delays[row].evaluate(t, r.principle)
	}
}

func (d *delay) evaluate(t *tangent, p model.Principle) {
	at := p.Price(&d.road, min(t.load, d.edge))
	if t.load > d.edge {
		*t = tangent{t.load, at.Value + at.Slope*(t.load-d.edge), at.Slope, d.edge, math.Inf(1)}
		return
	}
	if at.Slope > math.MaxFloat64 { // a power below 1 starts vertically
		at.Slope = p.Price(&d.road, leastLoad*d.road.Delay.Nominal).Slope
	}
	reach := trust * max(t.load, 0)
	if d.edge <= math.MaxFloat64 {
		reach = trust * (d.road.Delay.Nominal - t.load)
	}
	*t = tangent{t.load, min(at.Value, model.Infinite), min(at.Slope, model.Infinite), t.load - reach, t.load + reach}
}

func (l *limit) evaluate(t *tangent) {
	if l.stiffness == 0 {
		*t = tangent{t.load, l.multiplier, 0, math.Inf(-1), math.Inf(1)}
		return
	}
	kink := l.capacity - l.multiplier/l.stiffness
	if price := l.multiplier + l.stiffness*(t.load-l.capacity); price > 0 {
		*t = tangent{t.load, price, l.stiffness, kink, math.Inf(1)}
	} else {
		*t = tangent{t.load, 0, 0, math.Inf(-1), kink}
	}
}

// An Account adds up the rows at their present loads.
type Account struct {
	Terms    float64 // what the delays add to the objective
	Delays   float64 // their prices times their loads
	Slack    float64 // the limits' prices times their distances from the capacities, which is part of the gap
	Overload float64 // the largest relative excess over a capacity or an edge
}

// Account returns that of the rows. An excess is a share of the capacity, or of unit if that is more.
func (r *Rows) Account(unit float64) (a Account) {
	for row := range r.delays {
		d, t := &r.delays[row], &r.tangents[row]
		a.Terms += r.principle.Term(&d.road, min(t.load, d.edge))
		a.Delays += t.price * t.load
		if t.load > d.edge {
			a.Overload = max(a.Overload, max(t.load, d.road.Delay.Nominal)/d.edge-1)
		}
	}
	for i, t := range r.tangents[len(r.delays):] {
		excess := t.load - r.limits[i].capacity
		a.Slack += t.price * math.Abs(excess)
		a.Overload = max(a.Overload, excess/max(r.limits[i].capacity, unit))
	}
	return a
}
