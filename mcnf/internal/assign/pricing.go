package assign

import (
	"context"
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/assign/bush"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A worker is one thread's memory.
type worker struct {
	number    int
	search    *paths.Search
	queries   [kernels.Lanes]paths.Query
	tree      paths.Tree
	surveyor  bush.Surveyor
	tidier    bush.Tidier
	catalogue catalogue
	loads     []exactSum // by way
	tolls     []float64  // by plain row: the prices of the capacities of 0, for the origins that it has surveyed
}

// A visitor uses an origin's shortest paths. It returns false if they are a sweep's, and do not show it the way.
type visitor func(w *worker, o *origin, tree *paths.Tree) bool

// chooseMethod builds a contraction hierarchy, if there are origins enough and the graph allows one.
func (s *Solver) chooseMethod(ctx context.Context) (err error) {
	s.inLanes = false
	if len(s.net.origins) >= kernels.Lanes {
		s.inLanes, err = s.sweeps.Order(ctx)
	}
	return err
}

// setLengths gives the graph a metric's lengths at the rows' prices. None is under s.least, so
// that distances show the way.
func (s *Solver) setLengths(ctx context.Context, m *metric) error {
	for a, cost := range m.costs {
		length := max(m.length(int32(a), cost, &s.master.Rows), s.least)
		s.net.ways[a].Length = length
		s.net.graph.SetLength(int32(a), length)
	}
	if !s.inLanes {
		return nil
	}
	return s.sweeps.Customise(ctx)
}

// visitTrees finds the shortest paths of some origins of one metric.
func (s *Solver) visitTrees(ctx context.Context, origins []*origin, visit visitor) error {
	if len(origins) == 0 {
		return nil
	}
	if err := s.setLengths(ctx, origins[0].metric); err != nil {
		return err
	}
	size := 1
	if s.inLanes {
		size = kernels.Lanes
	}
	s.runner.Run((len(origins)+size-1)/size, func(number, i int) {
		if ctx.Err() == nil {
			s.visitGroup(&s.workers[number], origins[i*size:min((i+1)*size, len(origins))], visit)
		}
	})
	return ctx.Err()
}

// visitGroup takes up to kernels.Lanes origins in one sweep, and searches for those that it does not serve.
func (s *Solver) visitGroup(w *worker, group []*origin, visit visitor) {
	for lane, o := range group {
		o.query(&w.queries[lane], &s.master.Rows, s.least)
	}
	if s.inLanes {
		s.sweeps.Of(w.number).Run(w.queries[:len(group)])
	}
	for lane, o := range group {
		q, served := &w.queries[lane], false
		if s.inLanes && !o.restricted {
			sweep := s.sweeps.Of(w.number)
			w.tree, served = sweep.Tree(lane, *q, s.net.Nodes/2)
			served = served && visit(w, o, &w.tree)
			sweep.Clear()
		}
		if served {
			continue
		}
		if w.search == nil {
			w.search = paths.NewSearch(s.net.graph)
		}
		q.Targets = o.appendTargets(q.Targets)
		w.tree, _ = w.search.RunNearest(*q, math.MaxInt, 0) // the bush may stray beyond the last demand
		visit(w, o, &w.tree)
		w.search.Clear()
	}
}
