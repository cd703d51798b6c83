package mcnf

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// Times returns the time that a unit takes on each arc: its free time, and its delay at the final
// load. Tolls, lengths and the prices of capacities are no part of it. Under an objective that
// leaves delays out, it returns nil.
func (s *Solution) Times() []float64 {
	if !s.Goal.HasDelays() {
		return nil
	}
	times := s.Loads()
	for a, load := range times {
		times[a] = timeAt(s.answer.Problem.Network.RoadOf(a), load)
	}
	return times
}

func timeAt(r model.Road, load float64) float64 { return r.Time + r.Delay.At(r.Time, load).Value }

// totals returns what all units together pay, delays included, and the time that they take.
// A unit's size counts in the loads alone.
func totals(n *model.Network, point *model.Point) (cost, time float64) {
	units, loads := make([]float64, len(n.Arcs)), make([]float64, len(n.Arcs))
	for _, b := range point.Aggregates {
		c, paid := &n.Commodities[b.Members[0]], 0.0
		size := n.Class(c.Class).Size
		for i, a := range b.Flow.Arcs {
			amount, each := math.Abs(b.Flow.Amounts[i]), n.Arcs[a].Cost
			if len(c.Terms) > 0 {
				if own := c.On(a); own.OwnCost {
					each = own.Cost
				}
			}
			paid += amount * each
			units[a] += amount
			loads[a] += size * amount
		}
		cost += paid
	}
	for a, amount := range units {
		road := n.RoadOf(a)
		delay := road.Delay.At(road.Time, loads[a]).Value
		cost += amount * delay
		time += amount * (road.Time + delay)
	}
	return cost, time
}
