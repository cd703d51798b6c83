package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Fits returns an error if a point takes a short cut that the problem does not
// allow: it routes commodities together whose flows might not split, or leaves
// unserved what must be served.
// The point's arcs and nodes must be the problem's, and in order.
func Fits(problem *model.Problem, point *model.Point) error {
	n := problem.Network
	if n == nil {
		return nil
	}
	seen, count := make([]bool, len(n.Commodities)), 0
	for i := range point.Aggregates {
		b := &point.Aggregates[i]
		if len(b.Members) == 0 {
			return errors.New("a bundle has no commodity")
		}
		for _, k := range b.Members {
			if int(k) >= len(seen) || seen[k] {
				return errors.New("a commodity is unknown, or in two bundles")
			}
			seen[k], count = true, count+1
		}
		if err := aggregateFits(n, b); err != nil {
			return fmt.Errorf("commodity %s %w", n.CommodityName(int(b.Members[0])), err)
		}
	}
	if count < len(seen) {
		return fmt.Errorf("commodity %s is in no bundle", n.CommodityName(slices.Index(seen, false)))
	}
	return nil
}

func aggregateFits(n *model.Network, b *model.Aggregate) error {
	first := &n.Commodities[b.Members[0]]
	if slices.ContainsFunc(b.BoundDuals.Amounts, func(s float64) bool { return !(s >= 0) }) {
		return errors.New("has a negative surcharge")
	}
	for i, u := range b.Unserved {
		if _, member := slices.BinarySearch(b.Members, u.Commodity); !member || i > 0 && b.Unserved[i-1].Compare(u) >= 0 {
			return errors.New("has unserved amounts that are out of order")
		}
		if supplies := n.Commodities[u.Commodity].Supplies; int(u.Supply) >= len(supplies) || !supplies[u.Supply].MayGoUnserved() {
			return errors.New("leaves a demand unserved that has no penalty")
		} else if !(u.Served >= 0) {
			return errors.New("serves a negative amount")
		}
	}
	if len(b.Members) == 1 {
		return nil
	}
	bounded := slices.ContainsFunc(first.Terms, func(t model.Term) bool { return t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1) })
	if bounded {
		return errors.New("has bounds, so it cannot be routed together with others")
	}
	origin := sourceOf(n, b)
	for _, k := range b.Members {
		c := &n.Commodities[k]
		if c.Class != first.Class || !sameUses(n, c, first) || slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 && s.Node != origin }) {
			return fmt.Errorf("is routed together with commodity %s, but they differ in their sources, classes, arcs or costs", n.CommodityName(int(k)))
		}
	}
	return nil
}

// sourceOf returns an aggregate's first source, or -1.
func sourceOf(n *model.Network, b *model.Aggregate) int32 {
	for _, k := range b.Members {
		for _, s := range n.Commodities[k].Supplies {
			if s.Amount > 0 {
				return s.Node
			}
		}
	}
	return -1
}

// sameUses reports whether two commodities are sure to have the same Uses.
func sameUses(n *model.Network, c, d *model.Commodity) bool {
	covers := func(c, d *model.Commodity) bool {
		return !slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 && n.Barred(d, s.Node) && !n.Barred(c, s.Node) })
	}
	return model.SameTerms(c, d) && (len(n.Centroids) == 0 || covers(c, d) && covers(d, c))
}
