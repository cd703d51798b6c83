package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

type network struct{ *model.Network }

func (n network) sense() (sense, offset float64) { return 1, 0 }

func (n network) scale() (s scale) {
	for _, a := range n.Arcs {
		s.cost = max(s.cost, math.Abs(a.Cost))
		s.bounds(0, a.Capacity)
	}
	for _, c := range n.Commodities {
		for _, supply := range c.Supplies {
			s.bounds(supply.Amount, supply.Amount)
		}
		for _, t := range c.Terms {
			s.cost = max(s.cost, math.Abs(t.Cost))
			s.bounds(t.Lower, t.Upper)
		}
	}
	return s
}

func (n network) primal(t *primal, point *model.Point) {
	load, nodes := make([]sum, len(n.Arcs)), make([]sum, n.Nodes)
	settle := func(v int32, supply float64) {
		t.bound(nodes[v].value, nodes[v].size, supply, supply)
		nodes[v] = sum{}
	}
	for k, flow := range point.Flows {
		c := &n.Commodities[k]
		n.columns(t, c, flow)
		for i, a := range flow.Arcs {
			load[a].add(flow.Amounts[i])
			if arc := &n.Arcs[a]; arc.From != arc.To {
				nodes[arc.From].add(flow.Amounts[i])
				nodes[arc.To].add(-flow.Amounts[i])
			}
		}
		for _, s := range c.Supplies {
			settle(s.Node, s.Amount)
		}
		for _, a := range flow.Arcs {
			settle(n.Arcs[a].From, 0)
			settle(n.Arcs[a].To, 0)
		}
	}
	for a, arc := range n.Arcs {
		t.bound(load[a].value, load[a].size, math.Inf(-1), arc.Capacity)
	}
	for _, g := range n.Groups {
		var total sum
		for _, a := range g.Arcs {
			total.add(load[a].value)
		}
		t.bound(total.value, total.size, math.Inf(-1), g.Capacity)
	}
}

// columns tallies a commodity's flows against its costs and bounds.
func (n network) columns(t *primal, c *model.Commodity, flow model.Flow) {
	if len(c.Terms) == 0 && !c.Restricted && len(n.Terminals) == 0 { // no need to visit the unused arcs
		for i, a := range flow.Arcs {
			t.column(flow.Amounts[i], n.Arcs[a].Cost, 0, math.Inf(1))
		}
		return
	}
	next := 0
	barredBefore := func(arc int32) {
		for ; next < len(flow.Arcs) && flow.Arcs[next] < arc; next++ {
			t.column(flow.Amounts[next], n.Arcs[flow.Arcs[next]].Cost, 0, 0)
		}
	}
	for use := range n.Uses(c) {
		var x float64
		if barredBefore(use.Arc); next < len(flow.Arcs) && flow.Arcs[next] == use.Arc {
			x = flow.Amounts[next]
			next++
		}
		t.column(x, use.Cost, use.Lower, use.Upper)
	}
	barredBefore(math.MaxInt32)
}

func (n network) dual(t *dual, point *model.Point) {
	toll := slices.Clone(point.ArcPrices)
	for a, arc := range n.Arcs {
		t.price(-point.ArcPrices[a], 0, 0, math.Inf(-1), arc.Capacity)
	}
	for g, group := range n.Groups {
		t.price(-point.GroupPrices[g], 0, 0, math.Inf(-1), group.Capacity)
		for _, a := range group.Arcs {
			toll[a] += point.GroupPrices[g]
		}
	}
	// Commodities with the same potentials and arcs have the same reduced costs.
	type priced struct {
		commodity *model.Commodity
		arcs      dual
	}
	known := make([]priced, len(point.Potentials))
	for k := range n.Commodities {
		c, y, last := &n.Commodities[k], point.Potentials[point.PotentialOf[k]], &known[point.PotentialOf[k]]
		for _, s := range c.Supplies {
			t.price(y[s.Node], 0, 0, s.Amount, s.Amount)
		}
		if last.commodity == nil || !n.SameUses(c, last.commodity) {
			*last = priced{c, dual{unit: t.unit, horizon: t.horizon}}
			for use := range n.Uses(c) {
				cost, from, to := t.costs*use.Cost, y[n.Arcs[use.Arc].From], y[n.Arcs[use.Arc].To]
				last.arcs.price(cost+toll[use.Arc]-(from-to), cost, math.Abs(toll[use.Arc])+math.Abs(from-to), use.Lower, use.Upper)
			}
		}
		t.objective, t.terms, t.errors = t.objective+last.arcs.objective, t.terms+last.arcs.terms, t.errors+last.arcs.errors
		t.residual = max(t.residual, last.arcs.residual)
	}
}
