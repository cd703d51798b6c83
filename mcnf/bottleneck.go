package mcnf

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A Bottleneck is a capacity, or a linear program's linking row, that has a price:
// the most that one more unit of it would save. For a least load, Capacity is that load
// and the price is negative. The load counts each unit by its size.
type Bottleneck struct {
	Name                  string
	Load, Capacity, Price float64
}

// Bottlenecks returns those of the solved problem, dearest first.
func (s *Solution) Bottlenecks(problem *Problem) ([]Bottleneck, error) {
	m, err := s.modelOf(problem)
	if err != nil || s.lacksPoint() {
		return nil, err
	}
	var all []Bottleneck
	if m.LP != nil {
		all = s.bindingRows(m.LP)
	} else {
		all = s.bindingCapacities(m.Network.Under(s.Goal.principle()))
	}
	slices.SortStableFunc(all, func(a, b Bottleneck) int { return cmp.Compare(math.Abs(b.Price), math.Abs(a.Price)) })
	return all, nil
}

// noticeable is the share of the highest price, or of a typical cost, up to which a price
// is taken for the residue that an interior-point method leaves on a slack row.
const noticeable = 1e-6

// bindingRows returns the linking rows whose duals are noticeable.
func (s *Solution) bindingRows(lp *model.LP) (all []Bottleneck) {
	loads := s.activities(lp)
	scale := 0.0
	if s.Status != Infeasible { // the costs play no part in a certificate
		scale = kernels.MaxAbs(lp.Cost)
	}
	for _, i := range form.LinkingRows(lp) {
		bound, price := lp.RowUpper[i], math.Abs(s.answer.Point.Duals[i])
		if math.Abs(loads[i]-lp.RowLower[i]) < math.Abs(loads[i]-bound) {
			bound = lp.RowLower[i]
		}
		all = append(all, Bottleneck{"row " + lp.RowNames[i], loads[i], bound, price})
		scale = max(scale, price)
	}
	return slices.DeleteFunc(all, func(b Bottleneck) bool { return b.Price <= noticeable*scale })
}

// A bindingTest says whether a limit binds: its price is noticeable and, at an optimum, its load has reached it.
type bindingTest struct {
	leastPrice, level float64
	optimal           bool
}

// bindingSlack is the share of a limit by which an optimum may miss it, if it has a price.
const bindingSlack = 1e-4

func (t bindingTest) capacity(load, capacity, price float64) bool {
	return price > t.leastPrice && (!t.optimal || load >= (1-bindingSlack)*t.level*capacity)
}

func (t bindingTest) leastLoad(load, lower, price float64) bool {
	return price > t.leastPrice && (!t.optimal || load <= (1+bindingSlack)*lower)
}

// bindingTest measures an optimum's prices against the median cost, so that a few penalty
// arcs do not drown the other prices.
func (s *Solution) bindingTest(n *model.Network) bindingTest {
	p, level := s.answer.Point, 1.0
	var costs []float64
	for _, arc := range n.Arcs {
		if arc.Cost != 0 && s.Goal.goal() == "" {
			costs = append(costs, math.Abs(arc.Cost))
		}
	}
	slices.Sort(costs)
	scale := max(kernels.MaxAbs(p.ArcPrices), kernels.MaxAbs(p.GroupPrices), kernels.MaxAbs(p.NodePrices), kernels.MaxAbs(p.OutflowPrices), kernels.MaxAbs(p.LowerPrices))
	if len(costs) > 0 && s.Status == Optimal {
		scale = costs[len(costs)/2]
	} else if s.Status != Infeasible {
		scale = max(scale, kernels.MaxAbs(costs))
	}
	if s.Goal == Congestion {
		level = p.Level
	}
	return bindingTest{noticeable * scale, level, s.Status == Optimal}
}

// bindingCapacities returns the capacities and least loads that bind, with n's names and amounts.
func (s *Solution) bindingCapacities(n *model.Network) (all []Bottleneck) {
	p, solved, test := s.answer.Point, s.answer.Problem.Network, s.bindingTest(n)
	if s.answer.Version == 1 { // such a file has no capacities
		solved = n
	}
	if s.Status == Infeasible { // the proof may rest on a kleinrock delay's nominal capacity
		n = n.HardLimits(1)
	}
	loads := p.CapacityLoads(solved)
	for i, price := range p.CapacityPrices(solved) {
		if test.capacity(loads[i], solved.Capacity(i), *price) {
			all = append(all, Bottleneck{n.DescribeCapacity(i), loads[i], n.Capacity(i), *price})
		}
	}
	for a, price := range p.LowerPrices {
		if test.leastLoad(loads[a], solved.Arcs[a].Lower, price) {
			all = append(all, Bottleneck{"the least load of " + n.DescribeArc(a), loads[a], n.Arcs[a].Lower, -price})
		}
	}
	return all
}
