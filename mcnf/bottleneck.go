package mcnf

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

// A Bottleneck is a capacity, or a linear program's linking row, that has a price:
// the most that one more unit of it would save.
type Bottleneck struct {
	Name                  string
	Load, Capacity, Price float64
}

// Bottlenecks returns those of the solved problem, dearest first.
func (s *Solution) Bottlenecks(problem *Problem) ([]Bottleneck, error) {
	m, err := problem.valid()
	if err == nil {
		err = s.belongsTo(m)
	}
	if err != nil {
		return nil, err
	}
	var all []Bottleneck
	if m.LP != nil {
		all = s.pricedRows(m.LP)
	} else {
		all = s.pricedCapacities(m.Network)
	}
	slices.SortStableFunc(all, func(a, b Bottleneck) int { return cmp.Compare(b.Price, a.Price) })
	return all, nil
}

// leastPrice returns the price up to which the method's traces go, given the highest
// price and the highest cost.
func (s *Solution) leastPrice(price, cost float64) float64 {
	const noticeable = 1e-6
	if s.Status == Infeasible {
		return noticeable * price
	}
	return noticeable * max(price, cost)
}

func (s *Solution) pricedRows(lp *model.LP) (all []Bottleneck) {
	loads, top := make([]float64, lp.A.Rows), 0.0
	lp.A.MulVecTo(loads, s.answer.Point.Values)
	for _, i := range form.LinkingRows(lp) {
		bound, price := lp.RowUpper[i], math.Abs(s.answer.Point.Duals[i])
		if math.Abs(loads[i]-lp.RowLower[i]) < math.Abs(loads[i]-bound) {
			bound = lp.RowLower[i]
		}
		all, top = append(all, Bottleneck{"row " + lp.RowNames[i], loads[i], bound, price}), max(top, price)
	}
	least := s.leastPrice(top, largest(lp.Cost))
	return slices.DeleteFunc(all, func(b Bottleneck) bool { return b.Price <= least })
}

func largest(values []float64) (top float64) {
	for _, v := range values {
		top = max(top, math.Abs(v))
	}
	return top
}

// leastNetworkPrice is leastPrice for a network.
func (s *Solution) leastNetworkPrice() float64 {
	p, cost := s.answer.Point, 0.0
	for _, arc := range s.answer.Problem.Network.Arcs {
		cost = max(cost, math.Abs(arc.Cost))
	}
	return s.leastPrice(max(largest(p.ArcPrices), largest(p.GroupPrices), largest(p.NodePrices)), cost)
}

func (s *Solution) pricedCapacities(n *model.Network) (all []Bottleneck) {
	p, least := s.answer.Point, s.leastNetworkPrice()
	loads, entering := s.loads()
	for a, price := range p.ArcPrices {
		if price > least {
			all = append(all, Bottleneck{n.DescribeArc(a), loads[a], n.Arcs[a].Capacity, price})
		}
	}
	for g, price := range p.GroupPrices {
		if price > least {
			all = append(all, Bottleneck{"group " + n.GroupName(g), n.Groups[g].Load(loads), n.Groups[g].Capacity, price})
		}
	}
	for v, price := range p.NodePrices {
		if price > least {
			all = append(all, Bottleneck{"node " + n.NodeName(v), entering[v], n.NodeCapacity(v), price})
		}
	}
	return all
}
