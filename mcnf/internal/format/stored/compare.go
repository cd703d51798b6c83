package stored

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Differs names the first way in which the network that a file holds is not another one, which
// has the same parts. Numbers may differ by the tolerance. It returns nil if there is none.
func (a *Answer) Differs(n *model.Network, tolerance float64) error {
	if a.Version == 1 { // it holds only the names and the arcs' ends
		return nil
	}
	c := comparison{a.Problem.Network, n, tolerance}
	if err := cmp.Or(c.principle(), c.nodes(), c.arcs(), c.roads(), c.groups(), c.classes()); err != nil {
		return err
	}
	for i := range a.Point.Aggregates {
		b := &a.Point.Aggregates[i]
		for _, k := range b.Members {
			own, want := &c.own.Commodities[k], &n.Commodities[k]
			if own.Class != want.Class {
				return differ("the class", "for commodity "+n.CommodityName(int(k)), orNone(n.ClassName(own.Class)), orNone(n.ClassName(want.Class)))
			}
			err := c.supplies(own.Supplies, want.Supplies)
			if err == nil && k == b.Members[0] && b.Potentials == nil { // a file has no other terms
				err = c.terms(own, want)
			}
			if err != nil {
				return fmt.Errorf("for commodity %s, %w", n.CommodityName(int(k)), err)
			}
		}
	}
	return nil
}

type comparison struct {
	own, want *model.Network
	tolerance float64
}

func (c comparison) same(own, want float64) bool {
	return own == want || math.Abs(own-want) <= c.tolerance*min(math.Abs(own), math.Abs(want))
}

func differ[T float64 | bool | string](what, part string, own, want T) error {
	return fmt.Errorf("it has %s %v %s, where the problem has %v", what, own, part, want)
}

func (c comparison) nodes() error {
	for v := range c.want.Nodes {
		_, own := slices.BinarySearch(c.own.Centroids, int32(v))
		_, want := slices.BinarySearch(c.want.Centroids, int32(v))
		if own != want {
			return differ("transit", "at node "+c.want.NodeName(v), !own, !want)
		} else if own, want := c.own.NodeCapacity(v), c.want.NodeCapacity(v); !c.same(own, want) {
			return differ("the capacity", "at node "+c.want.NodeName(v), own, want)
		} else if own, want := c.own.Outflow(v), c.want.Outflow(v); !c.same(own, want) {
			return differ("the outflow", "at node "+c.want.NodeName(v), own, want)
		}
	}
	return nil
}

func (c comparison) arcs() error {
	for a, want := range c.want.Arcs {
		switch own := c.own.Arcs[a]; {
		case !c.same(own.Capacity, want.Capacity):
			return differ("the capacity", "on "+c.want.DescribeArc(a), own.Capacity, want.Capacity)
		case !c.same(own.Cost, want.Cost):
			return differ("the cost", "on "+c.want.DescribeArc(a), own.Cost, want.Cost)
		case !c.same(own.Lower, want.Lower):
			return differ("the least load", "on "+c.want.DescribeArc(a), own.Lower, want.Lower)
		case own.TwoWay != want.TwoWay:
			return differ("two_way", "on "+c.want.DescribeArc(a), own.TwoWay, want.TwoWay)
		}
	}
	return nil
}

func (c comparison) groups() error {
	sorted := func(arcs []int32) []int32 { return slices.Sorted(slices.Values(arcs)) }
	for g, want := range c.want.Groups {
		switch own := c.own.Groups[g]; {
		case !c.same(own.Capacity, want.Capacity):
			return differ("the capacity", "for group "+c.want.GroupName(g), own.Capacity, want.Capacity)
		case !slices.Equal(own.Arcs, want.Arcs) && !slices.Equal(sorted(own.Arcs), sorted(want.Arcs)):
			return fmt.Errorf("it has other arcs in group %s", c.want.GroupName(g))
		}
	}
	return nil
}

// supplies passes over those of 0, which a conversion may add or drop.
func (c comparison) supplies(own, want []model.Supply) error {
	next := func(list *[]model.Supply) model.Supply {
		for len(*list) > 0 {
			s := (*list)[0]
			*list = (*list)[1:]
			if s.Amount != 0 {
				return s
			}
		}
		return model.Supply{Node: math.MaxInt32}
	}
	for len(own)+len(want) > 0 {
		s, t := next(&own), next(&want)
		if s.Node < t.Node {
			t = model.Supply{Node: s.Node}
		} else if t.Node < s.Node {
			s = model.Supply{Node: t.Node}
		}
		at := func() string { return "at node " + c.want.NodeName(int(t.Node)) }
		switch {
		case !c.same(s.Amount, model.Bound(t.Amount)):
			return differ("the supply", at(), s.Amount, t.Amount)
		case s.Optional != t.Optional:
			return differ("optional", at(), s.Optional, t.Optional)
		case t.MayGoUnserved() && !c.same(s.Penalty, t.Penalty):
			return differ("the penalty", at(), s.Penalty, t.Penalty)
		}
	}
	return nil
}

// terms compares what holds on each arc, however the terms say it.
func (c comparison) terms(own, want *model.Commodity) error {
	if own.Restricted == want.Restricted && slices.Equal(own.Terms, want.Terms) {
		return nil
	}
	for a := range int32(len(c.want.Arcs)) {
		s, t := own.On(a), want.On(a)
		for _, term := range []*model.Term{&s, &t} {
			if !term.OwnCost {
				term.Cost = c.want.Arcs[a].Cost
			}
		}
		on := func() string { return "on " + c.want.DescribeArc(int(a)) }
		switch {
		case !c.same(s.Lower, t.Lower):
			return differ("the lower bound", on(), s.Lower, t.Lower)
		case !c.same(s.Upper, t.Upper):
			return differ("the upper bound", on(), s.Upper, t.Upper)
		case !c.same(s.Cost, t.Cost) && (t.Lower != 0 || t.Upper != 0):
			return differ("the cost", on(), s.Cost, t.Cost)
		}
	}
	return nil
}
