// Package purify prepares an interior point for the crossover. It removes the traces, which
// are the small flows that an interior point has on arcs that the optimum does not use, and
// cancels the cycles that cost nothing. What is left no longer meets the rows: package
// simplex then moves what was removed onto the real routes.
package purify

import (
	"math"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Traces puts each variable on the bound that it is tending to, if any. It returns the
// complementarity of those variables as a share of the cost, which is about the relative gap.
//
// Near the optimum either a variable's distance from a bound vanishes or its reduced
// cost does. It is a trace if the distance, over the typical flow of its own block, is
// smaller than the reduced cost over the typical cost. But a supply or a demand, however
// small, keeps a way in or out.
func Traces(f *form.Form, v *form.Values, runner sparse.Runner) (share float64) {
	blocks := make([]flowSums, len(f.Blocks))
	runner.Run(len(blocks), func(_, k int) { blocks[k] = sumFlows(&f.Blocks[k].Columns, v.Flow[k], ceiling(f.Blocks[k].Supply)) })
	loose, all := sumFlows(&f.Loose, v.Loose, math.Inf(1)), flowSums{cheapest: math.Inf(1)}
	for _, s := range blocks {
		all = flowSums{all.flow + s.flow, all.squares + s.squares, all.cost + s.cost, all.paid + s.paid, min(all.cheapest, s.cheapest)}
	}
	if all.flow == 0 {
		all = loose
	} else { // slacks are no guide to the size of flows
		all.cost, all.paid, all.cheapest = all.cost+loose.cost, all.paid+loose.paid, min(all.cheapest, loose.cheapest)
	}
	if all.flow == 0 {
		return 0
	}
	cost := all.typicalCost()
	linkDuals := f.LinkDuals(nil, v.Dual, runner)
	gaps := make([]float64, len(blocks))
	reconnectors := make([]reconnector, runner.Workers())
	runner.Run(len(blocks), func(worker, k int) {
		b, x, y := &f.Blocks[k], v.Flow[k], v.Potential[k]
		s := sieve{ratio: blocks[k].typicalFlow() / cost}
		r := &reconnectors[worker]
		r.before = append(r.before[:0], x...)
		for a, c := range b.Cost {
			x[a] = s.sift(x[a], b.Upper[a], c-linkDuals.Of(b.Link[a])-(y[b.Tail[a]]-y[b.Head[a]]))
		}
		r.reconnect(b.Tail, b.Head, b.Supply, -1, x)
		r.reconnect(b.Head, b.Tail, b.Supply, 1, x)
		gaps[k] = s.gap
	})
	s := sieve{ratio: all.typicalFlow() / cost}
	for j, c := range f.Loose.Cost {
		v.Loose[j] = s.sift(v.Loose[j], f.Loose.Upper[j], c-linkDuals.Of(f.Loose.Link[j]))
	}
	for _, gap := range gaps {
		s.gap += gap
	}
	return s.gap / max(all.paid, cost*all.flow)
}

// A sieve removes traces. ratio is a typical flow over a typical cost, and gap sums the
// complementarity of what has been removed.
type sieve struct{ ratio, gap float64 }

// sift returns x, or its nearer bound if it is a trace.
func (s *sieve) sift(x, upper, reduced float64) float64 {
	bound, distance := 0.0, x
	if upper-x < x {
		bound, distance = upper, upper-x
	}
	reduced = math.Abs(reduced)
	if distance > s.ratio*reduced {
		return x
	}
	s.gap += distance * reduced
	return bound
}

// ceiling returns the most that a flow counts for in a block with these supplies.
func ceiling(supplies []float64) float64 {
	powers, count := 0, 0
	for _, supply := range supplies {
		if supply != 0 {
			_, power := math.Frexp(supply)
			powers, count = powers+power, count+1
		}
	}
	if count == 0 {
		return math.Inf(1)
	}
	return math.Ldexp(ceilingRatio, powers/count)
}

// flowSums holds the sums of some flows, each cut to a ceiling, of their squares, and of
// the magnitudes of their costs.
type flowSums struct {
	flow, squares, cost float64
	paid                float64 // cost without the ceiling
	cheapest            float64 // the least magnitude of a unit cost that is not 0
}

func sumFlows(c *form.Columns, flows []float64, ceiling float64) flowSums {
	s := flowSums{cheapest: math.Inf(1)}
	for j, x := range flows {
		cost := math.Abs(c.Cost[j])
		s.paid += x * cost
		if x > ceiling {
			x = ceiling
		}
		s.flow, s.squares, s.cost = s.flow+x, s.squares+x*x, s.cost+x*cost
		if cost < s.cheapest && cost > 0 {
			s.cheapest = cost
		}
	}
	return s
}

// typicalFlow is the mean, with each flow weighted by itself so that traces do not count.
func (s flowSums) typicalFlow() float64 {
	if s.flow == 0 {
		return 0
	}
	return s.squares / s.flow
}

// typicalCost is the mean cost of a unit of flow, but does not vanish where only
// traces pay.
func (s flowSums) typicalCost() float64 {
	if math.IsInf(s.cheapest, 1) {
		return 1
	} else if mean := s.cost / s.flow; mean > 0 {
		return max(mean, leastPaying*s.cheapest)
	}
	return s.cheapest
}
