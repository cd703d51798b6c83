package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/pricing"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// heuristic is the Lagrangian price heuristic, which finds the first prices and trees. One
// slice of the aggregates at a time moves all its flow to its shortest paths, and the prices
// then follow the overloads, as a proportional-integral controller would. That costs a few
// sweeps and no variables, and it leaves the master only the routes that nearly tie.
//
// A hierarchy is dear to refresh for each slice. So after the first pass, the passes are
// local if they can be: all aggregates are swept once, and each slice then chooses among
// the paths that it has seen.
type heuristic struct {
	heuristicInput
	slices []pricing.Slice
	listed rows.Prices

	// By row:
	integral []float64 // the controller's integral term
	price    []float64 // that plus its proportional term
	mean     []float64 // of the price over the last pass
	drift    []float64 // the recent mean of the miss
	streak   []int16   // the steps for which the drift has been positive, or minus those for which it has not
}

// heuristicInput is what the heuristic may touch: the subgraphs, the loads and the rows' prices.
type heuristicInput struct {
	prover
	active   *rows.Active
	settings Settings
}

// run routes every aggregate. If the prices run away and give a certificate, it stops there.
func (h *heuristic) run(ctx context.Context, input heuristicInput) (*Certificate, error) {
	h.heuristicInput = input
	all, err := h.pricer.Sweep(ctx, pricing.Sweep{Mode: pricing.AllOrNothing})
	if err != nil {
		return nil, err
	}
	variables, arcs := subgraph.Size(h.aggregates)
	if err := h.settings.afford(variables, arcs); err != nil {
		return nil, err
	}
	h.loads.Collect(true)
	defer h.loads.Collect(false)
	// A step passes over the rows, which must be little beside the slice's own work.
	count := len(h.loads.Load)
	slices := min(tuning.MostSlices, (len(h.aggregates)+kernels.Lanes-1)/kernels.Lanes, arcs/max(1, count))
	if slices < tuning.FewestSlices || all.Unreachable() || !h.network.Rows.HasLevel() && h.loads.Overload(0) == 0 {
		return nil, nil
	}
	h.slices = h.pricer.Slices(slices)
	for _, byRow := range []*[]float64{&h.integral, &h.price, &h.mean, &h.drift} {
		*byRow = buffer.Zeroed(*byRow, count)
	}
	h.streak = buffer.Zeroed(h.streak, count)
	return h.passes(ctx)
}

func (h *heuristic) passes(ctx context.Context) (*Certificate, error) {
	local := h.pricer.HasHierarchy() && !slices.ContainsFunc(h.aggregates, func(a subgraph.Aggregate) bool { return !a.Simple() && !a.Pooled && len(a.Sinks) > 0 })
	if local {
		defer h.pricer.Prune()
	}
	var worth, peak float64
	for pass, last := 0, false; !last; pass++ {
		before := worth
		worth, peak = h.steadyWorth(), max(peak, before)
		if pass >= tuning.EarlyPasses && worth > (1+tuning.Surge)*peak {
			local = false // it may be infeasible, and only prices tried on the whole network would prove that
		}
		ebbing := local && worth < (1-tuning.Ebb)*before
		last = pass >= tuning.MostPasses-1 || pass >= tuning.FewestPasses-1 && !h.climbing() && !ebbing
		if pass >= tuning.FewestPasses && pass%2 == 0 && h.pricer.HasHierarchy() && !local {
			if certificate, err := h.prove(ctx, h.prices()); certificate != nil || err != nil {
				return certificate, err
			}
		}
		gain := 1 / (1 + (tuning.GainFall-1)*min(1, float64(pass)/float64(tuning.FewestPasses)))
		if err := h.pass(ctx, gain, local && pass > 0, last); err != nil {
			return nil, err
		}
	}
	h.active.Select(h.mean, func(row int32) bool { return h.mean[row] > 0 })
	return nil, nil
}

func (h *heuristic) prices() rows.Prices {
	h.listed = h.active.Prices(h.listed)
	return h.listed
}

// pass moves each slice once: within the subgraphs if it is local.
func (h *heuristic) pass(ctx context.Context, gain float64, local, last bool) error {
	if local {
		h.loads.Collect(false) // the sweep adds all the flows up anew
		h.pricer.SetPrices(h.network, h.prices())
		if _, err := h.pricer.Sweep(ctx, pricing.Sweep{Mode: pricing.Extend}); err != nil {
			return err
		}
	}
	for _, slice := range h.slices {
		h.updatePrices(gain)
		if last {
			for _, r := range h.active.Rows {
				h.mean[r.ID] += r.Price / float64(len(h.slices))
			}
		}
		if local {
			h.pricer.ReassignWithin(slice, h.prices())
		} else if err := h.pricer.Reassign(ctx, h.network, slice, h.prices()); err != nil {
			return err
		}
		h.loads.Collect(true)
	}
	return nil
}

// climbing reports whether some price is still far too low.
func (h *heuristic) climbing() bool {
	return slices.ContainsFunc(h.active.Rows, func(r rows.Row) bool {
		return int(h.streak[r.ID]) > tuning.ClimbPasses*len(h.slices) && r.Price > tuning.ClimbUnits*h.network.Unit
	})
}

// steadyWorth returns what the capacities are worth at the integral terms alone.
func (h *heuristic) steadyWorth() (worth float64) {
	for _, r := range h.active.Rows {
		worth += h.integral[r.ID] * h.network.Rows.Capacity[r.ID]
	}
	return worth
}

// updatePrices is one step of the controller. With a level, it scales the prices to pay for that.
func (h *heuristic) updatePrices(gain float64) {
	plain, active, load := h.network.Rows, h.active, h.loads.Load
	if plain.HasLevel() {
		h.setLevel()
	}
	level := active.Level.X
	active.Select(h.price, func(row int32) bool {
		if limit := plain.Limit(row, level); load[row] > limit || h.streak[row] != 0 && h.integral[row] != 0 {
			h.adjust(row, limit, gain)
			return h.price[row] > 0
		}
		if h.streak[row] != 0 {
			h.drift[row], h.streak[row] = 0, 0
		}
		return false
	})
	if worth := active.Worth(); plain.HasLevel() && worth > 0 {
		scale := plain.LevelCost / worth
		kernels.Combine(h.integral, scale, h.integral, 0, h.integral)
		for i := range active.Rows {
			active.Rows[i].Price *= scale
		}
	}
}

// adjust moves the price of a row that has one, or is overloaded. The row's miss is its
// load over its limit, less 1.
func (h *heuristic) adjust(row int32, limit, gain float64) {
	miss, perPass := float64(tuning.LargestMiss), float64(len(h.slices))
	if load := h.loads.Load[row]; load < (1+tuning.LargestMiss)*limit {
		miss = load/limit - 1
	}
	h.drift[row] += (miss - h.drift[row]) / perPass
	if h.drift[row] > 0 {
		h.streak[row] = max(h.streak[row], 0) + 1
	} else {
		h.streak[row] = min(h.streak[row], 0) - 1
	}
	// Once all the aggregates have seen a price and the row still misses the same way, it is far off.
	haste := math.Exp2(max(0, math.Abs(float64(h.streak[row]))/perPass-1))
	growth := max(-tuning.FastestGrowth, min(tuning.FastestGrowth, gain*(miss+(haste-1)*h.drift[row])))
	scale := h.integral[row] + h.network.Unit
	h.integral[row] = max(0, h.integral[row]+scale/perPass*growth)
	h.price[row] = max(0, h.integral[row]+tuning.Proportional*gain*scale*min(1, miss))
}

// setLevel aims just under the share of their capacities that the priced rows use.
func (h *heuristic) setLevel() {
	paid := 0.0
	for _, r := range h.active.Rows {
		paid += r.Price * h.loads.Load[r.ID]
	}
	if worth := h.active.Worth(); worth > 0 {
		h.active.Level.X = tuning.LevelShare * paid / worth * h.network.Rows.LevelCost
	} else {
		h.active.Level.X = h.loads.Peak() / 2
	}
}
