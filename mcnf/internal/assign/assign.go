// Package assign solves traffic assignment: flows whose costs rise with the arcs' loads.
//
// It is column generation on cycles. Each round finds every origin's shortest paths, which give
// the gap, and the pairs of segments between which its flow should move. Origins share most of
// those cycles, so the master problem has each only once. Its answer is shared out among the origins.
package assign

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/assign/bush"
	"github.com/braid/braid/mcnf/internal/assign/master"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Settings are those of one solve.
type Settings struct {
	Tolerance float64
	MaxBytes  int64 // for the bushes and the cycles
	Runner    sparse.Runner
}

// A Solver keeps its graph, its hierarchy and its workers' memory while the arcs' ends and the
// runner stay the same. The zero value is ready for Update.
type Solver struct {
	settings  Settings
	runner    sparse.Runner
	net       *network
	hierarchy *paths.Hierarchy // nil if each origin takes Dijkstra's method
	ordered   bool             // a hierarchy has been sought for this graph
	workers   []worker

	master  master.Problem
	numbers map[uint64]int32 // of the master's cycles, by key
	shares  []float64        // by cycle: how far its pairs move
	loads   []float64        // by row
	cost    float64          // of the flows, without delays and prices

	unit     float64 // the smallest capacity that an overload is a share of
	trip     float64 // the mean cost of a unit's path
	least    float64 // the shortest length that an arc is given
	gap      float64 // the last round's, in cost
	expected float64 // the excess cost that the next round is likely to find
	progress progress
}

// Update takes up a network under a principle other than model.Linear. Start or Resume comes next.
func (s *Solver) Update(p *plain.Network, settings Settings) {
	var graph *paths.Graph
	if old := s.net; old != nil && s.runner == settings.Runner && old.Nodes == p.Nodes && len(old.origins) == len(p.Aggregates) &&
		slices.Equal(old.Tail, p.Tail) && slices.Equal(old.Head, p.Head) && slices.Equal(old.Centroids, p.Centroids) {
		graph = old.graph
	} else {
		graph = paths.NewGraph(p.Nodes, p.Tail, p.Head, p.Centroids)
		*s = Solver{runner: settings.Runner, workers: make([]worker, settings.Runner.Workers()), numbers: map[uint64]int32{}}
		for i := range s.workers {
			s.workers[i].number = i
		}
	}
	s.settings, s.progress = settings, progress{}
	s.master.Reset(p.Principle())
	s.net = newNetwork(p, graph, &s.master.Rows)
	s.runner.Run(len(p.Aggregates), func(_, k int) { s.net.takeSupplies(k) })
	s.net.shareMetrics(&s.master.Rows)
	s.unit, s.trip = min(1, cmp.Or(s.net.demand, 1)), s.net.typicalCost()
	s.least = shortest * s.trip
}

// A Round is what pricing found.
type Round struct {
	model.Measures          // as the solver estimates them; the primal residual is the worst overload
	Arcs, Pairs, Cycles int // in all bushes, and in the master

	Converged bool // the point is worth checking
	Suspect   bool // the overload has long failed to fall, so the problem may be infeasible
	Stalled   bool // neither it nor the gap has fallen for long
}

// Price finds the shortest paths under the present loads, and from them the gap and the cycles for Improve.
func (s *Solver) Price(ctx context.Context) (r Round, err error) {
	for k := range s.net.origins {
		r.Arcs += s.net.origins[k].Size()
	}
	for i := range s.workers {
		s.workers[i].catalogue.reset(s.master.Len())
	}
	s.least = shortest * s.trip
	thresholds := bush.Thresholds{Tie: tieShare * s.expected / s.net.demand, Gain: gainShare * s.expected / float64(r.Arcs)}
	survey := func(w *worker, o *origin, tree *paths.Tree) (ok bool) {
		w.catalogue.origin, o.finder = o, w.number
		o.excess, ok = w.surveyor.Survey(&o.metric.Network, &o.Bush, tree, thresholds, &w.catalogue)
		return ok
	}
	for _, m := range s.net.metrics {
		if err := s.visitTrees(ctx, m.origins, survey); err != nil {
			return r, err
		}
	}
	s.mergeCycles()

	excess := 0.0
	for k := range s.net.origins {
		excess += s.net.origins[k].excess
		r.Pairs += len(s.net.origins[k].Pairs)
	}
	account := s.master.Account(s.unit)
	gap, paid := max(excess, 0)+account.Slack, s.cost+account.Delays
	r.Cycles, r.Objective, r.PrimalResidual = len(s.master.Cycles), s.cost+account.Terms+s.net.Forgone, account.Overload
	r.DualObjective, r.Gap = r.Objective-gap, gap/cmp.Or(paid, 1)
	r.Converged = max(r.Gap, r.PrimalResidual) <= toleranceShare*s.settings.Tolerance
	r.Suspect, r.Stalled = s.progress.note(r.Gap, r.PrimalResidual, s.settings.Tolerance)
	s.gap, s.expected = gap, expectedShare*max(excess, 0)
	s.trip = cmp.Or(paid/s.net.demand, s.trip)
	return r, s.afford()
}

// Improve solves the master on the cycles that Price found, and moves the flows to match. It returns the master's sweeps.
func (s *Solver) Improve(ctx context.Context) (sweeps int, err error) {
	budget := master.Budget{Gap: masterShare * s.gap, Work: leastWork}
	for k := range s.net.origins {
		budget.Work += masterWork * float64(s.net.origins[k].Size())
	}
	s.review()
	for range mostShifts {
		s.boundCycles()
		effort := s.master.Solve(ctx, budget)
		s.shift()
		sweeps += effort.Sweeps
		if effort.Sweeps <= 1 {
			break
		}
	}
	s.reload()
	return sweeps, cmp.Or(ctx.Err(), s.mend(ctx))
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

// afford returns an error if the bushes and the cycles take more memory than they may.
func (s *Solver) afford() error {
	var bytes int64
	for k := range s.net.origins {
		bytes += s.net.origins[k].Bytes()
	}
	if bytes > s.settings.MaxBytes {
		return fmt.Errorf("the routes in use need more memory than the %s that are left for them", machine.Size(s.settings.MaxBytes))
	}
	return nil
}

// typicalCost returns the mean cost of an arc at no load, or 1 if that is 0.
func (n *network) typicalCost() float64 {
	total := 0.0
	for _, cost := range n.Cost {
		total += cost
	}
	for _, road := range n.Roads() {
		total += road.Delay.At(road.Time, 0).Value
	}
	return cmp.Or(total/math.Max(float64(n.Arcs()), 1), 1)
}
