package assign

import (
	"cmp"
	"context"
	"fmt"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/assign/bush"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Round is what pricing found.
type Round struct {
	model.Measures          // as the solver estimates them; the primal residual is the worst overload
	Arcs, Pairs, Cycles int // in all bushes, and in the master

	Converged bool // the point is worth checking
	Suspect   bool // the overload has long failed to fall, so the problem may be infeasible
	Stalled   bool // neither it nor the gap has fallen for long
}

// Price finds the shortest paths under the present loads, and from them the gap and the cycles for Improve.
func (s *Solver) Price(ctx context.Context) (Round, error) {
	r := Round{Arcs: s.net.slots()}
	if err := s.survey(ctx, r.Arcs); err != nil {
		return r, err
	}
	s.mergeCycles()
	r.Cycles = len(s.master.Cycles)
	s.laxity = s.weighMaster(r.Arcs)

	excess := 0.0
	for k := range s.net.origins {
		excess += s.net.origins[k].excess
		r.Pairs += len(s.net.origins[k].Pairs)
	}
	excess = max(excess, 0)
	account := s.master.Account(s.unit)
	paid := s.cost + account.Delays
	s.gap, s.expected, s.trip = excess+account.Slack, expectedShare*excess, s.meanTrip(paid)

	r.Objective = s.cost + account.Terms + s.net.Forgone
	r.DualObjective, r.Gap, r.PrimalResidual = r.Objective-s.gap, s.gap/cmp.Or(paid+s.net.Forgone, 1), account.Overload
	r.Converged = max(r.Gap, r.PrimalResidual) <= toleranceShare*s.settings.Tolerance
	r.Suspect, r.Stalled = s.progress.note(r.Gap, r.PrimalResidual, s.settings.Tolerance)
	return r, s.afford()
}

// weighMaster returns the laxity for the master's present cycles, beside bushes of so many slots.
func (s *Solver) weighMaster(slots int) float64 {
	entries := 0
	for j := range s.master.Cycles {
		entries += 1 + len(s.master.Cycles[j].Entries)
	}
	round := slotWork*float64(slots) + float64(len(s.net.origins))*float64(s.net.Arcs())/kernels.Lanes
	return min(max(laxSweeps*float64(entries)/max(round, 1), leastLaxity), 1)
}

// meanTrip returns what a unit pays if all pay so much, or the last estimate if that is nothing.
func (s *Solver) meanTrip(paid float64) float64 {
	if paid > 0 {
		return paid / s.net.demand
	}
	return s.trip
}

// survey compares every bush with its shortest paths. The bushes have so many slots in all.
func (s *Solver) survey(ctx context.Context, slots int) error {
	for i := range s.workers {
		s.workers[i].catalogue.reset(&s.master.Rows)
		s.workers[i].tolls = buffer.Zeroed(s.workers[i].tolls, len(s.net.limitRow))
	}
	s.least = max(shortest, shortestShare*s.settings.Tolerance) * s.trip
	byTrip := s.expected / s.net.demand
	thresholds := bush.Thresholds{Tie: s.laxity * tieShare * byTrip, Near: nearShare * byTrip, Gain: s.laxity * gainShare * s.expected / float64(slots)}
	visit := func(w *worker, o *origin, tree *paths.Tree) (ok bool) {
		w.catalogue.origin, o.finder = o, w.number
		o.excess, ok = w.surveyor.Survey(&o.metric.Network, &o.Bush, tree, thresholds, &w.catalogue)
		if ok && len(o.metric.gates) > 0 {
			s.raiseTolls(w.tolls, o, tree)
		}
		return ok
	}
	for _, m := range s.net.metrics {
		if err := s.visitTrees(ctx, m.origins, visit); err != nil {
			return err
		}
	}
	return nil
}

// slots returns the size of all the bushes.
func (n *network) slots() (count int) {
	for k := range n.origins {
		count += n.origins[k].Size()
	}
	return count
}

// afford returns an error if the bushes and the cycles take more memory than they may.
func (s *Solver) afford() error {
	var bytes int64
	for k := range s.net.origins {
		bytes += s.net.origins[k].Bytes()
	}
	for j := range s.master.Cycles {
		bytes += cycleBytes + entryBytes*int64(len(s.master.Cycles[j].Entries))
	}
	if bytes > s.settings.MaxBytes {
		return fmt.Errorf("the routes in use need more memory than the %s that are left for them", machine.Size(s.settings.MaxBytes))
	}
	return nil
}
