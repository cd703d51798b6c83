package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/model"
)

// A Tariff is what the commodities of some classes pay on the arcs for which they have no terms.
type Tariff struct {
	Cost  []float64 // by arc, for a unit; +Inf if the arc is barred
	Scale float64   // the units in one unit of flow
}

// On returns the cost of a unit of flow on an arc.
func (t *Tariff) On(arc int32) float64 { return t.Scale * t.Cost[arc] }

// Tariffs returns the network's tariffs. The first is Cost, and only Reduce makes others.
func (n *Network) Tariffs() []Tariff {
	return append([]Tariff{{n.Cost, 1}}, n.tariffs...)
}

// TariffOf returns the place of a class's tariff in Tariffs.
func (n *Network) TariffOf(class int32) int32 {
	if n.tariffOf == nil {
		return 0
	}
	return n.tariffOf[class]
}

// Tariff returns that of a class.
func (n *Network) Tariff(class int32) Tariff {
	if i := n.TariffOf(class); i > 0 {
		return n.tariffs[i-1]
	}
	return Tariff{n.Cost, 1}
}

// makeTariffs gives each class its tariff for a unit of load, with the terms that its
// commodities have in common. Classes of one size that have none share a tariff.
func (n *Network) makeTariffs(common []model.Commodity) {
	n.tariffOf = make([]int32, len(common))
	ofSize := map[float64]int32{1: 0}
	for class := range int32(len(common)) {
		size, terms := n.size(class), common[class].Terms
		if shared, known := ofSize[size]; known && len(terms) == 0 {
			n.tariffOf[class] = shared
			continue
		}
		n.tariffs = append(n.tariffs, Tariff{n.costsWith(terms), 1 / size})
		n.tariffOf[class] = int32(len(n.tariffs))
		if len(terms) == 0 {
			ofSize[size] = n.tariffOf[class]
		}
	}
}

// costsWith returns each arc's cost under some terms that have no bounds.
func (n *Network) costsWith(terms []model.Term) []float64 {
	if len(terms) == 0 {
		return n.Cost
	}
	costs := slices.Clone(n.Cost)
	for _, t := range terms {
		costs[t.Arc] = n.costOf(t)
		if t.Upper == 0 {
			costs[t.Arc] = math.Inf(1)
		}
	}
	return costs
}

// commonTerms returns, for each class, a commodity with the own costs and barred arcs that all
// of the class have, but for those that are Restricted. It has none if the class has too few
// aggregates to fill the lanes of one sweep, since those are better swept with other classes'.
func (n *Network) commonTerms() []model.Commodity {
	leaders := make([][]*model.Commodity, n.Classes())
	for k := range n.Aggregates {
		if c := n.Leader(k); c.Class != 0 && !c.Restricted {
			leaders[c.Class] = append(leaders[c.Class], c)
		}
	}
	common := make([]model.Commodity, len(leaders))
	for class, all := range leaders {
		if len(all) < kernels.Lanes {
			continue
		}
		terms := slices.DeleteFunc(slices.Clone(all[0].Terms), func(t model.Term) bool {
			return t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1)
		})
		for _, c := range all {
			if !model.SameTerms(c, all[0]) {
				terms = slices.DeleteFunc(terms, func(t model.Term) bool { return c.On(t.Arc) != t })
			}
		}
		common[class].Terms = terms
	}
	return common
}
