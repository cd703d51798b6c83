package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// phaseOne brings the basic variables within their bounds, by minimising the sum of their
// infeasibilities. It prefers the steps that cost least under the given duals, so as to
// stay near the optimum. If it fails, what is left counts as noise until the next recompute.
func (s *simplex) phaseOne() (feasible bool) {
	var linkDuals form.LinkDuals
	for s.err() == nil && !s.feasible() {
		if linkDuals == nil {
			linkDuals = s.form.LinkDuals(nil, s.given.Dual, s.Runner)
		}
		s.solveDuals(infeasibility)
		candidates := chunk.Concat(s.Runner, append(s.priceActive(infeasibility, math.Inf(1)), s.priceInactive(0)...))
		chunk.Each(s.Runner, len(candidates), func(from, to int) {
			for i := from; i < to; i++ {
				c := &candidates[i]
				c.rank = 0 // a superbasic variable is on the optimal face
				if c.variable < 0 || !s.vars[c.variable].interior() {
					c.rank = math.Abs(s.givenReducedCost(int(c.block), int(c.column), linkDuals)) / c.gain
				}
			}
		})
		if !s.stepAlong(candidates, infeasibility, s.newCostFilter()) {
			if s.Thorough {
				s.certificate = s.withDuals(slices.Clone(s.duals.node), slices.Clone(s.duals.row))
			}
			for j := range s.vars {
				v := &s.vars[j]
				v.noise = max(v.noise, 2*(v.lower-v.x), 2*(v.x-v.upper))
			}
			return false
		}
	}
	return true
}

func (s *simplex) givenReducedCost(k, j int, linkDuals form.LinkDuals) float64 {
	c := s.form.ColumnsOf(k)
	d := c.Cost[j] - linkDuals.Of(c.Link[j])
	if k < len(s.form.Blocks) {
		b, y := &s.form.Blocks[k], s.given.Potential[k]
		d -= y[b.Tail[j]] - y[b.Head[j]]
	}
	return d
}

// A costFilter keeps phase 1 to steps that cost little more than the cheapest so far, since
// a dear one would take many pivots to undo. A block with an infeasible tree arc may need
// dearer steps than the others, so it has a limit of its own.
type costFilter struct {
	worst   float64   // the highest rank that is admitted
	byBlock []float64 // and the highest in each block, if that is more
}

func (s *simplex) newCostFilter() *costFilter {
	f := &costFilter{worst: math.Inf(1), byBlock: make([]float64, len(s.form.Blocks)+1)}
	for _, k := range slices.Concat(chunk.Map(s.Runner, len(s.vars), func(from, to int) (blocks []int32) {
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.place == inForest && violationCost(v) != 0 {
				blocks = append(blocks, v.block)
			}
		}
		return blocks
	})...) {
		f.byBlock[k] = math.Inf(1)
	}
	return f
}

func (f *costFilter) admits(c candidate) bool {
	return f == nil || c.rank <= max(f.worst, f.byBlock[c.block])
}

// narrow lowers the limits after a step along a candidate.
func (f *costFilter) narrow(c candidate) {
	f.worst = min(f.worst, filterWidth*c.rank)
	f.byBlock[c.block] = min(f.byBlock[c.block], filterWidth*c.rank)
}
