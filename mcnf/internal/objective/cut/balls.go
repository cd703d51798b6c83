package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/paths"
)

// centres is the number of the fullest arcs around which balls are grown.
const centres = 6

// sweepBalls tries the cuts around the tails of the fullest arcs, and keeps the best. A
// tail on a one-way road may lead nowhere else, so it also tries their main origins.
func (f *finder) sweepBalls(best *Cut) {
	rows := f.rowsOfArcs()
	arcs, nodes := scratch.Identity(nil, f.Arcs()), scratch.Identity(nil, f.Nodes)
	slices.SortStableFunc(arcs, func(a, b int32) int { return cmp.Compare(f.usage[rows[b]], f.usage[rows[a]]) })
	cuts := make([]Cut, 2*min(centres, len(arcs)))
	f.runner.Run(len(cuts), func(worker, i int) {
		centre := f.graph.Tail[arcs[i/2]]
		if user := f.mainUser[arcs[i/2]]; i%2 == 1 && user.amount > 0 {
			centre = user.origin
		}
		tree := f.searches[worker].Run(paths.Query{Seeds: []paths.Seed{{Node: centre}}, Targets: nodes, Exits: []int32{centre}})
		sorted, rank := slices.Clone(nodes), make([]int32, f.Nodes)
		slices.SortStableFunc(sorted, func(u, v int32) int { return cmp.Compare(tree.Distance(u), tree.Distance(v)) })
		f.searches[worker].Clear()
		for place, v := range sorted {
			rank[v] = int32(place)
		}
		cuts[i] = f.bestBall(f.newOrder(rank, false), rows)
		if len(f.Centroids) > 0 {
			if c := f.bestBall(f.newOrder(rank, true), rows); c.Level > cuts[i].Level {
				cuts[i] = c
			}
		}
	})
	for _, c := range cuts {
		if c.Level > best.Level {
			best.Prices, best.Level = c.Prices, c.Level
		}
	}
}

// rowsOfArcs returns the row that stands for each arc in a cut: the fullest of its own.
func (f *finder) rowsOfArcs() []int32 {
	rows := scratch.Identity(nil, f.Arcs())
	for a := range rows {
		for _, row := range f.Rows.GroupsOf(int32(a)) {
			if old := rows[a]; f.Rows.Capacity[row] == 0 || math.IsInf(f.Rows.Capacity[old], 1) || f.Rows.Capacity[old] > 0 && f.usage[row] > f.usage[old] {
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

// An order ranks the nodes. A ball is those up to some rank.
type order struct {
	// Paths from a node start at ranks within from, and those to it end within to.
	from, to []interval
	// inner leaves the centroids' own arcs out of every cut. No path crosses a centroid,
	// so a zone that is joined to both sides of a cut does not open it.
	inner bool
}

type interval struct{ low, high int32 }

func (f *finder) newOrder(rank []int32, inner bool) order {
	o := order{make([]interval, f.Nodes), make([]interval, f.Nodes), inner}
	for v, r := range rank {
		o.from[v] = (interval{r, r})
		if inner && f.graph.Centroid(int32(v)) {
			o.from[v] = interval{int32(f.Nodes - 1), 0}
		}
	}
	copy(o.to, o.from)
	widen := func(i *interval, v int32) {
		i.low, i.high = min(i.low, rank[v]), max(i.high, rank[v])
		if f.graph.Centroid(v) {
			i.low, i.high = 0, int32(f.Nodes-1)
		}
	}
	for a, tail := range f.graph.Tail {
		head := f.graph.Head[a]
		if inner && f.graph.Centroid(tail) {
			widen(&o.from[tail], head)
		}
		if inner && f.graph.Centroid(head) {
			widen(&o.to[head], tail)
		}
	}
	return o
}

// span returns the balls, from first to before last, that every path from one node to
// another must leave (way 0) or enter (way 1).
func (o order) span(from, to int32) (first, last int32, way int) {
	if o.to[to].high < o.from[from].low {
		return o.to[to].high, o.from[from].low, 1
	}
	return o.from[from].high, max(o.from[from].high, o.to[to].low), 0
}

// skips reports whether an arc is in no cut.
func (f *finder) skips(o order, tail, head int32) bool {
	return o.inner && (f.graph.Centroid(tail) || f.graph.Centroid(head))
}

// bestBall returns the best cut between the first few nodes in some order and the rest.
func (f *finder) bestBall(o order, rows []int32) Cut {
	changes := make([]crossing, f.Nodes)
	span := func(from, to int32) (first, last *crossing, way int) {
		i, j, way := o.span(from, to)
		return &changes[i], &changes[j], way
	}
	for _, source := range f.origins {
		for j, v := range source.sinks {
			first, last, way := span(source.node, v)
			first.demand[way] += source.amounts[j]
			last.demand[way] -= source.amounts[j]
		}
	}
	for a, tail := range f.graph.Tail {
		head := f.graph.Head[a]
		if f.skips(o, tail, head) {
			continue
		}
		first, last, way := span(tail, head)
		if capacity := f.Rows.Capacity[rows[a]]; math.IsInf(capacity, 1) {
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
	return f.measure(o, rows, func(from, to int32) bool {
		i, j, way := o.span(from, to)
		return ways[way] && i <= last && last < j
	})
}

// measure returns the cut of the arcs that cross.
func (f *finder) measure(o order, rows []int32, crosses func(from, to int32) bool) Cut {
	var demand, capacity float64
	prices := make([]float64, len(f.Rows.Capacity))
	for a, tail := range f.graph.Tail {
		head := f.graph.Head[a]
		if row := rows[a]; prices[row] == 0 && !f.skips(o, tail, head) && crosses(tail, head) {
			prices[row], capacity = 1, capacity+f.Rows.Capacity[row]
		}
	}
	for _, source := range f.origins {
		for j, v := range source.sinks {
			if crosses(source.node, v) {
				demand += source.amounts[j]
			}
		}
	}
	if capacity == 0 {
		return Cut{}
	}
	return Cut{Prices: prices, Level: demand / capacity}
}
