// Package cut looks for the cut of a network whose demand is the highest multiple of
// its capacity. That is a bound on the congestion, and in real networks often the optimum.
//
// It routes the demands again and again on shortest paths, under lengths that grow
// exponentially with the load so far (Garg and Könemann). The arcs of a tight cut
// soon become long, so the cut is a ball around one of them.
package cut

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

const (
	// Each phase routes every demand once, in so many batches.
	phases, batches = 20, 24
	// growth is the logarithm of the factor by which one phase lengthens the fullest arcs.
	growth = 4.0
	// The search ends once the peak of the routes is within near times a cut's level, or
	// if half way it is still above hopeless times that.
	near, hopeless = 1.04, 2
)

// A Cut is a set of capacities, as a price of 1 on each.
type Cut struct {
	Prices []float64 // by row
	// Level is the demand across the cut over its capacity, and Peak is the congestion of
	// some routes. The least congestion lies between them.
	Level, Peak float64
}

// finder's nodes have the graph's numbers.
type finder struct {
	*plain.Network
	origins  []origin
	graph    *paths.Graph
	runner   sparse.Runner
	searches []*paths.Search
	totals   []*model.Accumulator

	usage    []float64 // by row: load over capacity, summed over the phases
	weight   []float64 // by row: what it adds to the length of its arcs
	mainUser []user    // by arc: the origin that has sent the most in one phase
}

type user struct {
	origin int32
	amount float64
}

type origin struct {
	node    int32
	sinks   []int32
	amounts []float64
}

// Find returns the best cut that it finds in a network. It returns nil if there is none,
// if ctx ends, or unless each commodity has one source, no terms of its own and no optional demand.
func Find(ctx context.Context, n *plain.Network, runner sparse.Runner) *Cut {
	f := &finder{Network: n, graph: paths.NewGraph(n.Nodes, n.Tail, n.Head, n.Centroids), runner: runner}
	if !f.listOrigins() {
		return nil
	}
	f.prepare()
	best, before, scale := &Cut{Peak: math.Inf(1)}, [][]float64{slices.Clone(f.usage)}, 0.0
	for phase := 1; phase <= phases && best.Peak > near*best.Level; phase++ {
		for batch := range batches {
			// Until there is a cut, the peak so far stands for the level.
			f.setLengths(growth / max(scale, slices.Max(f.usage)/float64(phase), math.SmallestNonzeroFloat64))
			if ctx.Err() != nil || !f.route(batch) {
				return nil
			}
		}
		before = append(before, slices.Clone(f.usage))
		for first, usage := range before[:phase] {
			var peak float64
			for row, u := range usage {
				peak = max(peak, (f.usage[row]-u)/float64(phase-first))
			}
			best.Peak = min(best.Peak, peak)
		}
		f.sweepBalls(best)
		scale = best.Level
		if phase >= phases/2 && best.Peak > hopeless*best.Level {
			break
		}
	}
	if best.Level == 0 {
		return nil
	}
	return best
}

func (f *finder) listOrigins() bool {
	total := model.NewAccumulator(f.Nodes)
	for _, members := range f.Aggregates {
		o := origin{node: -1}
		for _, k := range members {
			c := &f.Commodities[k]
			if c.Restricted || c.HasOptions() || slices.ContainsFunc(c.Terms, func(t model.Term) bool { return t.Lower != 0 || !math.IsInf(t.Upper, 1) }) {
				return false
			}
			for _, s := range c.Supplies {
				s.Node = f.graph.Number[s.Node]
				if s.Amount > 0 && o.node >= 0 && o.node != s.Node {
					return false
				} else if s.Amount > 0 {
					o.node = s.Node
				} else {
					total.Add(s.Node, -s.Amount)
				}
			}
		}
		if demands := total.Take(); o.node >= 0 {
			f.origins = append(f.origins, origin{o.node, demands.Arcs, demands.Amounts})
		}
	}
	return len(f.origins) > 0 && f.Arcs() > 0
}

func (f *finder) prepare() {
	f.usage, f.weight = make([]float64, len(f.Rows.Capacity)), make([]float64, len(f.Rows.Capacity))
	f.mainUser = make([]user, f.Arcs())
	for range f.runner.Workers() {
		f.searches, f.totals = append(f.searches, paths.NewSearch(f.graph)), append(f.totals, model.NewAccumulator(f.Arcs()))
	}
}

// setLengths gives each row the weight exp(rate × usage)/capacity, up to a factor.
func (f *finder) setLengths(rate float64) {
	const least, closed = 1e-9, 1e9 // of the greatest weight
	top, greatest := slices.Max(f.usage), math.SmallestNonzeroFloat64
	for row, capacity := range f.Rows.Capacity {
		f.weight[row] = 0
		if capacity > 0 {
			f.weight[row] = math.Exp(min(rate, math.MaxFloat64)*(f.usage[row]-top)) / capacity
			greatest = max(greatest, f.weight[row])
		}
	}
	for row, capacity := range f.Rows.Capacity {
		f.weight[row] /= greatest
		if capacity == 0 {
			f.weight[row] = closed
		}
	}
	for a := range f.graph.Length {
		f.graph.Length[a] = f.Rows.AddPrices(least, int32(a), f.weight)
	}
	f.graph.Refresh()
}

// route sends a batch of the origins' demands on shortest paths, if each has one.
func (f *finder) route(batch int) bool {
	count := (len(f.origins) - batch + batches - 1) / batches
	flows, cutOff := make([]model.Flow, count), make([]bool, count)
	f.runner.Run(count, func(worker, i int) {
		o, search, total := &f.origins[batch+i*batches], f.searches[worker], f.totals[worker]
		tree := search.Run(paths.Query{Seeds: []paths.Seed{{Node: o.node}}, Targets: o.sinks, Exits: []int32{o.node}})
		for j, v := range o.sinks {
			cutOff[i] = math.IsInf(tree.Distance(v), 1)
			if cutOff[i] {
				break
			}
			for a := tree.Entering(v); a >= 0; a = tree.Entering(f.graph.Tail[a]) {
				total.Add(a, o.amounts[j])
			}
		}
		search.Clear()
		flows[i] = total.Take()
	})
	loads := make([]float64, len(f.Rows.Capacity))
	for i, flow := range flows {
		for j, a := range flow.Arcs {
			loads[a] += flow.Amounts[j]
			if flow.Amounts[j] > f.mainUser[a].amount {
				f.mainUser[a] = user{f.origins[batch+i*batches].node, flow.Amounts[j]}
			}
		}
	}
	f.Rows.SumGroups(loads)
	for row, load := range loads {
		if f.Rows.Capacity[row] > 0 {
			f.usage[row] += load / f.Rows.Capacity[row]
		} else if load > 0 {
			return false
		}
	}
	return !slices.Contains(cutOff, true)
}
