package assign

import (
	"math"

	"github.com/braid/braid/internal/buffer"
)

// An exactSum adds amounts up with no rounding, and so in any order. Each is cut into a
// part on a coarse grid and a part on a fine one (Demmel and Nguyen, 2013).
type exactSum struct{ coarse, fine float64 }

// A grid has the numbers whose last places are the spacings of an exactSum's two grids.
type grid exactSum

// newGrid returns the grids for sums of up to 2³⁰ amounts that come to no more than some total.
func newGrid(total float64) grid {
	_, exponent := math.Frexp(total)
	return grid{math.Ldexp(1.5, exponent+2), math.Ldexp(1.5, exponent-19)}
}

func (s *exactSum) add(g grid, amount float64) {
	coarse := (amount + g.coarse) - g.coarse
	s.coarse += coarse
	s.fine += (amount - coarse + g.fine) - g.fine
}

// tidy makes the bushes of some origins of one metric whole, and adds their flow to s.loads and s.cost.
func (s *Solver) tidy(origins []*origin) {
	if len(origins) == 0 {
		return
	}
	m, g := origins[0].metric, newGrid(s.net.demand)
	for i := range s.workers {
		s.workers[i].loads = buffer.Zeroed(s.workers[i].loads, len(m.Ways))
	}
	s.runner.Run(len(origins), func(number, i int) {
		w, o := &s.workers[number], origins[i]
		o.lacking = !w.tidier.Tidy(&m.Network, &o.Bush)
		for way, amount := range o.Flows() {
			w.loads[way].add(g, amount)
		}
		o.measureOwn(s.loads)
	})
	for a, cost := range m.costs {
		var sum exactSum
		for i := range s.workers {
			sum.coarse += s.workers[i].loads[a].coarse
			sum.fine += s.workers[i].loads[a].fine
		}
		if flow := sum.coarse + sum.fine; flow != 0 {
			s.cost += cost * flow
			for _, e := range m.rowsOf(int32(a)) {
				s.loads[e.Row] += e.Size * flow
			}
		}
	}
	for _, o := range origins {
		s.cost += o.ownCost
	}
}

// measureOwn sets the origin's ownCost, and adds to the loads of its own rows.
func (o *origin) measureOwn(loads []float64) {
	o.ownCost = 0
	for i, option := range o.Options {
		_, unserved := o.Unserved(i)
		o.ownCost += option.Penalty * unserved
	}
	if len(o.terms) == 0 {
		return
	}
	for way, amount := range o.Flows() {
		t := o.term(way)
		if t.row != none {
			loads[t.row] += amount
		}
		if way < o.metric.Arcs {
			o.ownCost += (t.cost - o.metric.costs[way]) * amount
		}
	}
}

// reload makes every bush whole, and gives the rows their loads.
func (s *Solver) reload() {
	s.loads, s.cost = buffer.Zeroed(s.loads, s.master.Len()), 0
	for _, m := range s.net.metrics {
		s.tidy(m.origins)
	}
	s.master.SetLoads(s.loads)
}
