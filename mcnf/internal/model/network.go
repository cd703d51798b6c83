package model

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
)

// Network is a multicommodity flow problem. Indices count from 0, and anything
// with no name is known by its number from 1.
type Network struct {
	Nodes       int
	NodeNames   []string // nil, or one a node
	Terminals   []int32  // ascending: nodes that flow may leave only where it is supplied
	Arcs        []Arc
	Groups      []Group
	Commodities []Commodity
}

// Arc is a directed arc. Its capacity bounds the sum of all commodities' flows.
type Arc struct {
	Name           string
	From, To       int32
	Cost, Capacity float64
}

// Group is a capacity that some distinct arcs share.
type Group struct {
	Name     string
	Capacity float64
	Arcs     []int32
}

// Commodity is one kind of flow.
type Commodity struct {
	Name       string
	Supplies   []Supply // by ascending node; a demand is negative
	Terms      []Term   // by ascending arc
	Restricted bool     // it may use only the arcs in Terms
}

// Supply is what enters the network at a node.
type Supply struct {
	Node   int32
	Amount float64
}

// Term is a commodity's own cost and bounds on an arc.
type Term struct {
	Arc                int32
	OwnCost            bool // else the arc's cost applies
	Cost, Lower, Upper float64
}

func nameOr(name string, index int) string {
	if name == "" {
		return strconv.Itoa(index + 1)
	}
	return name
}

// NodeName returns a node's name or number.
func (n *Network) NodeName(v int) string {
	if n.NodeNames == nil {
		return nameOr("", v)
	}
	return nameOr(n.NodeNames[v], v)
}

// ArcName returns an arc's name or number.
func (n *Network) ArcName(a int) string { return nameOr(n.Arcs[a].Name, a) }

// GroupName returns a group's name or number.
func (n *Network) GroupName(g int) string { return nameOr(n.Groups[g].Name, g) }

// CommodityName returns a commodity's name or number.
func (n *Network) CommodityName(k int) string { return nameOr(n.Commodities[k].Name, k) }

// DescribeArc names an arc and its ends.
func (n *Network) DescribeArc(a int) string {
	return fmt.Sprintf("arc %s (%s to %s)", n.ArcName(a), n.NodeName(int(n.Arcs[a].From)), n.NodeName(int(n.Arcs[a].To)))
}

// Supply returns the place of a node's supply, which it makes if need be.
func (c *Commodity) Supply(node int32) *float64 {
	i, found := c.findSupply(node)
	if !found {
		c.Supplies = slices.Insert(c.Supplies, i, Supply{Node: node})
	}
	return &c.Supplies[i].Amount
}

func (c *Commodity) findSupply(node int32) (int, bool) {
	return slices.BinarySearchFunc(c.Supplies, node, func(s Supply, v int32) int { return cmp.Compare(s.Node, v) })
}

// Term returns the commodity's term for an arc, which it makes if need be.
func (c *Commodity) Term(arc int32) *Term {
	i, found := slices.BinarySearchFunc(c.Terms, arc, func(t Term, a int32) int { return cmp.Compare(t.Arc, a) })
	if !found {
		if c.Terms = slices.Insert(c.Terms, i, Term{Arc: arc}); !c.Restricted {
			c.Terms[i].Upper = math.Inf(1)
		}
	}
	return &c.Terms[i]
}

// SortSupplies orders supplies that were appended freely, adding up each node's.
func (c *Commodity) SortSupplies() {
	slices.SortStableFunc(c.Supplies, func(a, b Supply) int { return cmp.Compare(a.Node, b.Node) })
	kept := c.Supplies[:0]
	for _, s := range c.Supplies {
		if last := len(kept) - 1; last >= 0 && kept[last].Node == s.Node {
			kept[last].Amount += s.Amount
		} else {
			kept = append(kept, s)
		}
	}
	c.Supplies = kept
}

// Totals returns the sums of a commodity's supplies and of its demands.
func (c *Commodity) Totals() (supply, demand float64) {
	for _, s := range c.Supplies {
		supply, demand = supply+max(s.Amount, 0), demand+max(-s.Amount, 0)
	}
	return supply, demand
}

// Demand returns a commodity that takes an amount from one node to another.
func Demand(name string, from, to int32, amount float64) Commodity {
	c := Commodity{Name: name, Supplies: []Supply{{from, amount}, {to, -amount}}}
	c.SortSupplies()
	return c
}

// Uses yields, by ascending arc, the cost and bounds of a commodity on each arc
// that it may use.
func (n *Network) Uses(c *Commodity) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		terms := c.Terms
		for a := int32(0); int(a) < len(n.Arcs); a++ {
			t := Term{Arc: a, Upper: math.Inf(1)}
			if c.Restricted {
				if len(terms) == 0 {
					return
				}
				a = terms[0].Arc
			}
			if len(terms) > 0 && terms[0].Arc == a {
				t, terms = terms[0], terms[1:]
			}
			if !t.OwnCost {
				t.Cost = n.Arcs[a].Cost
			}
			if len(n.Terminals) > 0 && n.barred(c, n.Arcs[a].From) {
				t.Upper = min(t.Upper, 0)
			}
			if (t.Upper != 0 || t.Lower != 0) && !yield(t) {
				return
			}
		}
	}
}

func (n *Network) barred(c *Commodity, node int32) bool {
	if _, terminal := slices.BinarySearch(n.Terminals, node); !terminal {
		return false
	}
	i, found := c.findSupply(node)
	return !found || c.Supplies[i].Amount <= 0
}

// SameUses reports whether two commodities are sure to have the same Uses.
func (n *Network) SameUses(c, d *Commodity) bool {
	covers := func(c, d *Commodity) bool {
		return !slices.ContainsFunc(c.Supplies, func(s Supply) bool { return s.Amount > 0 && n.barred(d, s.Node) })
	}
	return c.Restricted == d.Restricted && slices.Equal(c.Terms, d.Terms) && covers(c, d) && covers(d, c)
}
