package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/kernels"
)

const (
	// A pass takes the aggregates in at most mostSlices; with under fewestSlices the prices only swing.
	fewestSlices, mostSlices = 4, 16
	// An auction has fewestPasses, and up to mostPasses while some price is climbing,
	// or while their worth falls by over ebb in a pass: they overshoot until the detours are known.
	fewestPasses, mostPasses, ebb = 8, 24, 0.03
	// A row's miss is its load over its capacity, less 1, and at most largestMiss. In a pass,
	// a price plus the typical cost grows by the gain times the miss, as a share of itself,
	// but by no more than fastestGrowth. It also leads by lead times that.
	largestMiss, fastestGrowth, lead = 2, 2, 0.5
	// The gain falls from 1 to lastGain, so that the last prices are the steadiest.
	lastGain = 1.0 / 3
	// If their worth tops its peak by over surge after earlyPasses, the problem may be
	// infeasible. Only prices that have been tried on the whole network would prove it.
	earlyPasses, surge = 6, 0.1
)

// An auction finds the first prices and trees. A slice of the aggregates at a time moves
// all its flow to its shortest paths, and the prices then follow the overloads, as a
// proportional and integral controller would. That costs a few sweeps and no variables,
// and it leaves the interior-point method only the routes that nearly tie.
//
// A hierarchy is dear to refresh for each slice. So after the first pass, simple aggregates
// sweep all together once a pass, and each slice then chooses among the paths that it has seen.
type auction struct {
	*solver
	slices                 [][]*aggregate
	integral, prices, mean []float64 // by row
	drift                  []float64 // the recent mean of each row's miss
	streak                 []int16   // the steps for which the drift has been positive, or minus those for which it has not
}

// open routes every aggregate.
func (s *solver) open(ctx context.Context) error {
	t, err := s.sweep(ctx, round{edit: true, whole: true})
	if err != nil {
		return err
	}
	rows, groups := len(s.rows.capacity), groupsOf(len(s.aggregates))
	variables, arcs := s.count()
	if err := s.afford(variables, arcs); err != nil {
		return err
	}
	s.rows.collect(s.sweepers, true)
	// A step passes over the network, which must be little beside the slice's own work.
	count := min(mostSlices, groups, arcs/max(1, rows))
	if count >= fewestSlices && !t.cutOff && (s.net.LevelCost > 0 || s.rows.overload() > 0) {
		err = newAuction(s, count).run(ctx)
	}
	s.rows.collect(s.sweepers, false)
	return err
}

func newAuction(s *solver, count int) *auction {
	rows := len(s.rows.capacity)
	a := &auction{solver: s, slices: make([][]*aggregate, count), integral: make([]float64, rows), prices: make([]float64, rows), mean: make([]float64, rows),
		drift: make([]float64, rows), streak: make([]int16, rows)}
	for k, b := range s.all {
		slice := k / kernels.Lanes % count
		a.slices[slice] = append(a.slices[slice], b)
	}
	return a
}

func (a *auction) run(ctx context.Context) error {
	local := a.hierarchy != nil && !slices.ContainsFunc(a.all, func(b *aggregate) bool { return !b.simple() && len(b.sinks) > 0 })
	if local {
		defer a.settings.Runner.Run(len(a.all), func(worker, k int) { a.sweeper(worker).prune(a.all[k]) })
	}
	var worth, peak float64
	for pass, last := 0, false; !last; pass++ {
		before := worth
		if worth, peak = a.steadyWorth(), max(peak, before); pass >= earlyPasses && worth > (1+surge)*peak {
			local = false
		}
		last = pass >= mostPasses-1 || pass >= fewestPasses-1 && !a.climbing() && !(local && worth < (1-ebb)*before)
		if pass >= fewestPasses && pass%2 == 0 && a.hierarchy != nil && !local {
			if a.proof, _ = a.refutes(ctx); a.proof != nil {
				return nil
			}
		}
		if err := a.pass(ctx, 1/(1+(1/lastGain-1)*min(1, float64(pass)/fewestPasses)), local && pass > 0, last); err != nil {
			return err
		}
	}
	a.rows.setPrices(a.rows.filter(func(id int32) bool { return a.mean[id] > 0 }), a.mean)
	return nil
}

// pass moves each slice once: within the subgraphs if it is local.
func (a *auction) pass(ctx context.Context, gain float64, local, last bool) error {
	if local {
		a.rows.collect(a.sweepers, false) // the sweep adds all the flows up anew
		a.setLengths()
		if _, err := a.sweep(ctx, round{edit: true}); err != nil {
			return err
		}
		_, arcs := a.count()
		if err := a.afford(0, arcs); err != nil { // the chords are not variables yet
			return err
		}
	}
	for _, slice := range a.slices {
		if a.bid(gain); last {
			for _, r := range a.rows.active {
				a.mean[r.id] += r.price / float64(len(a.slices))
			}
		}
		if local {
			a.setTolls()
			a.settings.Runner.Run(len(slice), func(worker, k int) { a.shift(a.sweeper(worker), slice[k]) })
		} else {
			a.setLengths()
			if err := a.share(ctx, slice, a.reroute); err != nil {
				return err
			}
		}
		a.rows.collect(a.sweepers, true)
	}
	return nil
}

// climbing reports whether some price is still far too low.
func (a *auction) climbing() bool {
	const passes, costs, drift = 3, 4, 0.02
	return slices.ContainsFunc(a.rows.active, func(r row) bool {
		return int(a.streak[r.id]) > passes*len(a.slices) && r.price > costs*a.net.unit && a.drift[r.id] > drift
	})
}

// steadyWorth returns what the capacities are worth at the prices without their lead.
func (a *auction) steadyWorth() (worth float64) {
	for _, r := range a.rows.active {
		worth += a.integral[r.id] * a.rows.capacity[r.id]
	}
	return worth
}

// bid sets the prices from the loads.
func (a *auction) bid(gain float64) {
	c := a.rows
	if a.net.LevelCost > 0 {
		a.setLevel()
	}
	c.setPrices(c.gather(func(priced []int32, first, end int32) []int32 {
		for id := first; id < end; id++ {
			if limit := c.limit(id); c.load[id] > limit || a.streak[id] != 0 && a.integral[id] != 0 {
				if a.adjust(id, limit, gain); a.prices[id] > 0 {
					priced = append(priced, id)
				}
			} else if a.streak[id] != 0 {
				a.drift[id], a.streak[id] = 0, 0
			}
		}
		return priced
	}), a.prices)
	if worth := c.worth(); a.net.LevelCost > 0 && worth > 0 {
		kernels.Combine(a.integral, a.net.LevelCost/worth, a.integral, 0, a.integral)
		for i := range c.active {
			c.active[i].price *= a.net.LevelCost / worth
		}
	}
}

// adjust moves the price of a row that has one, or is overloaded.
func (a *auction) adjust(id int32, limit, gain float64) {
	miss, perPass := float64(largestMiss), float64(len(a.slices))
	if load := a.rows.load[id]; load < (1+largestMiss)*limit {
		miss = load/limit - 1
	}
	if a.drift[id] += (miss - a.drift[id]) / perPass; a.drift[id] > 0 {
		a.streak[id] = max(a.streak[id], 0) + 1
	} else {
		a.streak[id] = min(a.streak[id], 0) - 1
	}
	// Once all the aggregates have seen a price and the row still misses the same way, it is far off.
	haste := math.Exp2(max(0, math.Abs(float64(a.streak[id]))/perPass-1))
	scale := a.integral[id] + a.net.unit
	a.integral[id] = max(0, a.integral[id]+scale/perPass*max(-fastestGrowth, min(fastestGrowth, gain*(miss+(haste-1)*a.drift[id]))))
	a.prices[id] = max(0, a.integral[id]+lead*gain*scale*min(1, miss))
}

// setLevel aims just under the share of their capacities that the priced rows use.
func (a *auction) setLevel() {
	c, paid := a.rows, 0.0
	for _, r := range c.active {
		paid += r.price * c.load[r.id]
	}
	if worth := c.worth(); worth > 0 {
		c.level.x = 0.98 * paid / worth * a.net.LevelCost
	} else {
		c.level.x = c.peak() / 2
	}
}

// reroute moves the aggregates to their shortest paths, whatever their own bounds.
func (a *auction) reroute(w *sweeper, group []*aggregate) {
	for _, b := range group {
		a.carry(w, b, -1)
		b.uproot()
	}
	a.sweepGroup(w, group, round{edit: true, whole: true})
}
