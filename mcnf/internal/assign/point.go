package assign

import (
	"math/bits"
	"slices"

	"github.com/braid/braid/mcnf/internal/assign/master"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Point returns the present flows, and the prices of the hard limits.
func (s *Solver) Point() *plain.Point {
	n, p := s.net, s.net.NewPoint()
	for row, own := range n.limitRow {
		if own != none {
			p.Prices[row] = s.master.Price(own)
		}
	}
	for i := range s.workers {
		for row, toll := range s.workers[i].tolls {
			p.Prices[row] = max(p.Prices[row], toll)
		}
	}
	p.Delays = make([]float64, n.Arcs())
	for a := range p.Delays {
		if row := n.delayRowOf(int32(a)); row != none {
			p.Delays[a] = s.master.Price(row)
		}
	}
	node := make([]int32, n.Nodes) // by the graph's number
	for v, number := range n.graph.Number {
		node[number] = int32(v)
	}
	sorters := make([]sorter, len(s.workers))
	s.runner.Run(len(n.origins), func(worker, k int) {
		o, b := &n.origins[k], &p.Aggregates[k]
		b.Flow, b.Unserved, b.Spare = sorters[worker].flow(o), o.shortfalls(), o.spareArcs()
		for i, t := range o.terms {
			if way := o.Own[i].Way; way >= o.metric.Arcs {
				b.Anchors = append(b.Anchors, model.Anchor{Node: node[way-o.metric.Arcs], Potential: 0 - s.master.Price(t.row)})
			} else if t.row != none {
				b.BoundDuals.Add(way, s.master.Price(t.row))
			}
		}
		slices.SortFunc(b.Anchors, func(a, b model.Anchor) int { return int(a.Node - b.Node) })
	})
	return p
}

// A sorter puts a bush's flow in the order of the arcs, by a set of bits.
type sorter struct {
	amounts []float64
	used    []uint64
}

func (s *sorter) flow(o *origin) model.Flow {
	if s.amounts == nil {
		s.amounts, s.used = make([]float64, o.metric.Arcs), make([]uint64, o.metric.Arcs/64+1)
	}
	count := 0
	for way, amount := range o.Flows() {
		if way < o.metric.Arcs && amount > 0 {
			s.amounts[way] = amount / o.weight
			s.used[way/64] |= 1 << (way % 64)
			count++
		}
	}
	flow := model.Flow{Arcs: make([]int32, 0, count), Amounts: make([]float64, 0, count)}
	for i, word := range s.used {
		for ; word != 0; word &= word - 1 {
			arc := 64*i + bits.TrailingZeros64(word)
			flow.Add(int32(arc), s.amounts[arc])
		}
	}
	clear(s.used)
	return flow
}

// spareArcs returns those that the last survey has added to the bush.
func (o *origin) spareArcs() (spare []int32) {
	for way, amount := range o.Flows() {
		if amount == 0 && way < o.metric.Arcs {
			spare = append(spare, way)
		}
	}
	slices.Sort(spare)
	return spare
}

func (o *origin) shortfalls() (unserved []model.Shortfall) {
	for i, short := range o.options {
		if _, amount := o.Unserved(i); amount > 0 {
			short.Amount = amount / o.weight
			unserved = append(unserved, short)
		}
	}
	return unserved
}

// takePoint gives the origins as much of a point's flows as they may have, and the limits its prices.
func (n *network) takePoint(p *plain.Point, rows *master.Rows, runner sparse.Runner) {
	for row, own := range n.limitRow {
		if own != none {
			rows.SetMultiplier(own, p.Prices[row])
		}
	}
	runner.Run(len(n.origins), func(_, k int) {
		o, b := &n.origins[k], &p.Aggregates[k]
		for _, source := range o.sources {
			o.Add(o.metric.Arcs+source.Node, source.Amount)
		}
		for i, arc := range b.Flow.Arcs {
			if amount := b.Flow.Amounts[i]; amount > 0 && n.mayUse(o, arc) {
				o.Add(arc, o.weight*amount)
			}
		}
		for _, arc := range b.Spare {
			if b.Flow.On(arc) == 0 && n.mayUse(o, arc) {
				o.Add(arc, 0)
			}
		}
		for i, short := range o.options {
			o.SetUnserved(i, o.weight*b.Shortfall(short.Commodity, int(short.Supply)))
		}
	})
}
