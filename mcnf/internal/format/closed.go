package format

import (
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
	if len(closed) > 0 {
		r.Warn("%s: %s has an infinite cost, so it is closed%s", file, n.DescribeArc(int(closed[0])), text.Likewise(len(closed)-1))
	} else if n.FirstCommodity(r.Runner, paysInfinity) < 0 {
		return nil
	}
	excepted, err := closeTerms(r, file)
	if err != nil {
		return err
	}
	var partly []int32 // closed to all but the commodities with a finite cost of their own
	for _, a := range closed {
		n.Arcs[a].Cost = 0
		if n.Roads != nil {
			n.Roads[a] = model.Road{}
		}
		if excepted[a] {
			partly = append(partly, a)
		} else {
			n.Arcs[a].Capacity = 0
		}
	}
	return keepOff(r, partly)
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
			own, common := math.IsInf(t.Cost, 1), math.IsInf(n.Arcs[t.Arc].Cost, 1)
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

// keepOff closes some arcs to each commodity that has no terms of its own there.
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
				c.Terms = append(c.Terms, model.Term{Arc: a})
			}
			slices.SortStableFunc(c.Terms, input.ByArc)
			c.Terms = slices.CompactFunc(c.Terms, func(a, b model.Term) bool { return a.Arc == b.Arc })
		}
	}
	return nil
}
