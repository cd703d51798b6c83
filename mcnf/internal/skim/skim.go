// Package skim finds the least cost between all the zones of a network, at given loads and prices.
package skim

import (
	"context"
	"io"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/sparse"
)

const (
	// Below leastZones, Dijkstra's method is done before a hierarchy's nodes could be ordered.
	leastZones = 32
	// entriesPerArc bounds a hierarchy's memory. Road networks need under 10.
	entriesPerArc = 30
	// groupsPerWorker is how many groups of origins each thread has between two writes.
	groupsPerWorker = 2
)

// Zones returns, in ascending order, the centroids and the nodes at which some commodity starts or ends.
func Zones(n *model.Network) (zones []int32) {
	isZone := make([]bool, n.Nodes)
	for _, v := range n.Centroids {
		isZone[v] = true
	}
	for _, c := range n.Commodities {
		for _, s := range c.Supplies {
			isZone[s.Node] = true
		}
	}
	for v := range isZone {
		if isZone[v] {
			zones = append(zones, int32(v))
		}
	}
	return zones
}

// A Format appends the text for one origin, given its place among the zones and its cost to each
// of them. A cost is +Inf where there is no route. Calls run side by side.
type Format func(text []byte, origin int, costs []float64) []byte

// Write writes the text for each zone in turn, and holds only a few origins' at a time.
func (g *Graph) Write(w io.Writer, zones []int32, format Format, runner sparse.Runner) error {
	hierarchy, err := g.hierarchy(len(zones), runner)
	if err != nil {
		return err
	}
	searchers := make([]searcher, runner.Workers())
	texts := make([][]byte, groupsPerWorker*runner.Workers())
	groups := slices.Collect(slices.Chunk(zones, kernels.Lanes))
	for first := 0; first < len(groups); first += len(texts) {
		count := min(len(texts), len(groups)-first)
		runner.Run(count, func(worker, i int) {
			if searchers[worker] == nil {
				searchers[worker] = g.newSearcher(hierarchy)
			}
			texts[i] = texts[i][:0]
			for lane, costs := range g.costs(searchers[worker], groups[first+i], zones) {
				texts[i] = format(texts[i], (first+i)*kernels.Lanes+lane, costs)
			}
		})
		for _, text := range texts[:count] {
			if _, err := w.Write(text); err != nil {
				return err
			}
		}
	}
	return nil
}

// hierarchy returns nil if one would take more work than a search from each zone.
func (g *Graph) hierarchy(zones int, runner sparse.Runner) (*paths.Hierarchy, error) {
	if zones < leastZones {
		return nil, nil
	}
	ctx, arcs := context.Background(), float64(len(g.ways.Length))
	h, err := paths.NewHierarchy(ctx, g.ways, float64(zones)*arcs, entriesPerArc*arcs, runner)
	if h == nil {
		return nil, err
	}
	return h, h.Refresh(ctx)
}

// costs returns the least cost from each of up to kernels.Lanes origins to each zone.
func (g *Graph) costs(search searcher, origins, zones []int32) [][]float64 {
	queries, costs := make([]paths.Query, len(origins)), make([][]float64, len(origins))
	for lane, v := range origins {
		queries[lane].Seeds = []paths.Seed{{Node: g.ways.Number[g.departure[v]]}}
	}
	search(queries, func(lane int, distance func(int32) float64) {
		start := queries[lane].Seeds[0].Node
		costs[lane] = make([]float64, len(zones))
		for i, v := range zones {
			if end := g.ways.Number[v]; v != origins[lane] {
				costs[lane][i] = distance(end) + (g.heights[end] - g.heights[start])
			}
		}
	})
	return costs
}

// A searcher answers some queries, and shows each one's distances to visit. It serves one thread.
type searcher func(queries []paths.Query, visit func(lane int, distance func(node int32) float64))

// newSearcher sweeps a hierarchy, or with none takes Dijkstra's method.
func (g *Graph) newSearcher(hierarchy *paths.Hierarchy) searcher {
	if hierarchy == nil {
		return func(queries []paths.Query, visit func(int, func(int32) float64)) {
			for lane, q := range queries {
				distances, _ := g.digraph.Distances(q.Seeds, g.ways.Length)
				visit(lane, func(v int32) float64 { return distances[v] })
			}
		}
	}
	sweep := paths.NewSweep(hierarchy)
	return func(queries []paths.Query, visit func(int, func(int32) float64)) {
		sweep.Run(queries)
		for lane, q := range queries {
			tree, _ := sweep.Tree(lane, q, 0) // with no lengths of its own, a query has nothing to repair
			visit(lane, tree.Distance)
			sweep.Clear()
		}
	}
}
