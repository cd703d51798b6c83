package mcnf

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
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

// priced returns the test of whether a capacity's price is more than a trace. It goes
// by the median cost, so that a few penalty arcs do not drown the other prices.
func (s *Solution) priced(n *model.Network) func(load, capacity, price float64) bool {
	const slack = 1e-4 // the share of a capacity that an optimum may leave, if it has a price
	p, level := s.answer.Point, 1.0
	var costs []float64
	for _, arc := range n.Arcs {
		if arc.Cost != 0 && s.Goal == "" {
			costs = append(costs, math.Abs(arc.Cost))
		}
	}
	least := s.leastPrice(max(largest(p.ArcPrices), largest(p.GroupPrices), largest(p.NodePrices)), 0)
	if slices.Sort(costs); len(costs) > 0 && s.Status == Optimal {
		least = s.leastPrice(0, costs[len(costs)/2])
	} else if len(costs) > 0 && s.Status != Infeasible {
		least = max(least, s.leastPrice(0, costs[len(costs)-1]))
	}
	if s.Goal == Congestion {
		level = p.Level
	}
	return func(load, capacity, price float64) bool {
		return price > least && (s.Status != Optimal || load >= (1-slack)*level*capacity)
	}
}

func (s *Solution) pricedCapacities(n *model.Network) (all []Bottleneck) {
	p, solved, priced := s.answer.Point, s.answer.Problem.Network, s.priced(n)
	if s.answer.Version == 1 { // it has no capacities
		solved = n
	}
	loads, entering := s.loads()
	for a, price := range p.ArcPrices {
		if priced(loads[a], solved.Arcs[a].Capacity, price) {
			all = append(all, Bottleneck{n.DescribeArc(a), loads[a], n.Arcs[a].Capacity, price})
		}
	}
	for g, price := range p.GroupPrices {
		if load := n.Groups[g].Load(loads); priced(load, solved.Groups[g].Capacity, price) {
			all = append(all, Bottleneck{"group " + n.GroupName(g), load, n.Groups[g].Capacity, price})
		}
	}
	for v, price := range p.NodePrices {
		if priced(entering[v], solved.NodeCapacity(v), price) {
			all = append(all, Bottleneck{"node " + n.NodeName(v), entering[v], n.NodeCapacity(v), price})
		}
	}
	return all
}
