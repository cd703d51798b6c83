package colgen

import (
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/plain"
)

// costless reports whether nothing costs anything.
func costless(tariffs []plain.Tariff, aggregates []subgraph.Aggregate) bool {
	paid := func(cost float64) bool { return cost != 0 && cost < infinity }
	return !slices.ContainsFunc(tariffs, func(t plain.Tariff) bool { return slices.ContainsFunc(t.Cost, paid) }) &&
		!slices.ContainsFunc(aggregates, func(a subgraph.Aggregate) bool {
			return slices.ContainsFunc(a.Terms, func(t subgraph.Term) bool { return t.Cost != 0 }) ||
				slices.ContainsFunc(a.RootArcs, func(r subgraph.RootArc) bool { return r.Cost != 0 })
		})
}

// madeUpTariffs returns costs between 1 and 2 on the arcs that are not barred, under which few
// paths tie. With none, all would, and the master would spread the flows over every arc.
func madeUpTariffs(free []plain.Tariff) (tariffs []plain.Tariff) {
	costs, random := make([]float64, len(free[0].Cost)), rand.New(rand.NewPCG(1, 1))
	for a := range costs {
		costs[a] = 1 + random.Float64()
	}
	for _, t := range free {
		own := costs
		if slices.Contains(t.Cost, infinity) {
			own = slices.Clone(t.Cost)
			for a := range own {
				own[a] += costs[a]
			}
		}
		tariffs = append(tariffs, plain.Tariff{Cost: own, Scale: 1})
	}
	return tariffs
}

// typicalCost returns the median of a sample of the positive costs or, if there are
// none, of the penalties. Unlike the mean, it ignores a few huge ones.
func typicalCost(tariffs []plain.Tariff, aggregates []subgraph.Aggregate) float64 {
	const sample = 1024
	var costs, penalties []float64
	for arc, arcs := 0, len(tariffs[0].Cost); arc < arcs && len(aggregates) > 0; arc += 1 + arcs/sample {
		payer := &aggregates[arc*len(aggregates)/arcs]
		costs = append(costs, tariffs[payer.Tariff].On(int32(arc)))
	}
	for k := 0; k < len(aggregates); k += 1 + len(aggregates)/sample {
		a := &aggregates[k]
		for i := 0; i < len(a.Terms); i += 1 + len(a.Terms)*len(aggregates)/sample {
			costs = append(costs, a.Terms[i].Cost)
		}
		if len(a.RootArcs) > 0 {
			penalties = append(penalties, a.RootArcs[len(a.RootArcs)-1].Cost)
		}
	}
	for _, list := range [][]float64{costs, penalties} {
		list = slices.DeleteFunc(list, func(cost float64) bool { return cost <= 0 || cost == infinity })
		slices.Sort(list)
		if len(list) > 0 {
			return list[len(list)/2]
		}
	}
	return 0
}

// typicalPrice returns the price at which all the capacities would pay for the level.
func typicalPrice(r *plain.Rows) float64 {
	total := 0.0
	for _, capacity := range r.Capacity {
		if capacity < infinity {
			total += capacity
		}
	}
	if total == 0 {
		return 0
	}
	return r.LevelCost / total
}
