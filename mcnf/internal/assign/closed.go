package assign

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/paths"
)

// A capacity of 0 closes its arcs, and has no row in the master. The arcs stay in the graph with no
// end to their length, so that a closure needs no new hierarchy. Such a capacity is priced afterwards.

// A gate is an arc that a capacity of 0 closes to a class.
type gate struct {
	arc, row int32   // the row is a plain one
	size     float64 // of a unit in it
}

// gateOn returns the gate on an arc, if there is one.
func (n *network) gateOn(arc, class int32) (gate, bool) {
	for _, row := range append([]int32{arc}, n.Rows.GroupsOf(arc)...) {
		if size := n.Rows.Size(class, row); n.Rows.Capacity[row] == 0 && size != 0 {
			return gate{arc, row, size / n.Weight(class)}, true
		}
	}
	return gate{}, false
}

// closed reports whether a way has one of the metric's gates on it.
func (m *metric) closed(way int32) bool { return m.shut != nil && m.shut[way] }

// closeGates finds the metric's gates.
func (n *network) closeGates(m *metric) {
	if !slices.Contains(n.Rows.Capacity, 0) {
		return
	}
	m.shut = make([]bool, len(m.Ways))
	for arc := range m.Arcs {
		if g, found := n.gateOn(arc, m.class); found {
			m.gates, m.shut[arc] = append(m.gates, g), true
		}
	}
}

// raiseTolls raises the prices of the capacities of 0, by plain row, until no gate would bring an origin's demands nearer.
func (s *Solver) raiseTolls(tolls []float64, o *origin, tree *paths.Tree) {
	horizon := 0.0 // beyond which no distance matters
	for _, sink := range o.Sinks {
		horizon = max(horizon, tree.Distance(sink.Node))
	}
	for _, option := range o.Options {
		horizon = max(horizon, min(tree.Distance(option.Node), option.Penalty))
	}
	for _, g := range o.metric.gates {
		way := s.net.ways[g.arc]
		if s.net.graph.Centroid(way.Tail) && !o.startsAt(way.Tail) {
			continue
		}
		length := o.metric.openLength(g.arc, o.term(g.arc).cost, &s.master.Rows)
		if gain := min(tree.Distance(way.Head), horizon) - tree.Distance(way.Tail) - length; gain > 0 && gain <= math.MaxFloat64 {
			tolls[g.row] = max(tolls[g.row], gain/g.size)
		}
	}
}
