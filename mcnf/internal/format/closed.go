package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// closeInfinite gives an infinite cost its meaning, the same in every format:
// nothing that would have to pay it may use the arc or the column.
func closeInfinite(r *input.Reader, file string) error {
	if r.Problem.LP != nil {
		return closeColumns(r, file)
	}
	return closeArcs(r, file)
}

func closeColumns(r *input.Reader, file string) error {
	lp, closed := r.Problem.LP, text.Tally[string]{}
	if chunk.First(r.Runner, len(lp.Cost), func(j int) bool { return math.IsInf(lp.Cost[j], 0) }) < 0 {
		return nil
	}
	for j, cost := range lp.Cost {
		if !math.IsInf(cost, 0) {
			continue
		} else if cost*lp.Sense() < 0 || lp.Lower[j] != 0 {
			return fmt.Errorf("column %s has cost %g and lower bound %g, so the objective cannot be finite", text.Quote(lp.ColNames[j]), cost, lp.Lower[j])
		}
		lp.Cost[j], lp.Upper[j] = 0, min(lp.Upper[j], 0)
		closed.Add(lp.ColNames[j])
	}
	r.Warn("%s: column %s has an infinite cost, so it is closed: fixed at 0%s", file, text.Quote(closed.First), closed.Others())
	return nil
}

func closeArcs(r *input.Reader, file string) error {
	n := r.Problem.Network
	var closed []int32
	for a := range n.Arcs {
		if math.IsInf(n.Arcs[a].Cost, 1) {
			closed = append(closed, int32(a))
		}
	}
	barInfinite(r, file)
	if len(closed) > 0 {
		r.Warn("%s: %s has an infinite cost, so it is closed%s", file, n.DescribeArc(int(closed[0])), text.Likewise(len(closed)-1))
	} else if n.FirstCommodity(r.Runner, paysInfinity) < 0 {
		return nil
	}
	excepted, err := closeTerms(r, file)
	if err != nil {
		return err
	}
	for _, c := range n.Classes {
		for _, own := range c.Arcs {
			excepted[own.Arc] = excepted[own.Arc] || !own.Barred
		}
	}
	var partly []int32 // closed to all but the commodities and classes with a finite cost of their own
	for _, a := range closed {
		var road model.Road
		if excepted[a] {
			partly, road = append(partly, a), n.RoadOf(int(a))
		} else {
			n.Arcs[a].Capacity = 0
		}
		if kind := road.Delay.Kind; kind == model.BPR || kind == model.Conical {
			return fmt.Errorf("%s has a %s delay, which is a multiple of its cost, and that is infinite: to keep some off it, give them the upper bound 0", n.DescribeArc(int(a)), kind)
		}
		road.Time = 0
		n.Arcs[a].Cost = n.Weights.Cost(&road)
		if n.Roads != nil {
			n.Roads[a] = road
		}
	}
	return keepOff(r, partly)
}

// barInfinite bars each class from the arcs on which its own cost is infinite.
func barInfinite(r *input.Reader, file string) {
	n := r.Problem.Network
	var barred text.Tally[string]
	for i, c := range n.Classes {
		for j, own := range c.Arcs {
			if math.IsInf(own.Cost, 1) {
				c.Arcs[j] = model.ClassArc{Arc: own.Arc, Barred: true}
				barred.Add(fmt.Sprintf("class %s has an infinite cost on %s", n.ClassName(int32(i+1)), n.DescribeArc(int(own.Arc))))
			}
		}
	}
	if barred.Count > 0 {
		r.Warn("%s: %s, so it may not use it%s", file, barred.First, barred.Others())
	}
}

// classDecides reports whether a commodity's class has its own cost on an arc, or is barred from it.
func classDecides(n *model.Network, c *model.Commodity, arc int32) bool {
	_, found := slices.BinarySearchFunc(n.Class(c.Class).Arcs, arc, func(own model.ClassArc, a int32) int { return cmp.Compare(own.Arc, a) })
	return found
}

func paysInfinity(c *model.Commodity) bool {
	return slices.ContainsFunc(c.Terms, func(t model.Term) bool { return math.IsInf(t.Cost, 1) })
}

// closeTerms closes the commodities' own terms that have an infinite cost. It
// returns the closed arcs on which some commodity has a finite cost of its own.
func closeTerms(r *input.Reader, file string) (excepted map[int32]bool, err error) {
	n, count, first := r.Problem.Network, 0, ""
	excepted = map[int32]bool{}
	for k := range n.Commodities {
		terms := n.Commodities[k].Terms
		for i := range terms {
			t := &terms[i]
			own, common := math.IsInf(t.Cost, 1), math.IsInf(n.Arcs[t.Arc].Cost, 1) && !classDecides(n, &n.Commodities[k], t.Arc)
			switch {
			case !own && !common:
			case !own && t.OwnCost:
				excepted[t.Arc] = true
			case t.Lower > 0:
				return nil, fmt.Errorf("commodity %s must send at least %g on %s, where its cost is infinite", n.CommodityName(k), t.Lower, n.DescribeArc(int(t.Arc)))
			default:
				*t = model.Term{Arc: t.Arc}
				if own {
					count++
				}
				if own && count == 1 {
					first = fmt.Sprintf("commodity %s has an infinite cost on %s", n.CommodityName(k), n.DescribeArc(int(t.Arc)))
				}
			}
		}
	}
	if count > 0 {
		r.Warn("%s: %s, so it may not use it%s", file, first, text.Likewise(count-1))
	}
	return excepted, nil
}

// keepOff closes some arcs to each commodity that has no terms there, of its own or of its class.
func keepOff(r *input.Reader, arcs []int32) error {
	n := r.Problem.Network
	if len(arcs) == 0 {
		return nil
	}
	if err := r.Reserve(int64(len(arcs)) * int64(len(n.Commodities)) * input.TermBytes); err != nil {
		return err
	}
	for k := range n.Commodities {
		if c := &n.Commodities[k]; !c.Restricted {
			c.Terms = slices.Grow(c.Terms, len(arcs))
			for _, a := range arcs {
				if !classDecides(n, c, a) {
					c.Terms = append(c.Terms, model.Term{Arc: a})
				}
			}
			slices.SortStableFunc(c.Terms, input.ByArc)
			c.Terms = slices.CompactFunc(c.Terms, func(a, b model.Term) bool { return a.Arc == b.Arc })
		}
	}
	return nil
}
