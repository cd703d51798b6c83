package check

import (
	"slices"
	"sync"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// cohortPaths works out the potentials that a point leaves to shortest paths, for one cohort. They are
// in the costs of one unit, whatever its weight. It is safe for concurrent use.
type cohortPaths struct {
	*network
	costs                     float64   // 1, or 0 for a certificate
	arcPrices                 []sum     // of each arc, without those of its ends
	floors                    []float64 // the same, rounded down
	nodePrices, outflowPrices []float64
	size                      float64 // of a unit

	// These are nil unless some length may be negative. Searches then add to each length the fall in height.
	heights []float64 // by node
	least   []float64 // by arc: the least cost that a search may meet
	sealed  []bool    // by node: no search may leave it

	graph    func() *graph
	searches sync.Pool
}

// Paths has the cohortPaths of each class.
type Paths struct {
	*model.Network
	classes []*cohortPaths
}

// NewPaths returns the paths under a point's prices, and under its delays where those count.
func NewPaths(n *model.Network, point *model.Point, certificate bool) *Paths {
	costs, delays := 1.0, []float64(nil)
	if certificate {
		n, costs = n.HardLimits(model.Saturation), 0
	} else if n.Principle != model.Linear {
		loads := point.CapacityLoads(n)
		delays = newDelays(n, func(a int) float64 { return loads[a] }).prices
	}
	subject, all := newNetwork(n, nil), &Paths{n, make([]*cohortPaths, 1+len(n.Classes))}
	for _, c := range subject.cohorts(point.Aggregates) {
		paths := newPaths(subject, point, costs, c, delays)
		for i := range c.aggregates {
			all.classes[subject.classOf(&c.aggregates[i])] = paths
		}
	}
	return all
}

// Potentials returns an aggregate's potential at each node. The caller must not change them.
func (all *Paths) Potentials(b *model.Aggregate) []float64 {
	return all.classes[all.Commodities[b.Members[0]].Class].potentials(b)
}

// newPaths takes a negative price as 0. The dual residual has it. The delays' prices may be nil.
func newPaths(n *network, point *model.Point, costs float64, c cohort, delays []float64) *cohortPaths {
	class, weight := n.Class(c.class), n.Weight(c.class)
	p := &cohortPaths{network: n, costs: costs, arcPrices: make([]sum, len(n.Arcs)), floors: make([]float64, len(n.Arcs)), size: class.Size,
		nodePrices: shares(point.NodePrices, class.Size, weight), outflowPrices: shares(point.OutflowPrices, class.Size, weight)}
	p.graph = sync.OnceValue(func() *graph { return newGraph(p) })
	for a, price := range point.ArcPrices {
		p.arcPrices[a] = sumOf(share(price, class.Size, weight))
	}
	for a, price := range point.LowerPrices { // there are none where units have weights
		p.arcPrices[a].addTimes(class.Size, -max(price, 0))
	}
	for g, group := range n.Groups {
		price := share(point.GroupPrices[g], class.SizeIn(int32(g)), weight)
		for _, a := range group.Arcs {
			p.arcPrices[a].add(price)
		}
	}
	for a, price := range delays {
		p.arcPrices[a].add(price)
	}
	for a, price := range p.arcPrices {
		p.floors[a] = price.floor()
	}
	p.findHeights(c.aggregates)
	return p
}

// priceOn returns all that flow pays on an arc into a node, rounded down.
func (p *cohortPaths) priceOn(arc, head int32) float64 {
	price := p.floors[arc]
	if len(p.nodePrices) > 0 {
		price = addDown(price, max(p.nodePrices[head], 0))
	}
	if len(p.outflowPrices) > 0 {
		price = addDown(price, max(p.outflowPrices[p.tail(arc, head)], 0))
	}
	return price
}

// tail returns where the way along an arc into a node starts.
func (p *cohortPaths) tail(arc, head int32) int32 { return p.Arcs[arc].From + p.Arcs[arc].To - head }

// length returns that of the way along an arc into a node, rounded down. It is never
// negative, so that a search ends whatever it is given.
func (p *cohortPaths) length(cost float64, arc, head int32) float64 {
	if p.heights == nil {
		return addDown(p.costs*cost, p.priceOn(arc, head))
	}
	return max(p.reduced(model.Term{Arc: arc, Cost: cost}, head, p.lifted(p.tail(arc, head), 0), p.lifted(head, 0)).floor(), 0)
}

// reduced returns the reduced cost of an arc into a node, between two potentials.
func (p *cohortPaths) reduced(use model.Term, head int32, from, to sum) sum {
	reduced := difference(to.high, from.high)
	reduced.add(to.low)
	reduced.add(-from.low)
	reduced.drift += to.drift + from.drift
	reduced.addScaled(1, p.arcPrices[use.Arc])
	if len(p.nodePrices) > 0 {
		reduced.add(max(p.nodePrices[head], 0))
	}
	if len(p.outflowPrices) > 0 {
		reduced.add(max(p.outflowPrices[p.tail(use.Arc, head)], 0))
	}
	reduced.add(p.costs * use.Cost)
	return reduced
}

func (p *cohortPaths) potentials(b *model.Aggregate) []float64 {
	if b.Potentials != nil {
		return b.Potentials
	}
	s, _ := p.searches.Get().(*search)
	if s == nil {
		s = new(search)
	}
	defer p.searches.Put(s)
	s.run(p, b, true)
	y := make([]float64, p.Nodes)
	for v := range y {
		y[v] = s.potential(int32(v)) - p.height(int32(v))
	}
	return y
}

// Unreached returns, in the order of the aggregates, a demand that must be served and
// that none of its commodity's supplies can reach, if there is one.
func Unreached(n *model.Network, aggregates []model.Aggregate, runner sparse.Runner) (commodity int32, demand model.Supply, found bool) {
	p := newPaths(newNetwork(n, runner), &model.Point{GroupPrices: make([]float64, len(n.Groups))}, 0, cohort{}, nil)
	first := make([]model.Shortfall, len(aggregates))
	p.eachSearch(aggregates, func(s *search, i int) {
		if slices.ContainsFunc(n.Commodities[aggregates[i].Members[0]].Terms, func(t model.Term) bool { return t.Lower < 0 }) {
			return // its flow may go against the arcs
		}
		s.run(p, &model.Aggregate{Members: aggregates[i].Members}, false)
		for _, k := range slices.Backward(aggregates[i].Members) {
			for j, supply := range slices.Backward(n.Commodities[k].Supplies) {
				if supply.Amount < 0 && !supply.Optional && s.potential(supply.Node) < 0 {
					first[i] = model.Shortfall{Commodity: k, Supply: int32(j), Amount: -supply.Amount}
				}
			}
		}
	})
	for _, short := range first {
		if short.Amount > 0 {
			return short.Commodity, n.Commodities[short.Commodity].Supplies[short.Supply], true
		}
	}
	return 0, demand, false
}
