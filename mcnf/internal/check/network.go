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
	trimmed  []model.Commodity // with no optional demand far beyond what could arrive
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
	return &network{n, n.Trimmed().Commodities, centroid, runner}
}

func (n *network) sense() (sense, offset float64) { return 1, n.Offset }

func (n *network) barred(c *model.Commodity, v int32) bool { return n.centroid[v] && n.Barred(c, v) }

func (n *network) scale() (s scale) {
	for i := range n.Arcs {
		s.costs(n.Arcs[i].Cost)
		s.bounds(n.Arcs[i].Lower, n.Arcs[i].Capacity)
	}
	for k := range n.Commodities {
		c := &n.trimmed[k]
		for _, supply := range c.Supplies {
			if !supply.Optional {
				s.bounds(supply.Amount, supply.Amount)
				continue
			}
			s.bounds(min(supply.Amount, 0), max(supply.Amount, 0))
			s.moved -= min(supply.Amount, 0)
			if !n.Rewards { // a reward is a multiplier, which the answer chooses
				s.costs(supply.Penalty)
			}
		}
	}
	for _, c := range n.DistinctTerms() {
		for _, t := range c.Terms {
			s.costs(t.Cost)
			s.bounds(t.Lower, t.Upper)
		}
	}
	s.moved += s.forced
	if n.HasNegativeCost() { // a cycle may be worth filling
		s.moved = max(s.moved, s.amount)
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

func (n *network) primal(t *primal, point *model.Point) *activity {
	found, loads := &activity{aggregates: make([]residuals, len(point.Aggregates))}, n.newLoads()
	ledgers := make([]ledger, n.runner.Workers())
	batch := 32 * n.runner.Workers() // the aggregates whose flows are held at once
	tallies, flows := make([]primal, batch), make([][]float64, batch)
	for first := 0; first < len(point.Aggregates); first += batch {
		aggregates := point.Aggregates[first:min(first+batch, len(point.Aggregates))]
		n.runner.Run(len(aggregates), func(worker, i int) {
			tally, b, left := t.fork(), &aggregates[i], &found.aggregates[first+i]
			flows[i], *left = ledgers[worker].balance(n, &tally, b, flows[i][:0])
			n.eachColumn(b, flows[i], func(use model.Term, _, _ int32, amount float64) {
				if !tally.column(amount, use.Cost, use.Lower, use.Upper) && left.flows == nil {
					left.flows = append([]float64{}, flows[i]...)
				}
			})
			tallies[i] = tally
		})
		for i := range aggregates {
			t.join(&tallies[i], n.Weight(n.classOf(&aggregates[i])))
			loads.add(&aggregates[i], flows[i])
		}
	}
	load := loads.finish()
	found.rows, t.delays = load, newDelays(n.Network, func(a int) float64 { return load[a].value() })
	found.delayPrices = t.delays.prices
	for row := range load {
		capacity := n.Capacity(row)
		if n.scaled(capacity) {
			capacity *= point.Level
		}
		t.row(load[row], math.Inf(-1), capacity)
		if row < len(n.Arcs) && n.Arcs[row].Lower > 0 {
			t.row(load[row], n.Arcs[row].Lower, math.Inf(1))
		}
	}
	if n.LevelCost > 0 {
		t.column(point.Level, n.LevelCost, 0, math.Inf(1))
	}
	return found
}

// scaled reports whether the level multiplies a capacity.
func (n *network) scaled(capacity float64) bool { return n.LevelCost > 0 && !math.IsInf(capacity, 1) }

// eachColumn visits the arcs on which an aggregate has one of some flows, or a term. It gives
// the cost and bounds that hold there, and the way that the flow goes.
func (n *network) eachColumn(b *model.Aggregate, flows []float64, visit func(use model.Term, tail, head int32, amount float64)) {
	c := &n.Commodities[b.Members[0]]
	column := func(term model.Term, flow float64) {
		arc := &n.Arcs[term.Arc]
		tail, head, amount := arc.Along(flow)
		if !term.OwnCost {
			term.Cost = arc.Cost
		}
		if n.barred(c, tail) {
			term.Upper = min(term.Upper, 0)
		}
		visit(term, tail, head, amount)
	}
	terms, upper := c.Terms, math.Inf(1)
	if c.Restricted {
		upper = 0
	}
	for i, a := range b.Flow.Arcs {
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
