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
	mandatory  bool    // some demand must be served, and has no level to make room for it
	costless   bool    // any flow that fits is optimal, and the network has made-up costs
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
	c.mandatory = c.bounded() || !n.Rows.HasLevel() && slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool {
		return slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Amount < 0 && !s.Optional })
	})
	tariffs := n.Tariffs()
	if c.costless = !n.Rows.HasLevel() && costless(tariffs, c.aggregates); c.costless {
		tariffs = madeUpTariffs(tariffs)
	}
	unit := cmp.Or(max(typicalCost(tariffs, c.aggregates), typicalPrice(&n.Rows)), 1)
	c.network = &subgraph.Network{Graph: graph, Rows: &n.Rows, Arcs: int32(n.Arcs()), Tariffs: tariffs, CostWeight: 1, Unit: unit}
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
// one's nodes still in the cache. Those of one tariff come together.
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
	tariff := func(k int) int32 { return n.TariffOf(n.Leader(k).Class) }
	slices.SortStableFunc(order, func(k, l int) int { return cmp.Or(cmp.Compare(tariff(k), tariff(l)), cmp.Compare(key[k], key[l])) })
	return order
}

// each runs a task for every aggregate, with its place in a point.
func (c *columns) each(p *plain.Point, task func(worker, k int, in *model.Aggregate)) {
	c.runner.Run(len(c.aggregates), func(worker, k int) { task(worker, k, &p.Aggregates[c.aggregates[k].Index]) })
}

// bounded reports whether some aggregate has bounds of its own, which only the master can heed.
func (c *columns) bounded() bool {
	return slices.ContainsFunc(c.aggregates, func(a subgraph.Aggregate) bool { return a.Bounded })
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
