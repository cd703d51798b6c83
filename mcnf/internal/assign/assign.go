// Package assign solves traffic assignment: flows whose costs rise with the arcs' loads.
//
// It is column generation on cycles. Each round finds every origin's shortest paths, which give
// the gap, and the pairs of segments between which its flow should move. Origins share most of
// those cycles, so the master problem has each only once. Its answer is shared out among the origins.
package assign

import (
	"cmp"

	"github.com/braid/braid/mcnf/internal/assign/master"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Settings are those of one solve.
type Settings struct {
	Tolerance float64
	MaxBytes  int64 // for the bushes and the cycles
	Runner    sparse.Runner
	Graphs    *paths.Kept
}

// A Solver keeps its workers' memory from one solve to the next. The zero value is ready for Update.
type Solver struct {
	settings Settings
	runner   sparse.Runner
	net      *network
	sweeps   *paths.Sweeps
	inLanes  bool // the origins take sweeps, and not Dijkstra's method
	workers  []worker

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
	laxity   float64 // from leastLaxity to 1: how much is left to later rounds, by what the last master cost beside its round
	progress progress
}

// Update takes up a network under a principle other than model.Linear. Start or Resume comes next.
func (s *Solver) Update(p *plain.Network, settings Settings) {
	sweeps := settings.Graphs.Take(p.Nodes, p.Tail, p.Head, p.Centroids, settings.Runner)
	if sweeps != s.sweeps {
		*s = Solver{runner: settings.Runner, sweeps: sweeps, workers: make([]worker, settings.Runner.Workers()), numbers: map[uint64]int32{}}
	}
	for i := range s.workers {
		s.workers[i].number, s.workers[i].tolls = i, s.workers[i].tolls[:0]
	}
	s.settings, s.progress, s.laxity = settings, progress{}, 1
	s.master.Reset(p.Principle())
	s.net = newNetwork(p, sweeps.Graph, &s.master.Rows)
	s.runner.Run(len(p.Aggregates), func(_, k int) { s.net.takeSupplies(k) })
	s.net.shareMetrics(&s.master.Rows)
	s.unit, s.trip = min(1, cmp.Or(s.net.demand, 1)), s.net.typicalCost()
	s.least = startShortest * s.trip
}
