// Package purify tells the traces in an interior point from its real flows, and takes
// out those and the flow that only goes round cycles. What is left no longer
// meets the rows: package vertex then moves what was taken onto the real routes.
package purify

import (
	"math"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Traces puts each variable on the bound that it is tending to, if any. It returns
// their share of the cost, which is about the point's relative gap.
//
// Near the optimum either a variable's distance from a bound vanishes or its reduced
// cost does. It is a trace if the distance, over the typical flow of its own block, is
// smaller than the reduced cost over the typical cost. But a supply or a demand, however
// small, keeps a way in or out.
func Traces(f *form.Form, v *form.Values, runner sparse.Runner) (share float64) {
	sizes := make([]size, len(f.Blocks))
	runner.Run(len(sizes), func(_, k int) { sizes[k] = sizeOf(&f.Blocks[k].Columns, v.Flow[k], ceiling(f.Blocks[k].Supply)) })
	loose, all := sizeOf(&f.Loose, v.Loose, math.Inf(1)), size{cheapest: math.Inf(1)}
	for _, s := range sizes {
		all = size{all.flow + s.flow, all.squares + s.squares, all.cost + s.cost, all.paid + s.paid, min(all.cheapest, s.cheapest)}
	}
	if all.flow == 0 {
		all = loose
	} else { // slacks are no guide to the size of flows
		all.cost, all.paid, all.cheapest = all.cost+loose.cost, all.paid+loose.paid, min(all.cheapest, loose.cheapest)
	}
	if all.flow == 0 {
		return 0
	}
	cost, tolls, gaps := all.typicalCost(), f.Tolls(v.Dual, runner), make([]float64, len(sizes))
	rescuers := make([]rescuer, runner.Workers())
	runner.Run(len(sizes), func(worker, k int) {
		b, x, y, s := &f.Blocks[k], v.Flow[k], v.Potential[k], sieve{ratio: sizes[k].typicalFlow() / cost}
		r := &rescuers[worker]
		r.before = append(r.before[:0], x...)
		for a, c := range b.Cost {
			x[a] = s.sift(x[a], b.Upper[a], c-tolls.Of(b.Link[a])-(y[b.Tail[a]]-y[b.Head[a]]))
		}
		r.reconnect(b.Tail, b.Head, b.Supply, -1, x)
		r.reconnect(b.Head, b.Tail, b.Supply, 1, x)
		gaps[k] = s.gap
	})
	s := sieve{ratio: all.typicalFlow() / cost}
	for j, c := range f.Loose.Cost {
		v.Loose[j] = s.sift(v.Loose[j], f.Loose.Upper[j], c-tolls.Of(f.Loose.Link[j]))
	}
	for _, gap := range gaps {
		s.gap += gap
	}
	return s.gap / max(all.paid, cost*all.flow)
}

// A sieve holds the ratio of a typical flow to a typical cost, and adds up the
// products of the traces that it takes out with their reduced costs.
type sieve struct{ ratio, gap float64 }

// sift returns x, or its nearer bound if it is a trace.
func (s *sieve) sift(x, upper, reduced float64) float64 {
	bound, distance := 0.0, x
	if upper-x < x {
		bound, distance = upper, upper-x
	}
	if reduced = math.Abs(reduced); distance > s.ratio*reduced {
		return x
	}
	s.gap += distance * reduced
	return bound
}

// ceiling returns the most that a flow counts for in a block with these supplies: some
// times their geometric mean. Otherwise a free circulation, or a huge supply that
// stands for "unlimited", would make every other flow look like a trace.
func ceiling(supplies []float64) float64 {
	const times = 32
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
	return math.Ldexp(times, powers/count)
}

// size sums some flows, each cut to a ceiling, their squares and the magnitudes of their costs.
type size struct {
	flow, squares, cost float64
	paid                float64 // is cost without the ceiling
	cheapest            float64 // the least magnitude of a unit cost that is not 0
}

func sizeOf(c *form.Columns, flows []float64, ceiling float64) size {
	s := size{cheapest: math.Inf(1)}
	for j, x := range flows {
		cost := math.Abs(c.Cost[j])
		if s.paid += x * cost; x > ceiling {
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
func (s size) typicalFlow() float64 {
	if s.flow == 0 {
		return 0
	}
	return s.squares / s.flow
}

// typicalCost is the mean cost of a unit of flow, but does not vanish where only
// traces pay.
func (s size) typicalCost() float64 {
	if math.IsInf(s.cheapest, 1) {
		return 1
	} else if mean := s.cost / s.flow; mean > 0 {
		const unpaid = 1e-3 // the share of the flow that is taken to pay at least
		return max(mean, unpaid*s.cheapest)
	}
	return s.cheapest
}
