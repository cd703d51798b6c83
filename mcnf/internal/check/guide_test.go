package check

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A fibber finds distances by Bellman and Ford's method, and then passes each through a lie.
type fibber struct {
	lie                   func(source, node int32, distance float64) float64
	nodes, calls          int
	tail, head, centroids []int32
	length                []float64
}

func (f *fibber) Prepare(nodes int, tail, head, centroids []int32, length []float64) (place []int32) {
	f.nodes, f.tail, f.head, f.centroids, f.length = nodes, tail, head, centroids, length
	for v := range int32(nodes) {
		place = append(place, v)
	}
	return place
}

func (f *fibber) Distances(_ int, sources []int32) []float64 {
	f.calls++
	all := make([]float64, lanes*f.nodes)
	for lane, source := range sources {
		distance := slices.Repeat([]float64{math.Inf(1)}, f.nodes)
		distance[source] = 0
		for range f.nodes {
			for a, tail := range f.tail {
				if tail == source || !slices.Contains(f.centroids, tail) {
					distance[f.head[a]] = min(distance[f.head[a]], distance[tail]+f.length[a])
				}
			}
		}
		for v, d := range distance {
			all[lanes*v+lane] = f.lie(source, int32(v), d)
		}
	}
	return all
}

func choose(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

func TestNoGuideCanRaiseTheBound(t *testing.T) {
	// Each node of a ring sends a unit to the next but one.
	const nodes = 40
	r, n, point := rand.New(rand.NewPCG(1, 1)), &model.Network{Nodes: nodes, Centroids: []int32{nodes - 1}}, &model.Point{ArcPrices: make([]float64, nodes)}
	for v := range int32(nodes) {
		n.Arcs = append(n.Arcs, model.Arc{From: v, To: (v + 1) % nodes, Cost: math.Exp(8 * r.Float64()), Capacity: math.Inf(1), TwoWay: true})
	}
	n.Commodities = append(n.Commodities, model.Demand("", nodes-1, 0, 1))
	point.Aggregates = append(point.Aggregates, model.Aggregate{Members: []int32{0}, Flow: model.Flow{Arcs: []int32{nodes - 1}, Amounts: []float64{1}}})
	for v := range int32(nodes - 2) {
		n.Commodities = append(n.Commodities, model.Demand("", v, v+2, 1))
		point.Aggregates = append(point.Aggregates, model.Aggregate{Members: []int32{v + 1}, Flow: model.Flow{Arcs: []int32{v, v + 1}, Amounts: []float64{1, 1}}})
	}
	problem := &model.Problem{Network: n}
	truth := Optimality(problem, point, nil).DualObjective
	for name, lie := range map[string]func(source, node int32, distance float64) float64{
		"none":             func(_, _ int32, d float64) float64 { return d },
		"a little further": func(_, _ int32, d float64) float64 { return d * (1 + 1e-11) },
		"a late start":     func(_, _ int32, d float64) float64 { return d + 1 },
		"one node":         func(_, v int32, d float64) float64 { return choose(v == 20, 2*d, d) },
		"past a centroid":  func(s, v int32, d float64) float64 { return choose(s == nodes-1 && v != s, d+1, d) },
		"out of reach":     func(s, v int32, _ float64) float64 { return choose(v == s, 0, math.Inf(1)) },
		"no numbers":       func(_, _ int32, _ float64) float64 { return math.NaN() },
	} {
		guide := &fibber{lie: lie}
		bound := Optimality(problem, point, &Hurried{Runner: sparse.NewRunner(1), Guide: guide}).DualObjective
		if guide.calls == 0 || !(bound <= truth && bound >= truth*(1-2*GuideLoss(n))) || name == "none" && bound == truth {
			t.Errorf("with the lie %q and %d calls, the bound is %.17g, and the searches' is %.17g", name, guide.calls, bound, truth)
		}
	}
}
