// Package master is the restricted master problem of traffic assignment: how much flow to move
// round each of some cycles, within bounds, so that the rows' convex costs are least.
//
// It takes symmetric Gauss-Seidel sweeps over the cycles, and speeds them up as conjugate
// gradients would. Hard limits enter by the method of multipliers.
package master

import (
	"context"

	"github.com/braid/braid/internal/scratch"
)

// A Cycle is a direction with bounds on either side of 0, and the flow that has been moved round it.
type Cycle struct {
	Direction[float32]
	Lower, Upper, Step float64
}

// A Problem is the rows and the cycles.
type Problem struct {
	Rows
	Cycles []Cycle

	order []int32 // of the sweeps
	loose []int32 // the cycles that the last full sweep did not find pressed against a bound
	plane plane
}

// A Budget says when a solve ends.
type Budget struct {
	Gap     float64 // once the cycles and the limits each leave no more than this to gain
	Work    float64 // or once it has passed over so many entries
	Updates int     // of the multipliers, after which the limits' part no longer counts
}

// An Effort is what a solve took.
type Effort struct {
	Sweeps int
	Work   float64
}

// Arrange takes up new cycles. They are swept in the order of their first rows, so that
// one after another uses rows that are in the cache.
func (p *Problem) Arrange() {
	_, p.order = scratch.Grouped(p.Len()+1, func(visit func(row, cycle int32)) {
		for j := range p.Cycles {
			first := int32(p.Len())
			if entries := p.Cycles[j].Entries; len(entries) > 0 {
				first = entries[0].Row
			}
			visit(first, int32(j))
		}
	})
}

// Solve moves flow round the cycles from steps of 0, and the loads with it.
func (p *Problem) Solve(ctx context.Context, b Budget) (e Effort) {
	p.plane.reset(len(p.Cycles), p.Len())
	for row := range int32(p.Len()) {
		p.evaluate(row)
	}
	updates := 0
	for full := true; ctx.Err() == nil; {
		if full {
			p.loose = append(p.loose[:0], p.order...)
		}
		p.plane.mark(p.Cycles, p.loose)
		gap, work := p.sweep()
		e.Sweeps, e.Work = e.Sweeps+1, e.Work+work
		slack := p.slack()
		if updates >= b.Updates {
			slack = 0
		}
		settled := gap <= max(b.Gap, slackShare*slack)
		switch {
		case e.Work >= b.Work:
			return e
		case settled && full && slack <= b.Gap:
			return e
		case settled && full:
			p.updateMultipliers()
			updates++
		default:
			p.accelerate()
		}
		full = settled && !full || e.Sweeps%fullEvery == 0
	}
	return e
}

// sweep minimises along each loose cycle, forwards and then backwards, and keeps those that stay loose.
// The gap is what moving each to its better bound would save, at the gradient that it had.
func (p *Problem) sweep() (gap, work float64) {
	kept := p.loose[:0]
	for _, j := range p.loose {
		c := &p.Cycles[j]
		if c.Lower == c.Upper {
			continue
		}
		step, gradient := c.minimise(&p.Rows, c.Step, c.Lower, c.Upper)
		gain := max(gradient*(c.Step-c.Lower), gradient*(c.Step-c.Upper))
		if gain > 0 || step != c.Lower && step != c.Upper {
			kept = append(kept, j)
		}
		c.Step, gap, work = step, gap+gain, work+float64(1+len(c.Entries))
	}
	p.loose = kept
	for i := len(kept) - 1; i >= 0; i-- {
		c := &p.Cycles[kept[i]]
		c.Step, _ = c.minimise(&p.Rows, c.Step, c.Lower, c.Upper)
	}
	return gap, work
}

// Correct changes the loads as if a cycle's step had been another, and sets the step to 0 for the next solve.
func (p *Problem) Correct(j int, step float64) {
	c := &p.Cycles[j]
	if step != c.Step {
		c.move(&p.Rows, step-c.Step)
	}
	c.Step = 0
}
