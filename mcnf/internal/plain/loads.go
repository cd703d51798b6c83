package plain

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// countLoads returns the network with its flows in units of load: a class's amounts are
// multiplied by its size, and its costs divided. Every coefficient of the rows is then 1, but
// for a class's own size in a group. What a class pays moves from its terms to its tariff.
func (n *Network) countLoads() *Network {
	r, common := *n, n.commonTerms()
	r.inUnits, r.Rows.inLoads = n, true
	r.makeTariffs(common)
	r.Commodities = model.CloneSupplies(n.Commodities)
	for _, c := range r.Commodities {
		size := n.size(c.Class)
		for i := range c.Supplies {
			c.Supplies[i].Amount *= size
			c.Supplies[i].Penalty *= 1 / size
		}
	}
	model.ReplaceTerms(r.Commodities, func(c *model.Commodity) (terms []model.Term) {
		size := n.size(c.Class)
		for _, t := range c.Terms {
			if c.Restricted || common[c.Class].On(t.Arc) != t {
				terms = append(terms, model.Term{Arc: t.Arc, OwnCost: true, Cost: 1 / size * n.costOf(t), Lower: size * t.Lower, Upper: size * t.Upper})
			}
		}
		return terms
	})
	return &r
}

// CountsLoads reports whether the flows are in units of load, which takes a copy of the commodities.
func (n *Network) CountsLoads() bool { return n.inUnits != nil }

func (n *Network) size(class int32) float64 { return n.expansion.user.Class(class).Size }

// toUnits returns a point of a network that counts loads as one of the network that it was made from.
func (n *Network) toUnits(p *Point) *Point {
	return n.recount(p, n.inUnits, func(v, size float64) float64 { return v / size }, func(v, size float64) float64 { return v * size })
}

// toLoads is the inverse of toUnits.
func (n *Network) toLoads(p *Point) *Point {
	return n.inUnits.recount(p, n, func(v, size float64) float64 { return v * size }, func(v, size float64) float64 { return v / size })
}

// recount returns a point of n as one of another network, given what a size does to an amount
// and to a potential. The prices are for a unit of load in both.
func (n *Network) recount(p *Point, to *Network, amount, potential func(v, size float64) float64) *Point {
	q := &Point{Aggregates: slices.Clone(p.Aggregates), Prices: p.Prices, Level: p.Level}
	for k := range q.Aggregates {
		b, size := &q.Aggregates[k], n.size(n.Leader(k).Class)
		if size == 1 {
			continue
		}
		all := func(values []float64, convert func(v, size float64) float64) []float64 {
			values = slices.Clone(values)
			for i, v := range values {
				values[i] = convert(v, size)
			}
			return values
		}
		b.Flow.Amounts = all(b.Flow.Amounts, amount)
		b.Potentials, b.BoundDuals.Amounts = all(b.Potentials, potential), all(b.BoundDuals.Amounts, potential)
		b.Anchors, b.Unserved = slices.Clone(b.Anchors), slices.Clone(b.Unserved)
		for i, anchor := range b.Anchors {
			b.Anchors[i].Potential = potential(anchor.Potential, size)
		}
		for i, short := range b.Unserved {
			b.Unserved[i].Amount, b.Unserved[i].Served = amount(short.Amount, size), amount(short.Served, size)
			if short.Amount == n.demand(short) { // rounding must leave no trace of it served
				b.Unserved[i].Amount = to.demand(short)
			}
		}
	}
	return q
}

// demand returns the whole of that which a shortfall is part of.
func (n *Network) demand(short model.Shortfall) float64 {
	return -n.Commodities[short.Commodity].Supplies[short.Supply].Amount
}
