package mcnf

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

// A Bottleneck is a capacity, or a linear program's linking row, that has a price.
type Bottleneck struct {
	Name                  string
	Load, Capacity, Price float64
}

// Bottlenecks returns those of the solved problem, dearest first.
func (s *Solution) Bottlenecks(problem *Problem) ([]Bottleneck, error) {
	const noticeable = 1e-6 // of the highest price or cost; below it are the method's traces
	m, err := problem.valid()
	if err == nil {
		err = s.belongsTo(m)
	}
	if err != nil {
		return nil, err
	}
	var all []Bottleneck
	var top float64
	if m.LP != nil {
		all, top = s.pricedRows(m.LP)
	} else {
		all, top = s.pricedCapacities(m.Network)
	}
	slices.SortStableFunc(all, func(a, b Bottleneck) int { return cmp.Compare(b.Price, a.Price) })
	if len(all) > 0 && (s.Status == Infeasible || all[0].Price > top) {
		top = all[0].Price
	}
	return slices.DeleteFunc(all, func(b Bottleneck) bool { return b.Price <= noticeable*top }), nil
}

func (s *Solution) pricedRows(lp *model.LP) (all []Bottleneck, topCost float64) {
	loads := make([]float64, lp.A.Rows)
	lp.A.MulVecTo(loads, s.point.Values)
	for _, i := range form.LinkingRows(lp) {
		bound := lp.RowUpper[i]
		if math.Abs(loads[i]-lp.RowLower[i]) < math.Abs(loads[i]-bound) {
			bound = lp.RowLower[i]
		}
		all = append(all, Bottleneck{"row " + lp.RowNames[i], loads[i], bound, math.Abs(s.point.Duals[i])})
	}
	for _, c := range lp.Cost {
		topCost = max(topCost, math.Abs(c))
	}
	return all, topCost
}

func (s *Solution) pricedCapacities(n *model.Network) (all []Bottleneck, topCost float64) {
	loads := s.Loads()
	for a, arc := range n.Arcs {
		all, topCost = append(all, Bottleneck{n.DescribeArc(a), loads[a], arc.Capacity, s.point.ArcPrices[a]}), max(topCost, math.Abs(arc.Cost))
	}
	for g, group := range n.Groups {
		b := Bottleneck{"group " + n.GroupName(g), 0, group.Capacity, s.point.GroupPrices[g]}
		for _, a := range group.Arcs {
			b.Load += loads[a]
		}
		all = append(all, b)
	}
	return all, topCost
}
