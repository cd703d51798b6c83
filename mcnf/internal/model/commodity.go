package model

import (
	"cmp"
	"math"
	"slices"
)

// BalanceShare is the part of the tolerance that an imbalance of supplies may use up.
const BalanceShare = 0.5

// Commodity is one kind of flow.
type Commodity struct {
	Name       string
	Supplies   []Supply // in the order that SortSupplies gives: a node has several only if some are optional
	Terms      []Term   // by ascending arc
	Restricted bool     // it may use only the arcs in Terms
	Class      int32    // its place in the network's Classes, from 1, or 0 for none
}

// Supply is what enters the network at a node. A demand is negative.
type Supply struct {
	Node int32
	// Optional lets any part of the amount stay. A supply is then what is available,
	// which may be +Inf, and a demand may go unserved.
	Optional bool
	Amount   float64
	Penalty  float64 // for each unit of an optional demand that goes unserved
	// Local is the demand at the node that was set off against a supply there, so that
	// Amount is the rest of either. It needs no flow, but it counts as served.
	Local float64
}

// MayGoUnserved reports whether s is an optional demand.
func (s Supply) MayGoUnserved() bool { return s.Optional && s.Amount < 0 }

// Supply returns the place of a node's supply, which it makes if need be. Of
// several at the node, only the first is kept.
func (c *Commodity) Supply(node int32) *Supply {
	i, found := c.findSupply(node)
	if !found {
		c.Supplies = slices.Insert(c.Supplies, i, Supply{Node: node})
	}
	for i+1 < len(c.Supplies) && c.Supplies[i+1].Node == node {
		c.Supplies = slices.Delete(c.Supplies, i+1, i+2)
	}
	return &c.Supplies[i]
}

func (c *Commodity) findSupply(node int32) (int, bool) {
	return slices.BinarySearchFunc(c.Supplies, node, func(s Supply, v int32) int { return cmp.Compare(s.Node, v) })
}

// NetSupply returns what a commodity supplies at a node, less what it demands there.
func (c *Commodity) NetSupply(node int32) (net float64) {
	for i, _ := c.findSupply(node); i < len(c.Supplies) && c.Supplies[i].Node == node; i++ {
		net += c.Supplies[i].Amount
	}
	return net
}

// SortSupplies orders supplies that were appended freely, and adds up those of one
// kind at a node: first what is fixed, then what is available, then the optional
// demands by penalty.
func (c *Commodity) SortSupplies() {
	slices.SortStableFunc(c.Supplies, compareSupplies)
	kept := c.Supplies[:0]
	for _, s := range c.Supplies {
		if last := len(kept) - 1; last >= 0 && compareSupplies(kept[last], s) == 0 {
			kept[last].add(s)
		} else {
			kept = append(kept, s)
		}
	}
	c.Supplies = kept
}

func (s *Supply) add(t Supply) {
	if s.Amount*t.Amount < 0 {
		s.Local += min(math.Abs(s.Amount), math.Abs(t.Amount))
	}
	s.Amount, s.Local = s.Amount+t.Amount, s.Local+t.Local
}

// ListedSupplies returns a commodity's supplies for a file, from which SortSupplies makes
// the same again: what is Local comes first, as a supply and a demand.
func (c *Commodity) ListedSupplies() []Supply {
	var local []Supply
	for _, s := range c.Supplies {
		if s.Local > 0 {
			local = append(local, Supply{Node: s.Node, Amount: s.Local}, Supply{Node: s.Node, Amount: -s.Local})
		}
	}
	if local == nil {
		return c.Supplies
	}
	return append(local, c.Supplies...)
}

func compareSupplies(a, b Supply) int {
	if a.Node != b.Node {
		return cmp.Compare(a.Node, b.Node)
	}
	return cmp.Compare(a.rank(), b.rank())
}

func (s Supply) rank() float64 {
	switch {
	case s.MayGoUnserved():
		return s.Penalty
	case s.Optional:
		return -1
	}
	return -2
}

// Totals returns the sums of a commodity's supplies and of its demands, the
// optional ones included.
func (c *Commodity) Totals() (supply, demand float64) {
	for _, s := range c.Supplies {
		if s.Amount > 0 {
			supply += s.Amount
		} else {
			demand -= s.Amount
		}
	}
	return supply, demand
}

// FixedTotals is Totals for what is not optional.
func (c *Commodity) FixedTotals() (supply, demand float64) {
	for _, s := range c.Supplies {
		if !s.Optional {
			supply, demand = supply+max(s.Amount, 0), demand+max(-s.Amount, 0)
		}
	}
	return supply, demand
}

// Unbounded reports whether a commodity's own terms bound no flow but to keep it off
// an arc.
func (c *Commodity) Unbounded() bool {
	return !slices.ContainsFunc(c.Terms, func(t Term) bool { return t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1) })
}

// HasNegativeCost reports whether one of a commodity's own costs is negative.
func (c *Commodity) HasNegativeCost() bool {
	return slices.ContainsFunc(c.Terms, func(t Term) bool { return t.OwnCost && t.Cost < 0 })
}

// HasOptions reports whether some supply or demand is optional.
func (c *Commodity) HasOptions() bool {
	return slices.ContainsFunc(c.Supplies, func(s Supply) bool { return s.Optional })
}

// Demand returns a commodity that takes an amount from one node to another.
func Demand(name string, from, to int32, amount float64) Commodity {
	source, sink := Supply{Node: from, Amount: amount}, Supply{Node: to, Amount: -amount}
	switch {
	case from == to:
		return Commodity{Name: name, Supplies: []Supply{{Node: from, Amount: amount - amount}}}
	case from < to:
		return Commodity{Name: name, Supplies: []Supply{source, sink}}
	}
	return Commodity{Name: name, Supplies: []Supply{sink, source}}
}

// IsDemand reports whether s is a demand, even one of 0: that is −0, so it can grow again.
func (s Supply) IsDemand() bool { return math.Signbit(s.Amount) }

// Ends returns the source and the sink of a commodity that is one demand. They are the same
// if it stays at its node.
func (c *Commodity) Ends() (source, sink *Supply, ok bool) {
	if len(c.Supplies) == 0 || len(c.Supplies) > 2 {
		return nil, nil, false
	}
	source, sink = &c.Supplies[0], &c.Supplies[len(c.Supplies)-1]
	if source.IsDemand() {
		source, sink = sink, source
	}
	apart := source.IsDemand() != sink.IsDemand() && source.Local == 0 && sink.Local == 0
	return source, sink, source.Amount == -sink.Amount && (apart || source == sink)
}

// SetAmount sets the amount of a commodity that is one demand.
func (c *Commodity) SetAmount(amount float64) {
	amount = math.Abs(amount) // −0 would turn the demand round
	if source, sink, _ := c.Ends(); source == sink {
		source.Local = amount
	} else {
		source.Amount, sink.Amount = amount, -amount
	}
}

// AllowShortfall lets each of a commodity's demands go unserved at a penalty, and
// so lets its supplies stay.
func (c *Commodity) AllowShortfall(penalty float64) {
	for i := range c.Supplies {
		s := &c.Supplies[i]
		s.Optional = s.Amount != 0
		if s.Amount < 0 {
			s.Penalty = penalty
		}
	}
}

// RequireDemands makes each of a commodity's demands one that must be served. Like
// AllowShortfall, it may leave several of a kind at a node for SortSupplies.
func (c *Commodity) RequireDemands() {
	for i, s := range c.Supplies {
		c.Supplies[i].Optional, c.Supplies[i].Penalty = s.Optional && s.Amount > 0, 0
	}
}
