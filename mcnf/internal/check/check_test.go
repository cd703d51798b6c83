package check

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

var open = math.Inf(1)

// fork has a large demand from node 0 to 1, and a small one on to node 2, with the
// optimal point of the two together.
func fork() (*model.Problem, *model.Point) {
	n := &model.Network{Nodes: 4,
		Arcs:        []model.Arc{{From: 0, To: 1, Cost: 1, Capacity: open}, {From: 1, To: 2, Cost: 1, Capacity: open}, {From: 3, To: 2, Capacity: open}, {From: 2, To: 3, Capacity: open}},
		Commodities: []model.Commodity{model.Demand("large", 0, 1, 1e12), model.Demand("small", 0, 2, 1)}}
	flow := model.Flow{Arcs: []int32{0, 1}, Amounts: []float64{1e12 + 1, 1}}
	return &model.Problem{Network: n}, &model.Point{ArcPrices: make([]float64, 4), Aggregates: []model.Aggregate{{Members: []int32{0, 1}, Flow: flow}}}
}

func TestASmallDemandCannotHideBesideALargeOne(t *testing.T) {
	if problem, point := fork(); !Optimality(problem, point, nil).Within(1e-15) {
		t.Fatal(Optimality(problem, point, nil))
	}
	for name, change := range map[string]func(*model.Network, *model.Flow){
		"a circulation through its sink": func(_ *model.Network, f *model.Flow) {
			*f = model.Flow{Arcs: []int32{0, 2, 3}, Amounts: []float64{1e12, 1e13, 1e13}}
		},
		"a trace on an arc too small for it": func(n *model.Network, f *model.Flow) {
			n.Arcs[1].Capacity, *f = 1e-3, model.Flow{Arcs: []int32{0, 1, 2, 3}, Amounts: []float64{1e12, 1e-3, 1e13, 1e13}}
		},
		"a trace on an arc too dear for it": func(n *model.Network, f *model.Flow) {
			n.Arcs = append(n.Arcs, model.Arc{From: 0, To: 2, Cost: 1e9, Capacity: open})
			*f = model.Flow{Arcs: []int32{0, 2, 3, 4}, Amounts: []float64{1e12, 1e13, 1e13, 1e-9}}
		},
		"supplies that do not balance": func(n *model.Network, _ *model.Flow) { n.Commodities[1].Supplies[0].Amount = 0.5 },
	} {
		problem, point := fork()
		change(problem.Network, &point.Aggregates[0].Flow)
		point.ArcPrices = make([]float64, len(problem.Network.Arcs))
		if m := Optimality(problem, point, nil); m.Within(1e-4) {
			t.Errorf("%s passes: %+v", name, m)
		}
	}
}

func TestShortCutsMustBeAllowed(t *testing.T) {
	for words, change := range map[string]func(*model.Network, *model.Aggregate){
		"differ in their sources": func(n *model.Network, _ *model.Aggregate) { n.Commodities[1] = model.Demand("", 1, 2, 1) },
		"arcs or costs":           func(n *model.Network, _ *model.Aggregate) { n.Commodities[1].Term(1).Upper = 0 },
		"has bounds": func(n *model.Network, _ *model.Aggregate) {
			n.Commodities[0].Term(1).Upper, n.Commodities[1].Term(1).Upper = 5, 5
		},
		"negative surcharge": func(_ *model.Network, b *model.Aggregate) { b.BoundDuals.Add(0, -1) },
		"in no bundle":       func(_ *model.Network, b *model.Aggregate) { b.Members = b.Members[:1] },
		"has no penalty":     func(_ *model.Network, b *model.Aggregate) { b.Unserved = []model.Shortfall{{Supply: 1, Amount: 1}} },
	} {
		problem, point := fork()
		change(problem.Network, &point.Aggregates[0])
		if err := Fits(problem, point); err == nil || !strings.Contains(err.Error(), words) || Optimality(problem, point, nil).Within(0.5) {
			t.Errorf("want %q, got %v", words, err)
		}
	}
}

// The bound from a search that stops early must be that of all the potentials, listed,
// under which every reduced cost is looked at.
func TestShortestPathsGiveTheBoundOfTheirPotentials(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		wide := func() float64 { return float64(r.IntN(4)) * math.Pow(10, float64(r.IntN(1+int(seed%7)))) }
		n, point := &model.Network{Nodes: 40, Centroids: []int32{3, 7}}, new(model.Point)
		for range 150 {
			n.Arcs = append(n.Arcs, model.Arc{From: r.Int32N(36), To: r.Int32N(40), Cost: wide(), Capacity: 1, TwoWay: r.IntN(9) == 0})
			point.ArcPrices = append(point.ArcPrices, float64(r.IntN(2)))
		}
		for k := range int32(20) {
			c, b := model.Demand("", r.Int32N(10), r.Int32N(40), 1), model.Aggregate{Members: []int32{k}}
			for a := int32(k % 2 * 150); a < 150; a += 1 + r.Int32N(9) {
				c.Terms = append(c.Terms, model.Term{Arc: a, OwnCost: true, Cost: wide(), Upper: float64(r.IntN(2))})
			}
			n.Commodities, point.Aggregates = append(n.Commodities, c), append(point.Aggregates, b)
		}
		listed, paths := *point, NewPaths(n, point, false)
		listed.Aggregates = slices.Clone(point.Aggregates)
		for i := range listed.Aggregates {
			listed.Aggregates[i].Potentials = paths.Potentials(&point.Aggregates[i])
		}
		problem := &model.Problem{Network: n}
		got, want := Optimality(problem, point, nil), Optimality(problem, &listed, nil)
		if want.DualResidual != 0 || got.DualResidual != 0 || got != Optimality(problem, point, sparse.NewRunner(3)) {
			t.Fatalf("seed %d: %+v, and listed %+v", seed, got, want)
		}
		for i, share := range Shares(n, point, false, nil) {
			// A sink that cannot be reached is as far as the farthest node that was.
			y, supplies := listed.Aggregates[i].Potentials, n.Commodities[i].Supplies
			if far := -slices.Min(y); share != Shares(n, &listed, false, nil)[i] && !slices.ContainsFunc(supplies, func(s model.Supply) bool { return -y[s.Node] == far }) {
				t.Fatalf("seed %d: commodity %d adds %g", seed, i, share)
			}
		}
	}
}

func TestQueueKeepsOrderAtAnyWidth(t *testing.T) {
	var q queue
	for _, width := range []float64{1e-300, 1e-4, 0.1, 1e9} {
		r, waiting, last := rand.New(rand.NewPCG(1, 2)), []float64(nil), -5.0
		for q.reset(width); len(waiting) < 300; {
			for range 1 + r.IntN(3) {
				key := last + float64(r.IntN(3))*r.ExpFloat64()
				waiting = append(waiting, key)
				q.push(entry{key: key})
			}
			slices.Sort(waiting)
			if e, ok := q.pop(); !ok || e.key != waiting[0] {
				t.Fatalf("width %g: got %v, want %v", width, e.key, waiting[0])
			}
			last, waiting = waiting[0], waiting[1:]
		}
	}
}
