package form

import (
	"slices"

	"github.com/braid/braid/kernels"
)

// Largest returns the greatest cost and the greatest supply. With no supplies, the amount is
// the greatest right-hand side, and at least 1.
func (f *Form) Largest() (cost, amount float64) {
	for k := range len(f.Blocks) + 1 {
		for _, c := range f.ColumnsOf(k).Cost {
			cost = max(cost, c)
		}
	}
	for _, b := range f.Blocks {
		amount = max(amount, kernels.MaxAbs(b.Supply))
	}
	if amount == 0 {
		amount = max(1, kernels.MaxAbs(f.RHS))
	}
	return cost, amount
}

// Capped returns f with no cost above the ceiling.
func (f *Form) Capped(ceiling float64) *Form {
	g := *f
	g.Blocks = slices.Clone(f.Blocks)
	for k := range len(g.Blocks) + 1 {
		c := g.ColumnsOf(k)
		c.Cost = slices.Clone(c.Cost)
		for j, cost := range c.Cost {
			c.Cost[j] = min(cost, ceiling)
		}
	}
	return &g
}

// ClearAbove sets to 0 each variable that costs more than the ceiling.
func (f *Form) ClearAbove(ceiling float64, v *Values) {
	for k := range len(f.Blocks) + 1 {
		for j, cost := range f.ColumnsOf(k).Cost {
			if cost > ceiling {
				v.Primal(k)[j] = 0
			}
		}
	}
}
