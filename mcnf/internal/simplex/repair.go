package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// repair brings the basic variables within their bounds, by the moves that cost least
// under the given duals. If it cannot, what is left counts as noise until the values
// are next recomputed.
func (s *simplex) repair() (feasible bool) {
	var tolls form.Tolls
	for s.err() == nil && !s.feasible() {
		if tolls == nil {
			tolls = s.form.Tolls(s.given.Dual, s.Runner)
		}
		s.solveDuals(violations, false)
		offers := chunk.Concat(s.Runner, append(s.offersInside(violations, math.Inf(1)), s.offersOutside(0)...))
		chunk.Each(s.Runner, len(offers), func(from, to int) {
			for i := from; i < to; i++ {
				o := &offers[i]
				if o.rank = 0; o.variable < 0 || !s.vars[o.variable].between() {
					o.rank = math.Abs(s.givenReduced(int(o.block), int(o.column), tolls)) / o.gain
				}
			}
		})
		if !s.try(offers, violations, s.newGate()) {
			for j := range s.vars {
				v := &s.vars[j]
				v.noise = max(v.noise, 2*(v.lower-v.x), 2*(v.x-v.upper))
			}
			return false
		}
	}
	return true
}

func (s *simplex) givenReduced(k, j int, tolls form.Tolls) float64 {
	c, _ := s.columns(k)
	d := c.Cost[j] - tolls.Of(c.Link[j])
	if k < len(s.form.Blocks) {
		b, y := &s.form.Blocks[k], s.given.Potential[k]
		d -= y[b.Tail[j]] - y[b.Head[j]]
	}
	return d
}

// A gate keeps the repairs of a round near the cheapest, since a dear one would take
// many pivots to undo. A block with a violation of its own has a cheapest of its own.
type gate struct {
	worst   float64   // the highest rank that is admitted
	byBlock []float64 // and within each block
}

func (s *simplex) newGate() *gate {
	g := &gate{worst: math.Inf(1), byBlock: make([]float64, len(s.form.Blocks)+1)}
	for _, k := range slices.Concat(chunk.Map(s.Runner, len(s.vars), func(from, to int) (blocks []int32) {
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.place == inForest && violationCost(v) != 0 {
				blocks = append(blocks, v.block)
			}
		}
		return blocks
	})...) {
		g.byBlock[k] = math.Inf(1)
	}
	return g
}

func (g *gate) admits(o offer) bool { return g == nil || o.rank <= max(g.worst, g.byBlock[o.block]) }

func (g *gate) passed(o offer) {
	const dearer = 4
	g.worst, g.byBlock[o.block] = min(g.worst, dearer*o.rank), min(g.byBlock[o.block], dearer*o.rank)
}
