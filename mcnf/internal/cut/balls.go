package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/price/paths"
)

// centres is the number of the fullest arcs around which balls are grown.
const centres = 6

// sweepBalls tries the cuts around the tails of the fullest arcs, and keeps the best.
func (f *finder) sweepBalls(best *Cut) {
	rows := f.rowsOfArcs()
	arcs, nodes := ascending(len(f.Arcs)), ascending(f.Nodes)
	slices.SortStableFunc(arcs, func(a, b int32) int { return cmp.Compare(f.usage[rows[b]], f.usage[rows[a]]) })
	cuts := make([]Cut, min(centres, len(arcs)))
	f.runner.Run(len(cuts), func(worker, i int) {
		centre := f.Arcs[arcs[i]].From
		tree := f.searches[worker].Run(paths.Query{Seeds: []paths.Seed{{Node: centre}}, Targets: nodes, Exits: []int32{centre}})
		order, rank := slices.Clone(nodes), make([]int32, f.Nodes)
		slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(tree.Distance(u), tree.Distance(v)) })
		f.searches[worker].Clear()
		for place, v := range order {
			rank[v] = int32(place)
		}
		cuts[i] = f.bestBall(rank, rows)
	})
	for _, c := range cuts {
		if c.Level > best.Level {
			best.ArcPrices, best.GroupPrices, best.Level = c.ArcPrices, c.GroupPrices, c.Level
		}
	}
}

func ascending(count int) []int32 {
	list := make([]int32, count)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}

// rowsOfArcs returns the row that stands for each arc in a cut: the fullest of its own.
func (f *finder) rowsOfArcs() []int32 {
	rows := ascending(len(f.Arcs))
	for g, group := range f.Groups {
		row := int32(len(f.Arcs) + g)
		for _, a := range group.Arcs {
			if old := rows[a]; f.capacity[row] == 0 || math.IsInf(f.capacity[old], 1) || f.capacity[old] > 0 && f.usage[row] > f.usage[old] {
				rows[a] = row
			}
		}
	}
	return rows
}

// A crossing is what passes out of a ball, and into it.
type crossing struct {
	demand, capacity [2]float64
	open             [2]int // arcs that have no capacity
	single           int    // arcs whose capacity is not a group's, and so not shared with an arc back
}

// bestBall returns the best cut between the first few nodes in some order and the rest.
func (f *finder) bestBall(rank, rows []int32) Cut {
	changes := make([]crossing, f.Nodes)
	span := func(from, to int32) (first, last *crossing, way int) {
		if rank[from] > rank[to] {
			return &changes[rank[to]], &changes[rank[from]], 1
		}
		return &changes[rank[from]], &changes[rank[to]], 0
	}
	for _, o := range f.origins {
		for j, v := range o.sinks {
			first, last, way := span(o.node, v)
			first.demand[way] += o.amounts[j]
			last.demand[way] -= o.amounts[j]
		}
	}
	for a, arc := range f.Arcs {
		first, last, way := span(arc.From, arc.To)
		if capacity := f.capacity[rows[a]]; math.IsInf(capacity, 1) {
			first.open[way]++
			last.open[way]--
		} else {
			first.capacity[way] += capacity
			last.capacity[way] -= capacity
		}
		if int(rows[a]) == a {
			first.single++
			last.single--
		}
	}
	var now crossing
	var top float64
	last, ways := int32(-1), [2]bool{}
	for place, c := range changes[:f.Nodes-1] {
		now.single += c.single
		for way := range 2 {
			now.demand[way], now.capacity[way], now.open[way] = now.demand[way]+c.demand[way], now.capacity[way]+c.capacity[way], now.open[way]+c.open[way]
		}
		for way := range 2 {
			demand, both := now.demand[way], now.single == 0 && now.open[1-way] == 0
			if both {
				demand += now.demand[1-way]
			}
			if now.open[way] == 0 && now.capacity[way] > 0 && demand > top*now.capacity[way] {
				top, last, ways = demand/now.capacity[way], int32(place), [2]bool{both || way == 0, both || way == 1}
			}
		}
	}
	return f.measure(rows, func(from, to int32) bool {
		return ways[0] && rank[from] <= last && rank[to] > last || ways[1] && rank[to] <= last && rank[from] > last
	})
}

// measure returns the cut of the arcs that cross.
func (f *finder) measure(rows []int32, crosses func(from, to int32) bool) Cut {
	var demand, capacity float64
	prices := make([]float64, len(f.capacity))
	for a, arc := range f.Arcs {
		if row := rows[a]; prices[row] == 0 && crosses(arc.From, arc.To) {
			prices[row], capacity = 1, capacity+f.capacity[row]
		}
	}
	for _, o := range f.origins {
		for j, v := range o.sinks {
			if crosses(o.node, v) {
				demand += o.amounts[j]
			}
		}
	}
	if capacity == 0 {
		return Cut{}
	}
	return Cut{ArcPrices: prices[:len(f.Arcs):len(f.Arcs)], GroupPrices: prices[len(f.Arcs):], Level: demand / capacity}
}
