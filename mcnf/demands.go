package mcnf

import (
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// SetDemand changes the amount of a commodity that is one demand, as those of AddDemand are.
// It keeps its ends and its penalty, at an amount of 0 too. SetSupply is for other commodities.
func (p *Problem) SetDemand(k Commodity, amount float64) {
	c := p.commodity(k, supplyList)
	switch _, _, ok := c.Ends(); {
	case p.err != nil:
	case !ok:
		p.fail(fmt.Errorf("commodity %s is not one demand from one node to another: set its supplies instead", p.CommodityName(k)))
	case !(amount >= 0 && amount < model.Infinite):
		p.fail(fmt.Errorf("the demand %s cannot be %g: it must be finite, and 0 or more", p.CommodityName(k), amount))
	default:
		c.SetAmount(amount)
	}
}

// Demand returns a commodity's ends and amount, if it is one demand.
func (p *Problem) Demand(k Commodity) (from, to Node, amount float64, ok bool) {
	source, sink, ok := p.viewCommodity(k).Ends()
	if !ok {
		return 0, 0, 0, false
	}
	return Node(source.Node), Node(sink.Node), source.Amount + source.Local, true
}

// Supply returns what a commodity brings to a node, less what it demands there. What is
// optional counts in full.
func (p *Problem) Supply(k Commodity, v Node) float64 { return p.viewCommodity(k).NetSupply(int32(v)) }

// Available returns the part of a commodity's supply at a node that may stay.
func (p *Problem) Available(k Commodity, v Node) (amount float64) {
	for _, s := range p.viewCommodity(k).Supplies {
		if Node(s.Node) == v && s.Optional {
			amount += max(s.Amount, 0)
		}
	}
	return amount
}

// Penalty returns the least penalty of a commodity's demands, which is +Inf if all must be served.
func (p *Problem) Penalty(k Commodity) float64 {
	return p.leastPenalty(k, func(Node) bool { return true })
}

// PenaltyAt is Penalty for a commodity's demands at one node.
func (p *Problem) PenaltyAt(k Commodity, v Node) float64 {
	return p.leastPenalty(k, func(at Node) bool { return at == v })
}

func (p *Problem) leastPenalty(k Commodity, counts func(Node) bool) float64 {
	least := math.Inf(1)
	for _, s := range p.viewCommodity(k).Supplies {
		if s.Optional && s.IsDemand() && counts(Node(s.Node)) {
			least = min(least, s.Penalty)
		}
	}
	return least
}

// changePenalties makes a change to a commodity's penalties, which a demand of 0 takes like any other.
func (p *Problem) changePenalties(k Commodity, change func(*model.Commodity)) {
	c := p.commodity(k, supplyList)
	if source, sink, ok := c.Ends(); ok && source != sink && source.Amount == 0 {
		c.SetAmount(1)
		defer c.SetAmount(0)
	}
	change(c)
	c.SortSupplies()
}
