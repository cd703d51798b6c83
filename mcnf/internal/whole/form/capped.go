package form

import (
	"slices"

	"github.com/braid/braid/kernels"
)

// Largest returns the greatest cost and the greatest supply. With no supplies, the amount is
// the greatest right-hand side, and at least 1.
func (f *Form) Largest() (cost, amount float64) {
	greatest := func(costs []float64) {
		for _, c := range costs {
			cost = max(cost, c)
		}
	}
	greatest(f.Loose.Cost)
	for _, b := range f.Blocks {
		greatest(b.Cost)
		amount = max(amount, kernels.MaxAbs(b.Supply))
	}
	if amount == 0 {
		amount = max(1, kernels.MaxAbs(f.RHS))
	}
	return cost, amount
}

// Capped returns f with no cost above the ceiling.
func (f *Form) Capped(ceiling float64) *Form {
	capped := func(costs []float64) []float64 {
		costs = slices.Clone(costs)
		for j, c := range costs {
			costs[j] = min(c, ceiling)
		}
		return costs
	}
	g := *f
	g.Blocks, g.Loose.Cost = slices.Clone(f.Blocks), capped(f.Loose.Cost)
	for k, b := range f.Blocks {
		g.Blocks[k].Cost = capped(b.Cost)
	}
	return &g
}

// ClearAbove sets to 0 each variable that costs more than the ceiling.
func (f *Form) ClearAbove(ceiling float64, v *Values) {
	clearDear := func(costs, x []float64) {
		for j, c := range costs {
			if c > ceiling {
				x[j] = 0
			}
		}
	}
	clearDear(f.Loose.Cost, v.Loose)
	for k, b := range f.Blocks {
		clearDear(b.Cost, v.Flow[k])
	}
}
