package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/assign/bush"
	"github.com/braid/braid/mcnf/internal/assign/master"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
)

const none = -1

type entry = master.Entry[float64]

// A network is a plain network as traffic assignment sees it. Nodes have the graph's numbers,
// and flows count units times their weight, so that all pay the same for a delay.
type network struct {
	*plain.Network
	graph    *paths.Graph
	ways     []bush.Way // see bush.Network; the lengths are those of the metric in hand
	delayRow []int32    // by road: its row in the master, or none
	limitRow []int32    // by plain row: likewise
	metrics  []*metric
	origins  []origin // by aggregate
	demand   float64  // of all origins
}

// A metric is the lengths that some origins share: those of one class, with any terms that many of them have.
type metric struct {
	bush.Network
	class   int32
	origins []*origin
	costs   []float64 // by arc; +Inf if it is barred
	gates   []gate
	shut    []bool // by way: it has a gate; nil if none has
	// entries[start[a]:start[a+1]] are the rows that flow on arc a loads.
	start   []int32
	entries []entry
}

func (m *metric) rowsOf(arc int32) []entry { return m.entries[m.start[arc]:m.start[arc+1]] }

// newNetwork adds the network's rows to an empty master. The graph must be of its arcs.
func newNetwork(p *plain.Network, graph *paths.Graph, rows *master.Rows) *network {
	n := &network{Network: p, graph: graph, origins: make([]origin, len(p.Aggregates))}
	for a, tail := range graph.Tail {
		n.ways = append(n.ways, bush.Way{Tail: tail, Head: graph.Head[a]})
	}
	for v := range int32(p.Nodes) {
		n.ways = append(n.ways, bush.Way{Tail: int32(p.Nodes), Head: v})
	}
	n.delayRow, n.limitRow = slices.Repeat([]int32{none}, len(p.Roads())), slices.Repeat([]int32{none}, len(p.Rows.Capacity))
	for i, road := range p.Roads() {
		if road.Delays() {
			n.delayRow[i] = rows.AddDelay(road)
		}
	}
	for _, row := range p.Rows.Finite() {
		if capacity := p.Rows.Capacity[row]; capacity > 0 {
			n.limitRow[row] = rows.AddLimit(capacity)
		}
	}
	return n
}

// delayRowOf returns the master's row for the delay on an arc, or none.
func (n *network) delayRowOf(arc int32) int32 {
	if road, ok := n.RoadOf(arc); ok {
		return n.delayRow[road]
	}
	return none
}

// shareMetrics gives each origin a metric. Terms that fill a sweep's lanes get one of their own,
// and an origin with rarer terms takes them as its own on top of its class's plain costs.
func (n *network) shareMetrics(rows *master.Rows) {
	type kind struct {
		class int32
		terms uint64 // their digest, or 0 for none
	}
	kinds, counts := make([]kind, len(n.origins)), map[kind]int{}
	for k := range n.origins {
		kinds[k] = kind{n.Leader(k).Class, digest(n.Leader(k))}
		counts[kinds[k]]++
	}
	metrics, patterns := map[kind]*metric{}, map[kind]*model.Commodity{}
	for k, kind := range kinds {
		c, pattern := n.Leader(k), patterns[kind]
		if pattern == nil {
			pattern, patterns[kind] = c, c
		}
		if counts[kind] < kernels.Lanes || !c.Unbounded() || !model.SameTerms(c, pattern) {
			kind.terms, pattern = 0, &model.Commodity{Class: c.Class}
		}
		if metrics[kind] == nil {
			metrics[kind] = n.newMetric(pattern)
			n.metrics = append(n.metrics, metrics[kind])
		}
		o := &n.origins[k]
		o.metric = metrics[kind]
		o.metric.origins = append(o.metric.origins, o)
		if kind.terms == 0 {
			n.takeTerms(o, c, rows)
		}
		n.takeSources(o, rows)
		n.demand += o.demand
	}
}

// digest returns a number that commodities with the same terms share. It is 0 if there are none.
func digest(c *model.Commodity) (sum uint64) {
	if c.Restricted {
		sum = 1
	}
	for _, t := range c.Terms {
		sum = bush.Scramble(sum+uint64(t.Arc)) + math.Float64bits(t.Cost) + 3*math.Float64bits(t.Upper)
	}
	return sum
}

// newMetric returns that of a commodity with no bounds.
func (n *network) newMetric(c *model.Commodity) *metric {
	arcs := int32(n.Arcs())
	m := &metric{class: c.Class, costs: make([]float64, arcs), start: make([]int32, 1, arcs+1),
		Network: bush.Network{Ways: n.ways, Keys: make([]uint64, len(n.ways)), Arcs: arcs, Root: int32(n.Nodes)}}
	for a := range arcs {
		m.costs[a] = n.cost(c.On(a))
		if row := n.delayRowOf(a); row != none {
			m.entries = append(m.entries, entry{Row: row, Size: 1})
		}
		m.entries = n.appendLimit(m.entries, c.Class, a)
		for _, row := range n.Rows.GroupsOf(a) {
			m.entries = n.appendLimit(m.entries, c.Class, row)
		}
		m.start = append(m.start, int32(len(m.entries)))
		m.Keys[a] = key(a, m.costs[a], m.rowsOf(a))
	}
	for way := arcs; int(way) < len(m.Keys); way++ {
		m.Keys[way] = key(way, 0, nil)
	}
	n.closeGates(m)
	return m
}

// cost returns what a term makes of its arc's, or +Inf if it bars the arc.
func (n *network) cost(t model.Term) float64 {
	if t.Upper == 0 {
		return math.Inf(1)
	} else if t.OwnCost {
		return t.Cost
	}
	return n.Cost[t.Arc]
}

// appendLimit appends a class's entry in a plain row, if it has one.
func (n *network) appendLimit(entries []entry, class, row int32) []entry {
	if size := n.Rows.Size(class, row); n.limitRow[row] != none && size != 0 {
		return append(entries, entry{Row: n.limitRow[row], Size: size / n.Weight(class)})
	}
	return entries
}

// key returns that of a way with some cost and entries.
func key(way int32, cost float64, entries []entry) uint64 {
	key := bush.Scramble(bush.Scramble(uint64(way)) + math.Float64bits(cost))
	for _, e := range entries {
		key = bush.Scramble(key + uint64(e.Row) + math.Float64bits(e.Size))
	}
	return key
}

// length returns what a unit pays on an arc with some cost, at the rows' prices.
func (m *metric) length(arc int32, cost float64, rows *master.Rows) float64 {
	if m.closed(arc) {
		return math.Inf(1)
	}
	return m.openLength(arc, cost, rows)
}

// openLength is length as if there were no gates.
func (m *metric) openLength(arc int32, cost float64, rows *master.Rows) float64 {
	for _, e := range m.rowsOf(arc) {
		cost += e.Size * rows.Price(e.Row)
	}
	return cost
}

// typicalCost returns the mean cost of an arc at no load, or 1 if that is 0.
func (n *network) typicalCost() float64 {
	total := 0.0
	for _, cost := range n.Cost {
		total += cost
	}
	for _, road := range n.Roads() {
		total += road.Delay.At(road.Time, 0).Value
	}
	return cmp.Or(total/max(float64(n.Arcs()), 1), 1)
}
