package model

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/sparse"
)

// Network is a multicommodity flow problem. Indices count from 0, and anything
// with no name is known by its number from 1.
type Network struct {
	Nodes       int
	NodeNames   []string // nil, or one a node
	Centroids   []int32  // ascending: nodes that flow may leave only where it is supplied
	Arcs        []Arc
	Groups      []Group
	Commodities []Commodity

	// NodeCapacities is nil, or for each node the most that may enter it by arcs,
	// over all commodities: +Inf for no limit.
	NodeCapacities []float64
	Outflows       []float64 // likewise for what leaves it by arcs
	Places         []Place   // nil, or one a node
	Geographic     bool      // the places are longitudes and latitudes

	Roads   []Road // nil, or one an arc
	Weights Weights
	Classes []Class

	// Principle says how the roads' delays count. Under sets it, and no model file does.
	Principle Principle
	// LevelCost, if positive, multiplies every finite capacity by one variable, the
	// level, which costs this much a unit. No file sets it.
	LevelCost float64
	// Offset is added to the objective, which decides what a relative gap is a share of.
	// No file sets it.
	Offset float64
	// Rewards takes each penalty off the objective for a unit that is served, and adds none for
	// one that is not. The optima are the same, but the demands' amounts stay out of the sum.
	// No file sets it.
	Rewards bool
}

// Place is where a node is drawn. Both are NaN if that is not known.
type Place struct{ X, Y float64 }

// Arc is a directed arc. Its capacity bounds the sum of all commodities' flows.
type Arc struct {
	Name           string
	From, To       int32
	Cost, Capacity float64
	Lower          float64 // the least load, over all commodities, or 0 for none. No level scales it.
	// TwoWay lets flow go from To to From as well, at the same cost and under the
	// same capacities. A commodity's own upper bound holds for each way.
	TwoWay bool
}

// Group is a capacity that some distinct arcs share.
type Group struct {
	Name     string
	Capacity float64
	Arcs     []int32
}

// Term is a commodity's own cost and bounds on an arc.
type Term struct {
	Arc                int32
	OwnCost            bool // else the arc's cost applies
	Cost, Lower, Upper float64
}

// CloneGraph is Clone, but the copy shares n's commodities.
func (n *Network) CloneGraph() *Network {
	graph := *n
	graph.Commodities = nil
	c := graph.Clone()
	c.Commodities = n.Commodities
	return c
}

// Clone returns a copy that can be changed without changing n.
func (n *Network) Clone() *Network {
	c := *n
	c.NodeNames, c.Centroids, c.NodeCapacities, c.Places = slices.Clone(n.NodeNames), slices.Clone(n.Centroids), slices.Clone(n.NodeCapacities), slices.Clone(n.Places)
	c.Outflows, c.Roads, c.Classes = slices.Clone(n.Outflows), slices.Clone(n.Roads), CloneClasses(n.Classes)
	c.Arcs, c.Groups, c.Commodities = slices.Clone(n.Arcs), slices.Clone(n.Groups), CloneSupplies(n.Commodities)
	for k := range c.Commodities {
		c.Commodities[k].Terms = slices.Clone(c.Commodities[k].Terms)
	}
	return &c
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

// FirstCommodity returns the first commodity that passes a test, or -1. Tests run side by
// side. Each commodity is tested, unless one shortly before it has passed.
func (n *Network) FirstCommodity(runner sparse.Runner, test func(*Commodity) bool) int {
	const tasks = 256 // a few commodities may have many terms each, or very many none
	count := len(n.Commodities)
	found := make([]int, min(count, tasks))
	runner.Run(len(found), func(_, i int) {
		k, end := parallel.Share(count, len(found), i)
		for k < end && !test(&n.Commodities[k]) {
			k++
		}
		found[i] = k
		if k == end {
			found[i] = -1
		}
	})
	if i := slices.IndexFunc(found, func(k int) bool { return k >= 0 }); i >= 0 {
		return found[i]
	}
	return -1
}

// HasNegativeCost reports whether an arc, or a commodity's own term, has one.
func (n *Network) HasNegativeCost() bool {
	for _, c := range n.DistinctTerms() {
		if c.HasNegativeCost() {
			return true
		}
	}
	return slices.ContainsFunc(n.Arcs, func(a Arc) bool { return a.Cost < 0 })
}

// Load returns the sum of some loads over a group's arcs. It knows nothing of a class's own size in the group.
func (g *Group) Load(loads []float64) (sum float64) {
	for _, a := range g.Arcs {
		sum += loads[a]
	}
	return sum
}

// DescribeArc names an arc and its ends.
func (n *Network) DescribeArc(a int) string {
	return fmt.Sprintf("arc %s (%s to %s)", n.ArcName(a), n.NodeName(int(n.Arcs[a].From)), n.NodeName(int(n.Arcs[a].To)))
}

// Term returns the commodity's term for an arc, which it makes if need be.
func (c *Commodity) Term(arc int32) *Term {
	i, found := slices.BinarySearchFunc(c.Terms, arc, func(t Term, a int32) int { return cmp.Compare(t.Arc, a) })
	if !found {
		c.Terms = slices.Insert(c.Terms, i, Term{Arc: arc})
		if !c.Restricted {
			c.Terms[i].Upper = math.Inf(1)
		}
	}
	return &c.Terms[i]
}

// On returns the commodity's term for an arc, or else the one that Term would make.
func (c *Commodity) On(arc int32) Term {
	if i, found := slices.BinarySearchFunc(c.Terms, arc, func(t Term, a int32) int { return cmp.Compare(t.Arc, a) }); found {
		return c.Terms[i]
	} else if c.Restricted {
		return Term{Arc: arc}
	}
	return Term{Arc: arc, Upper: math.Inf(1)}
}

// AllTerms yields, by ascending arc, the commodity's term on each of so many arcs that is
// open to it. An arc for which it has none gets the default: no own cost and no bounds.
func (c *Commodity) AllTerms(arcs int) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		if c.Restricted {
			slices.Values(c.Terms)(yield)
			return
		}
		terms := c.Terms
		for a := range int32(arcs) {
			t := Term{Arc: a, Upper: math.Inf(1)}
			if len(terms) > 0 && terms[0].Arc == a {
				t, terms = terms[0], terms[1:]
			}
			if !yield(t) {
				return
			}
		}
	}
}

// Uses yields, by ascending arc, the cost and bounds of a commodity on each arc
// that it may use.
func (n *Network) Uses(c *Commodity) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for t := range c.AllTerms(len(n.Arcs)) {
			arc := &n.Arcs[t.Arc]
			if !t.OwnCost {
				t.Cost = arc.Cost
			}
			if len(n.Centroids) > 0 && n.Barred(c, arc.From) && (!arc.TwoWay || n.Barred(c, arc.To)) {
				t.Upper = min(t.Upper, 0)
			}
			if (t.Upper != 0 || t.Lower != 0) && !yield(t) {
				return
			}
		}
	}
}

// Barred reports whether a node is a centroid that a commodity may not leave, since
// its supplies there do not exceed its demands.
func (n *Network) Barred(c *Commodity, node int32) bool {
	_, centroid := slices.BinarySearch(n.Centroids, node)
	return centroid && c.NetSupply(node) <= 0
}
