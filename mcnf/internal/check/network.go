package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// network judges each aggregate at a cost that follows what the aggregate touches, and
// adds the aggregates' tallies in their order.
type network struct {
	*model.Network
	centroid []bool
	runner   sparse.Runner
}

func newNetwork(n *model.Network, runner sparse.Runner) *network {
	if runner == nil {
		runner = sparse.NewRunner(1)
	}
	centroid := make([]bool, n.Nodes)
	for _, v := range n.Centroids {
		centroid[v] = true
	}
	return &network{n, centroid, runner}
}

func (n *network) sense() (sense, offset float64) { return 1, n.Offset }

func (n *network) barred(c *model.Commodity, v int32) bool { return n.centroid[v] && n.Barred(c, v) }

func (n *network) scale() (s scale) {
	for i := range n.Arcs {
		s.costs(n.Arcs[i].Cost)
		s.bounds(0, n.Arcs[i].Capacity)
	}
	for k := range n.Commodities {
		c := &n.Commodities[k]
		for _, supply := range c.Supplies {
			if supply.Optional {
				s.costs(supply.Penalty)
				s.bounds(min(supply.Amount, 0), max(supply.Amount, 0))
			} else {
				s.bounds(supply.Amount, supply.Amount)
			}
		}
		for _, t := range c.Terms {
			s.costs(t.Cost)
			s.bounds(t.Lower, t.Upper)
		}
	}
	if n.LevelCost > 0 {
		widest := 1.0
		if capacities := slices.Collect(n.Capacities()); len(capacities) > 0 {
			widest = slices.Max(capacities)
		}
		s.costs(n.LevelCost / widest) // the least that a unit of flow at the peak can cost
	}
	return s
}

func (n *network) primal(t *primal, point *model.Point) {
	load, entering := make([]sum, len(n.Arcs)), make([]sum, len(n.NodeCapacities))
	ledgers := make([]ledger, n.runner.Workers())
	batch := 32 * n.runner.Workers() // the aggregates whose flows are held at once
	tallies, flows := make([]primal, batch), make([][]float64, batch)
	for left := point.Aggregates; len(left) > 0; left = left[min(batch, len(left)):] {
		aggregates := left[:min(batch, len(left))]
		n.runner.Run(len(aggregates), func(worker, i int) {
			tally := t.fork()
			flows[i] = ledgers[worker].balance(n, &tally, &aggregates[i], flows[i][:0])
			n.columns(&tally, &n.Commodities[aggregates[i].Members[0]], aggregates[i].Flow.Arcs, flows[i])
			tallies[i] = tally
		})
		for i := range aggregates {
			t.join(&tallies[i])
			for j, a := range aggregates[i].Flow.Arcs {
				_, head, amount := n.Arcs[a].Along(flows[i][j])
				load[a].add(amount)
				if len(entering) > 0 {
					entering[head].add(amount)
				}
			}
		}
	}
	within := func(load sum, capacity float64) {
		if n.LevelCost > 0 && !math.IsInf(capacity, 1) {
			capacity *= point.Level
		}
		t.bound(load.value, load.size, math.Inf(-1), capacity)
	}
	for a := range n.Arcs {
		within(load[a], n.Arcs[a].Capacity)
	}
	for _, g := range n.Groups {
		var total sum
		for _, a := range g.Arcs {
			total.add(load[a].value)
		}
		within(total, g.Capacity)
	}
	for v, capacity := range n.NodeCapacities {
		within(entering[v], capacity)
	}
	if n.LevelCost > 0 {
		t.column(point.Level, n.LevelCost, 0, math.Inf(1))
	}
}

// columns tallies a commodity's flows against its costs and bounds.
func (n *network) columns(t *primal, c *model.Commodity, arcs []int32, flows []float64) {
	column := func(term model.Term, flow float64) {
		arc := &n.Arcs[term.Arc]
		tail, _, amount := arc.Along(flow)
		if !term.OwnCost {
			term.Cost = arc.Cost
		}
		if n.barred(c, tail) {
			term.Upper = min(term.Upper, 0)
		}
		t.column(amount, term.Cost, term.Lower, term.Upper)
	}
	terms, upper := c.Terms, math.Inf(1)
	if c.Restricted {
		upper = 0
	}
	for i, a := range arcs {
		for ; len(terms) > 0 && terms[0].Arc < a; terms = terms[1:] {
			column(terms[0], 0)
		}
		if len(terms) > 0 && terms[0].Arc == a {
			column(terms[0], flows[i])
			terms = terms[1:]
		} else {
			column(model.Term{Arc: a, Upper: upper}, flows[i])
		}
	}
	for _, term := range terms {
		column(term, 0)
	}
}
