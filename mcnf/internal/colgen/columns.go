package colgen

import (
	"cmp"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/pricing"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// columns holds the aggregates with their subgraphs. It reads them from a plain network,
// and writes them into its points.
type columns struct {
	plain      *plain.Network
	network    *subgraph.Network
	node       []int32 // by the graph's number: the plain network's
	aggregates []subgraph.Aggregate
	fixedCost  float64 // of the lower bounds, and the network's constant

	runner    sparse.Runner
	loaders   []subgraph.Loader
	exporters []subgraph.Exporter
}

func (c *columns) load(n *plain.Network, runner sparse.Runner) {
	graph := c.graphOf(n)
	c.plain, c.runner = n, runner
	c.loaders, c.exporters = buffer.Resized(c.loaders, runner.Workers()), buffer.Resized(c.exporters, runner.Workers())
	order := byOrigin(n, graph)
	c.aggregates = buffer.Resized(c.aggregates, len(order))
	runner.Run(len(order), func(worker, k int) { c.loaders[worker].Load(&c.aggregates[k], n, graph, order[k]) })
	c.fixedCost = n.Offset
	for k := range c.aggregates {
		for _, t := range c.aggregates[k].Terms {
			c.fixedCost += t.Lower * t.Cost
		}
	}
	unit := cmp.Or(max(typicalCost(n.Cost, c.aggregates), typicalPrice(&n.Rows)), 1)
	c.network = &subgraph.Network{Graph: graph, Rows: &n.Rows, Arcs: int32(n.Arcs()), Costs: n.Cost, CostWeight: 1, Unit: unit}
}

// graphOf returns a network's graph: the last one, if it has the same arcs.
func (c *columns) graphOf(n *plain.Network) *paths.Graph {
	if old := c.plain; old != nil && old.Nodes == n.Nodes && slices.Equal(old.Tail, n.Tail) && slices.Equal(old.Head, n.Head) && slices.Equal(old.Centroids, n.Centroids) {
		return c.network.Graph
	}
	graph := paths.NewGraph(n.Nodes, n.Tail, n.Head, n.Centroids)
	c.node = buffer.Resized(c.node, n.Nodes)
	for v, number := range graph.Number {
		c.node[number] = int32(v)
	}
	return graph
}

// byOrigin returns an order of the aggregates in which each search finds much of the last
// one's nodes still in the cache.
func byOrigin(n *plain.Network, g *paths.Graph) []int {
	order, key := make([]int, len(n.Aggregates)), make([]int32, len(n.Aggregates))
	for k := range order {
		order[k] = k
		for _, s := range n.Leader(k).Supplies {
			if s.Amount > 0 {
				key[k] = g.Near(g.Number[s.Node])
			}
		}
	}
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Compare(key[k], key[l]) })
	return order
}

// typicalCost returns the median of a sample of the positive costs or, if there are
// none, of the penalties. Unlike the mean, it ignores a few huge ones.
func typicalCost(common []float64, aggregates []subgraph.Aggregate) float64 {
	const sample = 1024
	var costs, penalties []float64
	for arc := 0; arc < len(common); arc += 1 + len(common)/sample {
		costs = append(costs, common[arc])
	}
	for k := 0; k < len(aggregates); k += 1 + len(aggregates)/sample {
		a := &aggregates[k]
		for i := 0; i < len(a.Terms); i += 1 + len(a.Terms)*len(aggregates)/sample {
			costs = append(costs, a.Terms[i].Cost)
		}
		if len(a.RootArcs) > 0 {
			penalties = append(penalties, a.RootArcs[len(a.RootArcs)-1].Cost)
		}
	}
	for _, list := range [][]float64{costs, penalties} {
		list = slices.DeleteFunc(list, func(cost float64) bool { return cost <= 0 })
		slices.Sort(list)
		if len(list) > 0 {
			return list[len(list)/2]
		}
	}
	return 0
}

// typicalPrice returns the price at which all the capacities would pay for the level.
func typicalPrice(r *plain.Rows) float64 {
	total := 0.0
	for _, capacity := range r.Capacity {
		if capacity < infinity {
			total += capacity
		}
	}
	if total == 0 {
		return 0
	}
	return r.LevelCost / total
}

// each runs a task for every aggregate, with its place in a point.
func (c *columns) each(p *plain.Point, task func(worker, k int, in *model.Aggregate)) {
	c.runner.Run(len(c.aggregates), func(worker, k int) { task(worker, k, &p.Aggregates[c.aggregates[k].Index]) })
}

func (c *columns) restore(from *plain.Point) {
	restorers := make([]subgraph.Restorer, c.runner.Workers())
	c.each(from, func(worker, k int, old *model.Aggregate) { restorers[worker].Restore(c.network, &c.aggregates[k], old) })
}

// duals returns a point with no flows. It has the prices and the bounds' duals, times scale.
func (c *columns) duals(prices rows.Prices, pricer *pricing.Pricer, scale float64) *plain.Point {
	p := c.plain.NewPoint()
	for _, price := range prices {
		p.Prices[price.Row] = scale * price.Value
	}
	c.each(p, func(worker, k int, out *model.Aggregate) {
		c.exporters[worker].WriteDuals(out, c.network, &c.aggregates[k], c.node, pricer.Tally(k).Farthest, scale)
	})
	return p
}

func (c *columns) writeFlows(p *plain.Point) {
	c.each(p, func(worker, k int, out *model.Aggregate) {
		c.exporters[worker].WriteFlow(out, c.network, &c.aggregates[k])
	})
}

// AddSpares lists in a point the arcs of the subgraphs that have no flow there, for a
// later solve to start from.
func (c *columns) AddSpares(p *plain.Point) {
	c.each(p, func(worker, k int, out *model.Aggregate) {
		c.exporters[worker].WriteSpares(out, c.network, &c.aggregates[k])
	})
}

func (c *columns) cancelCycles() {
	c.runner.Run(len(c.aggregates), func(worker, k int) { c.exporters[worker].CancelCycles(&c.aggregates[k]) })
}

func (c *columns) startPools(prices []float64, mu float64) {
	for k := range c.aggregates {
		c.network.StartPool(&c.aggregates[k], prices, mu)
	}
}

func (c *columns) forgetDuals() {
	for k := range c.aggregates {
		c.aggregates[k].ForgetDuals()
	}
}
