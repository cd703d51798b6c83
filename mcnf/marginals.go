package mcnf

import (
	"io"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/sparse"
)

// A MarginalCost says what one more unit of a demand or a supply would add to the objective: to the
// cost, to the peak under Congestion, or to the amount served under MaxFlow. Where the duals are
// not unique, the unit may do worse than that, but never better.
type MarginalCost struct {
	Commodity Commodity
	Node      Node
	Supply    bool    // else it is a demand
	Amount    float64 // 0 or more
	Cost      float64
}

// MarginalCosts returns those of the solved problem, by commodity and then by node.
//
// A commodity that is one demand has one entry, at its destination, for the change that SetDemand
// makes. The cost is +Inf for a demand of 0 that has no route and no penalty. Any other commodity has an
// entry for each demand and each supply. If none of those is optional they have to balance, so its
// first source makes up for the unit.
func (s *Solution) MarginalCosts(problem *Problem) ([]MarginalCost, error) {
	n, err := s.pricedNetwork(problem)
	if err != nil {
		return nil, err
	}
	m := &marginals{Network: n, point: s.answer.Point, runner: sparse.NewRunner(s.Threads)}
	m.list()
	m.priceAggregates()
	m.priceIdleDemands()
	for i := range m.entries {
		e := &m.entries[i]
		switch {
		case s.Goal == Congestion:
			e.Cost /= goal.PriceUnit(m.point)
		case s.Goal == MaxFlow && e.Supply:
			e.Cost = 0 - e.Cost
		case s.Goal == MaxFlow: // a unit that goes unserved costs 1
			e.Cost = 1 - min(e.Cost, 1)
		default:
			e.Cost *= n.Weight(n.Commodities[e.Commodity].Class)
		}
	}
	return m.entries, nil
}

// WriteMarginalCosts writes the MarginalCosts as CSV. An infinite number is left empty.
func (s *Solution) WriteMarginalCosts(w io.Writer, problem *Problem) error {
	entries, err := s.MarginalCosts(problem)
	if err != nil {
		return err
	}
	t := s.table(w, "commodity", "node", "kind", "amount", "marginal_cost")
	for _, e := range entries {
		kind := "demand"
		if e.Supply {
			kind = "supply"
		}
		t.row([]string{problem.CommodityName(e.Commodity), problem.NodeName(e.Node), kind}, e.Amount, e.Cost)
	}
	return t.Close()
}

// marginals finds the marginal costs in the units of a point's potentials.
type marginals struct {
	*model.Network
	point  *model.Point
	runner sparse.Runner

	entries []MarginalCost
	first   []int   // by commodity: where its entries start
	idle    []int32 // the commodities that are one demand of 0
}

// list makes the entries, with no costs yet.
func (m *marginals) list() {
	m.entries, m.first = make([]MarginalCost, 0, len(m.Commodities)), make([]int, len(m.Commodities))
	for k := range m.Commodities {
		c := &m.Commodities[k]
		m.first[k] = len(m.entries)
		if source, sink, ok := c.Ends(); ok {
			m.entries = append(m.entries, MarginalCost{Commodity: Commodity(k), Node: Node(sink.Node), Amount: source.Amount + source.Local})
			if source != sink && source.Amount == 0 {
				m.idle = append(m.idle, int32(k))
			}
			continue
		}
		for _, s := range c.Supplies {
			m.entries = append(m.entries, MarginalCost{Commodity: Commodity(k), Node: Node(s.Node), Supply: !s.IsDemand(), Amount: math.Abs(s.Amount)})
		}
	}
}

func (m *marginals) priceAggregates() {
	paths := check.NewPaths(m.Network, m.point, false)
	m.runner.Run(len(m.point.Aggregates), func(_, i int) {
		b := &m.point.Aggregates[i]
		y := paths.Potentials(b)
		for _, k := range b.Members {
			m.price(k, y)
		}
	})
}

// price enters a commodity's costs, given its potentials.
func (m *marginals) price(k int32, y []float64) {
	c, entries := &m.Commodities[k], m.entries[m.first[k]:]
	if source, sink, ok := c.Ends(); ok {
		entries[0].Cost = min(y[source.Node]-y[sink.Node], penaltyOf(source, sink))
		return
	}
	reference := 0.0 // the potential of the supply that makes up for the unit
	if i := slices.IndexFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 }); i >= 0 && !c.HasOptions() {
		reference = y[c.Supplies[i].Node]
	}
	for i, s := range c.Supplies {
		cost := y[s.Node] - reference
		if s.IsDemand() {
			cost = 0 - cost
		}
		if s.Optional { // a supply stays at a penalty of 0
			cost = min(cost, s.Penalty)
		}
		entries[i].Cost = cost
	}
}

// penaltyOf returns what it costs to leave a unit of one demand at home.
func penaltyOf(source, sink *model.Supply) float64 {
	if source.Optional && sink.Optional {
		return sink.Penalty
	}
	return math.Inf(1)
}

// priceIdleDemands prices the demands of 0, of which a point's potentials say nothing, by the
// shortest path that a first unit would take.
func (m *marginals) priceIdleDemands() {
	if len(m.idle) == 0 {
		return
	}
	n, probes := m.probes()
	priced := *m.point
	priced.Aggregates = slices.Concat(m.point.Aggregates, probes) // the flows give the delays
	closed := &model.Point{Aggregates: probes, ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups)),
		NodePrices: make([]float64, len(n.NodeCapacities)), OutflowPrices: make([]float64, len(n.Outflows))}
	for i, price := range closed.CapacityPrices(n) {
		if n.Capacity(i) == 0 {
			*price = 1
		}
	}
	paths, barriers := check.NewPaths(n, &priced, false), check.NewPaths(n, closed, true)
	m.runner.Run(len(probes), func(_, i int) {
		y, reach := paths.Potentials(&probes[i]), barriers.Potentials(&probes[i])
		for _, k := range probes[i].Members {
			m.price(k, y)
			if source, sink, _ := n.Commodities[k].Ends(); reach[sink.Node] < 0 {
				m.entries[m.first[k]].Cost = penaltyOf(source, sink)
			}
		}
	})
}

// probes returns the network with a unit for each idle demand, and those demands in aggregates with no flow.
func (m *marginals) probes() (*model.Network, []model.Aggregate) {
	type origin struct{ node, class int32 }
	n, latest := *m.Network, map[origin]int{}
	n.Commodities = slices.Clone(n.Commodities)
	var probes []model.Aggregate
	for _, k := range m.idle {
		c := &n.Commodities[k]
		c.Supplies = slices.Clone(c.Supplies)
		c.SetAmount(1)
		source, _, _ := c.Ends()
		from := origin{source.Node, c.Class}
		if i, known := latest[from]; !known || !model.SameTerms(c, &n.Commodities[probes[i].Members[0]]) {
			latest[from], probes = len(probes), append(probes, model.Aggregate{})
		}
		b := &probes[latest[from]]
		b.Members = append(b.Members, k)
	}
	return &n, probes
}
