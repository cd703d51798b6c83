package colgen

import (
	"context"

	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/shift"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

// An opening is the first rounds, in which the method of multipliers stands in for the
// master. It needs no factor, lets prices climb quickly and leaves flow on few chords, but
// it gains only the first few digits.
type opening struct {
	openingInput
	cycles      shift.Cycles
	multipliers shift.Multipliers
	prices      rows.Prices

	open     bool    // the master has not taken over
	spent    bool    // it should, in this round
	climbing bool    // some price is still rising fast
	light    bool    // the level's weight is still short of its last
	weight   float64 // the level's cost in the next round
	heaviest float64 // the most that this may be

	rounds   int
	merit    float64 // the least so far
	setbacks int     // the rounds since then
}

// openingInput is what the opening may touch: the subgraphs' flows and trees, and the rows' prices.
type openingInput struct {
	network    *subgraph.Network
	aggregates []subgraph.Aggregate
	loads      *rows.Loads
	active     *rows.Active
	runner     sparse.Runner
	freeWeight bool // see Settings
}

// begin starts from the present flows, which cost so much, and from the active rows' prices.
func (o *opening) begin(input openingInput, cost float64) {
	*o = opening{openingInput: input, cycles: o.cycles, multipliers: o.multipliers, prices: input.active.Prices(o.prices), open: true, merit: infinity}
	r, base := o.network.Rows, o.network.Unit
	level := 1.0
	if r.HasLevel() {
		level = r.Level(o.active.Level.X)
		o.weight, o.heaviest = r.LevelCost, r.LevelCost
		if o.freeWeight && cost > 0 { // a light one first spreads the flows over the cheap detours
			o.weight = min(o.weight, max(o.active.Worth(), tuning.FirstLevelShare*cost/level))
		}
		base = min(base, o.weight*level/o.loads.Limited())
		o.weigh(level)
	}
	o.multipliers.Reset(r, o.prices, base, level)
}

// weigh makes the weight the level's cost.
func (o *opening) weigh(level float64) {
	o.network.Rows.LevelCost = o.weight
	o.active.Level.X = level * o.weight
}

// review takes in a sweep: what the flows cost, and what they would save on their shortest paths.
func (o *opening) review(cost, saving, scale float64) {
	o.light = o.freeWeight && o.network.Rows.HasLevel() && o.raiseWeight(cost, saving)
	merit := (saving + o.active.FirstGap()) / scale
	if o.rounds == 0 { // that misses the overloads of rows whose prices have yet to rise
		merit = infinity
	}
	o.setbacks++
	if o.climbing || o.light || merit < tuning.OpeningProgress*o.merit {
		o.merit, o.setbacks = merit, 0
	}
	arrived := merit <= tuning.OpeningGap && !o.climbing && !o.light
	o.spent = arrived || o.rounds >= tuning.OpeningRounds || o.setbacks >= tuning.OpeningSetbacks
}

// raiseWeight reports whether the weight is still too light. It raises it once the flows have caught up.
func (o *opening) raiseWeight(cost, saving float64) bool {
	level, last := o.multipliers.Level, o.heaviest
	if cost > 0 {
		last = min(last, tuning.LastLevelShare*cost/level)
	}
	if tuning.NearWeight*o.weight >= last {
		return false
	}
	if o.rounds > 0 && saving < tuning.CaughtUp*o.weight*level {
		o.weight = min(last, tuning.WeightGrowth*o.weight)
	}
	return true
}

// step is a round's work: it shifts the flows within the subgraphs, and gives the rows new prices.
func (o *opening) step(ctx context.Context) error {
	m := &o.multipliers
	o.rounds++
	m.Gather(o.loads, o.weight)
	o.cycles.List(o.network, o.aggregates, m.Place, o.runner)
	for block := range tuning.Blocks {
		if block > 0 {
			o.cycles.Pivot(m.Ramps)
		}
		for range tuning.Updates {
			if err := ctx.Err(); err != nil {
				return err
			}
			m.FitLevel()
			o.cycles.Pass(m.Ramps)
			m.FitLevel()
			m.Update()
		}
		m.Adapt(o.loads)
	}
	o.cycles.MarkIdle(m.Ramps)
	o.prices, o.climbing = m.Finish(o.prices, o.loads, o.network.Unit)
	o.active.Set(o.prices)
	o.weigh(m.Level)
	return nil
}
