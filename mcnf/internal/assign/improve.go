package assign

import (
	"context"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/assign/master"
)

// Improve solves the master on the cycles that Price found, and moves the flows to match. It returns the master's sweeps.
func (s *Solver) Improve(ctx context.Context) (sweeps int, err error) {
	s.review()
	s.master.Arrange()
	budget, work := master.Budget{Gap: s.laxity * masterShare * s.gap, Updates: mostUpdates}, leastWork+masterWork*float64(s.net.slots())
	for turn := 0; turn < mostShifts && work > 0; turn++ {
		if turn == updatingShifts {
			budget.Updates = 0
		}
		budget.Work = work / 2
		s.boundCycles()
		effort := s.master.Solve(ctx, budget)
		s.shift()
		sweeps, work = sweeps+effort.Sweeps, work-effort.Work
		if effort.Sweeps <= 1 { // the flows were already where the master wants them
			break
		}
	}
	s.reload()
	if err := ctx.Err(); err != nil {
		return sweeps, err
	}
	return sweeps, s.mend(ctx)
}

// review has the master adjust how it holds the loads to their limits.
func (s *Solver) review() {
	s.master.Review(master.Scale{Trip: s.trip, Load: s.net.demand / float64(len(s.net.origins)), Tolerance: s.settings.Tolerance})
}

// boundCycles lets each cycle move as far as all its pairs together could.
func (s *Solver) boundCycles() {
	origins, cycles := s.net.origins, s.master.Cycles
	s.runner.Run(len(origins), func(_, k int) { origins[k].Measure() })
	for j := range cycles {
		cycles[j].Lower, cycles[j].Upper = 0, 0
	}
	for k := range origins {
		for _, p := range origins[k].Pairs {
			cycles[p.Cycle].Lower -= p.Back
			cycles[p.Cycle].Upper += p.Forth
		}
	}
}

// shift shares each cycle's step among its pairs, in proportion to how far they can move. Pairs of
// one origin may compete for flow, so it tells the master how far the cycles did move.
func (s *Solver) shift() {
	origins, cycles := s.net.origins, s.master.Cycles
	s.shares = buffer.Zeroed(s.shares, len(cycles))
	for j := range cycles {
		if c := &cycles[j]; c.Step > 0 {
			s.shares[j] = c.Step / c.Upper
		} else if c.Step < 0 {
			s.shares[j] = -c.Step / c.Lower
		}
	}
	s.runner.Run(len(origins), func(_, k int) { origins[k].Shift(s.shares) })
	moved := s.shares
	clear(moved)
	for k := range origins {
		for _, p := range origins[k].Pairs {
			moved[p.Cycle] += p.Forth
		}
	}
	for j, step := range moved {
		s.master.Correct(j, step)
	}
}
