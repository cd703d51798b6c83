package paths

import (
	"context"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A hierarchy is worth having if it takes up to keptWork steps to build, and has up to keptEntries entries, for each arc.
const keptWork, keptEntries = 5000.0, 50.0

// Kept holds a graph and its hierarchy for as long as the arcs' ends stay the same. Its users
// take turns, and each sets all the lengths in its turn. The zero value is ready for Take.
type Kept struct {
	tail, head, centroids []int32
	runner                sparse.Runner
	sweeps                *Sweeps
}

// Sweeps is a graph with a Sweep for each worker, if it has a hierarchy.
type Sweeps struct {
	*Graph
	runner    sparse.Runner
	ordered   bool
	hierarchy *Hierarchy
	sweeps    []*Sweep
}

// Take returns the sweeps of a graph. The lists must not change afterwards.
func (k *Kept) Take(nodes int, tail, head, centroids []int32, runner sparse.Runner) *Sweeps {
	if k.sweeps == nil || k.runner != runner || k.sweeps.Nodes() != nodes ||
		!slices.Equal(k.tail, tail) || !slices.Equal(k.head, head) || !slices.Equal(k.centroids, centroids) {
		*k = Kept{tail, head, centroids, runner, &Sweeps{Graph: NewGraph(nodes, tail, head, centroids), runner: runner}}
	}
	return k.sweeps
}

// Order builds the hierarchy, once, and reports whether the graph allows one.
func (s *Sweeps) Order(ctx context.Context) (ok bool, err error) {
	if !s.ordered {
		arcs := float64(len(s.Tail))
		s.hierarchy, err = NewHierarchy(ctx, s.Graph, keptWork*arcs, keptEntries*arcs, s.runner)
		s.ordered, s.sweeps = err == nil, buffer.Zeroed(s.sweeps, s.runner.Workers())
	}
	return s.hierarchy != nil, err
}

// Customise has the hierarchy take up the graph's present lengths.
func (s *Sweeps) Customise(ctx context.Context) error {
	s.hierarchy.OutdateAll()
	return s.hierarchy.Refresh(ctx)
}

// Of returns a worker's Sweep.
func (s *Sweeps) Of(worker int) *Sweep {
	if s.sweeps[worker] == nil {
		s.sweeps[worker] = NewSweep(s.hierarchy)
	}
	return s.sweeps[worker]
}

// A Guide suggests distances to the check, from a kept hierarchy.
type Guide struct {
	Kept    *Kept
	Context context.Context
	Runner  sparse.Runner
	sweeps  *Sweeps
}

// Prepare takes up a graph and its lengths. It returns each node's place in the lists of Distances, or nil if it has none to give.
func (g *Guide) Prepare(nodes int, tail, head, centroids []int32, length []float64) (place []int32) {
	s := g.Kept.Take(nodes, tail, head, centroids, g.Runner)
	if ok, _ := s.Order(g.Context); !ok {
		return nil
	}
	copy(s.Length, length)
	s.Refresh()
	if s.Customise(g.Context) != nil {
		return nil
	}
	g.sweeps, place = s, make([]int32, nodes)
	for v, number := range s.Number {
		place[v] = s.hierarchy.descent.place[number]
	}
	return place
}

// Distances returns those from up to kernels.Lanes sources, in lanes. They hold until the worker's next call.
func (g *Guide) Distances(worker int, sources []int32) []float64 {
	var queries [kernels.Lanes]Query
	var seeds [kernels.Lanes]Seed
	var exits [kernels.Lanes]int32
	for lane, v := range sources {
		exits[lane] = g.sweeps.Number[v]
		seeds[lane].Node = exits[lane]
		queries[lane] = Query{Seeds: seeds[lane : lane+1], Exits: exits[lane : lane+1]}
	}
	sweep := g.sweeps.Of(worker)
	sweep.Run(queries[:len(sources)])
	return sweep.distances
}
