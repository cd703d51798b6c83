// Package assign solves traffic assignment: flows whose costs rise with the arcs' loads.
//
// It is column generation on cycles. Each round finds every origin's shortest paths, which give
// the gap, and the pairs of segments between which its flow should move. Origins share most of
// those cycles, so the master problem has each only once. Its answer is shared out among the origins.
package assign

import (
	"cmp"
	"slices"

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
	s.least = startShortest * s.trip
}
