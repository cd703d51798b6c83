// Package master is the restricted master problem of traffic assignment: how much flow to move
// round each of some cycles, within bounds, so that the rows' convex costs are least.
//
// It takes symmetric Gauss-Seidel sweeps over the cycles, and speeds them up as conjugate
// gradients would. Hard limits enter by the method of multipliers.
package master

import (
	"context"

	"github.com/braid/braid/internal/buffer"
)

// A Cycle is a direction with bounds on either side of 0, and the flow that has been moved round it.
type Cycle struct {
	Direction
	Lower, Upper, Step float64
}

// A Problem is the rows and the cycles.
type Problem struct {
	Rows
	Cycles []Cycle

	loose []int32 // the cycles that the last full sweep did not find pressed against a bound
	plane plane
}

// A Budget says when a solve ends.
type Budget struct {
	Gap  float64 // once the cycles and the limits each leave no more than this to gain
	Work float64 // or once it has passed over so many entries
}

// An Effort is what a solve took, and what it found.
type Effort struct {
	Sweeps      int
	Work        float64
	First, Last float64 // the cycles' gap
}

// Solve moves flow round the cycles from steps of 0, and the loads with it.
func (p *Problem) Solve(ctx context.Context, b Budget) (e Effort) {
	p.plane.reset(len(p.Cycles), p.Len())
	updates := 0
	for full := true; ctx.Err() == nil; {
		if full {
			p.loose = buffer.Resized(p.loose, len(p.Cycles))
			for j := range p.loose {
				p.loose[j] = int32(j)
			}
		}
		p.plane.mark(p.Cycles, p.loose)
		gap, work := p.sweep()
		if e.Sweeps == 0 {
			e.First = gap
		}
		e.Sweeps, e.Work, e.Last = e.Sweeps+1, e.Work+work, gap
		slack := p.slack()
		if updates >= mostUpdates {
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
		step, gradient := p.minimise(&c.Direction, c.Step, c.Lower, c.Upper)
		gain := max(gradient*(c.Step-c.Lower), gradient*(c.Step-c.Upper))
		if gain > 0 || step != c.Lower && step != c.Upper {
			kept = append(kept, j)
		}
		c.Step, gap, work = step, gap+gain, work+float64(1+len(c.Entries))
	}
	p.loose = kept
	for i := len(kept) - 1; i >= 0; i-- {
		c := &p.Cycles[kept[i]]
		c.Step, _ = p.minimise(&c.Direction, c.Step, c.Lower, c.Upper)
	}
	return gap, work
}

// Correct changes the loads as if a cycle's step had been another, and sets the step to 0 for the next solve.
func (p *Problem) Correct(j int, step float64) {
	c := &p.Cycles[j]
	if step != c.Step {
		p.move(&c.Direction, step-c.Step)
	}
	c.Step = 0
}
