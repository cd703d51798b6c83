package model

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
)

// A Class is a kind of vehicle or product. Its commodities keep their own origins and destinations.
type Class struct {
	Name string
	// Size is what one unit takes of a capacity, and adds to a load. A commodity's own bounds,
	// its supplies and its flows count units.
	Size       float64
	GroupSizes []GroupSize // by ascending group

	OwnTollWeight bool // else the network's applies
	TollWeight    float64
	Arcs          []ClassArc // by ascending arc
}

// A GroupSize is what one unit of a class takes of one group's capacity, in place of its size. It may be 0.
type GroupSize struct {
	Group int32
	Size  float64
}

// A ClassArc bars a class from an arc, or else gives it its own cost in place of the road's Time.
// The charges for the toll and the length, and the delay, come on top.
type ClassArc struct {
	Arc    int32
	Barred bool
	Cost   float64
}

// unclassed is the class of a commodity that names none.
var unclassed = Class{Size: 1}

// Class returns the class with a number from 1, as commodities have it. The caller must not change that of 0.
func (n *Network) Class(number int32) *Class {
	if number == 0 {
		return &unclassed
	}
	return &n.Classes[number-1]
}

// ClassName returns the name or number of a class, or "" for 0.
func (n *Network) ClassName(number int32) string {
	if number == 0 {
		return ""
	}
	return nameOr(n.Class(number).Name, int(number-1))
}

// SizeIn returns what one unit takes of a group's capacity.
func (c *Class) SizeIn(group int32) float64 {
	if i, found := slices.BinarySearchFunc(c.GroupSizes, group, func(s GroupSize, g int32) int { return cmp.Compare(s.Group, g) }); found {
		return c.GroupSizes[i].Size
	}
	return c.Size
}

// Sized reports whether a unit of the class takes anything but 1 of some capacity.
func (c *Class) Sized() bool { return c.Size != 1 || len(c.GroupSizes) > 0 }

// SameSizes reports whether two classes take the same of every capacity.
func (c *Class) SameSizes(d *Class) bool {
	return c.Size == d.Size && slices.Equal(c.GroupSizes, d.GroupSizes)
}

// HasSizes reports whether some class is Sized.
func (n *Network) HasSizes() bool {
	return slices.ContainsFunc(n.Classes, func(c Class) bool { return c.Sized() })
}

// Weight returns what a unit of a class counts for in the objective. Among vehicles of several sizes,
// only a sum that weighs each by its size is convex and has the equilibrium as its minimum.
func (n *Network) Weight(class int32) float64 {
	if n.Principle == Linear {
		return 1
	}
	return n.Class(class).Size
}

// SameTerms reports whether two commodities have the same own costs and bounds. It is quick
// for those that share their class's list.
func SameTerms(c, d *Commodity) bool {
	if c.Restricted != d.Restricted || len(c.Terms) != len(d.Terms) {
		return false
	}
	return len(c.Terms) == 0 || &c.Terms[0] == &d.Terms[0] || slices.Equal(c.Terms, d.Terms)
}

// DistinctTerms yields the commodities, but for those that have no terms, or share their list with the
// last one of their class. A walk over all terms then takes a class's own only once, or nearly.
func (n *Network) DistinctTerms() iter.Seq2[int, *Commodity] {
	return func(yield func(int, *Commodity) bool) {
		last := make([]*Term, 1+len(n.Classes))
		for k := range n.Commodities {
			c := &n.Commodities[k]
			if len(c.Terms) == 0 || last[c.Class] == &c.Terms[0] {
				continue
			}
			last[c.Class] = &c.Terms[0]
			if !yield(k, c) {
				return
			}
		}
	}
}

// foldClasses returns the classes without what they pay, and the commodities with that in their Terms.
func (n *Network) foldClasses() (classes []Class, commodities []Commodity) {
	terms, some := make([][]Term, 1+len(n.Classes)), false
	for i, c := range n.Classes {
		classes = append(classes, Class{Name: c.Name, Size: c.Size, GroupSizes: c.GroupSizes})
		terms[i+1] = n.classTerms(&c)
		some = some || len(terms[i+1]) > 0
	}
	if !some {
		return classes, n.Commodities
	}
	commodities = slices.Clone(n.Commodities)
	for k := range commodities {
		c := &commodities[k]
		c.Terms = c.termsWith(terms[c.Class])
	}
	return classes, commodities
}

// classTerms returns a term for each arc on which a class differs from the rest.
func (n *Network) classTerms(c *Class) (terms []Term) {
	weights, own := n.Weights, c.Arcs
	if c.OwnTollWeight {
		weights.Toll = c.TollWeight
	}
	for a := range int32(len(n.Arcs)) {
		road := n.RoadOf(int(a))
		differs, barred := road.Toll != 0 && weights != n.Weights, false
		if len(own) > 0 && own[0].Arc == a {
			differs, barred, road.Time = true, own[0].Barred, own[0].Cost
			own = own[1:]
		}
		if barred {
			terms = append(terms, Term{Arc: a})
		} else if differs {
			terms = append(terms, Term{Arc: a, OwnCost: true, Cost: weights.Cost(&road), Upper: math.Inf(1)})
		}
	}
	return slices.Clip(terms)
}

// termsWith returns a commodity's terms together with its class's. Its own cost stands over the
// class's, and is all that it pays but for the delay. An arc that is barred to either is barred.
func (c *Commodity) termsWith(class []Term) []Term {
	if len(class) == 0 {
		return c.Terms
	} else if len(c.Terms) == 0 && !c.Restricted {
		return class
	}
	var merged []Term
	for _, t := range c.Terms {
		for ; len(class) > 0 && class[0].Arc <= t.Arc; class = class[1:] {
			switch common := class[0]; {
			case common.Arc < t.Arc && !c.Restricted:
				merged = append(merged, common)
			case common.Arc < t.Arc:
			case common.Upper == 0:
				t.Lower, t.Upper = max(t.Lower, 0), 0
			case !t.OwnCost:
				t.OwnCost, t.Cost = true, common.Cost
			}
		}
		merged = append(merged, t)
	}
	if !c.Restricted {
		merged = append(merged, class...)
	}
	return merged
}

func (n *Network) validateClass(c *Class) error {
	if !(c.Size > 0 && finite(c.Size)) {
		return fmt.Errorf("the size must be positive and finite, under %g, and is %g", Infinite, c.Size)
	} else if !finite(c.TollWeight) {
		return fmt.Errorf("the weight of tolls must be finite, and is %g", c.TollWeight)
	}
	last := int32(-1)
	for _, s := range c.GroupSizes {
		if s.Group <= last || int(s.Group) >= len(n.Groups) {
			return errors.New("a size is for an unknown or repeated group")
		} else if !(s.Size >= 0 && finite(s.Size)) {
			return fmt.Errorf("the size in group %s must be finite, and 0 or more, and is %g", n.GroupName(int(s.Group)), s.Size)
		}
		last = s.Group
	}
	last = -1
	for _, own := range c.Arcs {
		if own.Arc <= last || int(own.Arc) >= len(n.Arcs) {
			return errors.New("a cost is for an unknown or repeated arc")
		} else if !finite(own.Cost) {
			return fmt.Errorf("the cost on %s is %g, which is not finite", n.DescribeArc(int(own.Arc)), own.Cost)
		}
		last = own.Arc
	}
	for _, t := range n.classTerms(c) {
		if t.Cost < 0 && n.Arcs[t.Arc].TwoWay {
			return fmt.Errorf("%s is two-way, so it can have no negative cost", n.DescribeArc(int(t.Arc)))
		}
	}
	return nil
}

// On returns what a class has of its own on an arc, if anything.
func (c *Class) On(arc int32) (ClassArc, bool) {
	i, found := slices.BinarySearchFunc(c.Arcs, arc, func(own ClassArc, a int32) int { return cmp.Compare(own.Arc, a) })
	if !found {
		return ClassArc{}, false
	}
	return c.Arcs[i], true
}

// Bars reports whether a class may not use an arc.
func (c *Class) Bars(arc int32) bool {
	own, _ := c.On(arc)
	return own.Barred
}

// CloneClasses returns a copy of some classes that shares no list with them.
func CloneClasses(classes []Class) []Class {
	classes = slices.Clone(classes)
	for i := range classes {
		c := &classes[i]
		c.GroupSizes, c.Arcs = slices.Clone(c.GroupSizes), slices.Clone(c.Arcs)
	}
	return classes
}
