package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A closedArc is in a row of capacity 0.
type closedArc struct {
	arc, row int32
	// lift was added to its reweighted costs, so that it closes no negative cycle. It is
	// the first part of its price.
	lift float64
}

// A closure records the arcs that Reduce took out.
type closure struct {
	arcs   []closedArc // ascending
	closed []bool      // by arc
	open   *Network    // as it was with them
	runner sparse.Runner
}

// closedArcs returns the arcs that a row keeps empty. A row in which some flow has a lower
// bound closes none: it may be infeasible, or have room for flow against an arc. Nor does
// one in which some class has a size of 0.
func (n *Network) closedArcs() (closed []closedArc) {
	if !slices.Contains(n.Rows.Capacity, 0) {
		return nil
	}
	forced, taken := make([]bool, n.Arcs()), make([]bool, n.Arcs())
	for k := range n.Aggregates {
		for _, t := range n.Leader(k).Terms {
			forced[t.Arc] = forced[t.Arc] || t.Lower != 0
		}
	}
	for _, a := range n.Rows.leastLoads() {
		forced[a] = true
	}
	var arcs []int32
	for row, capacity := range n.Rows.Capacity {
		free := func(class int32) bool { return n.Rows.Size(class, int32(row)) == 0 }
		if capacity != 0 || n.Rows.someClass(free) {
			continue
		}
		arcs = n.Rows.AppendArcs(arcs[:0], int32(row))
		if slices.ContainsFunc(arcs, func(a int32) bool { return forced[a] }) {
			continue
		}
		for _, a := range arcs {
			if !taken[a] {
				closed, taken[a] = append(closed, closedArc{arc: a, row: int32(row)}), true
			}
		}
	}
	slices.SortFunc(closed, func(c, d closedArc) int { return int(c.arc - d.arc) })
	return closed
}

// close makes each closed arc a loop that no commodity uses, so that the others keep their
// numbers, and lifts the limits that are left with nothing to hold.
func (n *Network) close(arcs []closedArc, runner sparse.Runner) {
	c := &closure{arcs: arcs, closed: make([]bool, n.Arcs()), open: new(*n), runner: runner}
	n.closure = c
	n.Head, n.Cost, n.Rows.Capacity = slices.Clone(n.Head), slices.Clone(n.Cost), slices.Clone(n.Rows.Capacity)
	for _, closed := range arcs {
		a := closed.arc
		c.closed[a], n.Head[a], n.Cost[a] = true, n.Tail[a], 0
		n.Rows.Capacity[a] = math.Inf(1)
	}
	var members []int32
	for row := n.Arcs(); row < len(n.Rows.Capacity); row++ {
		members = n.Rows.AppendArcs(members[:0], int32(row))
		if !slices.ContainsFunc(members, func(a int32) bool { return !c.closed[a] }) {
			n.Rows.Capacity[row] = math.Inf(1)
		}
	}
	onClosed := func(t model.Term) bool { return c.closed[t.Arc] }
	if slices.ContainsFunc(n.Aggregates, func(members []int32) bool { return slices.ContainsFunc(n.Commodities[members[0]].Terms, onClosed) }) {
		n.Commodities = slices.Clone(n.Commodities)
		model.ReplaceTerms(n.Commodities, func(c *model.Commodity) []model.Term { return slices.DeleteFunc(slices.Clone(c.Terms), onClosed) })
	}
}

// HasClosedArcs reports whether Reduce took out any arcs.
func (n *Network) HasClosedArcs() bool { return n.closure != nil }

func (n *Network) isClosed(arc int32) bool { return n.closure != nil && n.closure.closed[arc] }

// keepOffClosed takes the closed arcs out of an earlier point's aggregate.
func (n *Network) keepOffClosed(b *model.Aggregate) {
	if n.closure == nil {
		return
	}
	open := func(all model.Flow) (kept model.Flow) {
		for i, a := range all.Arcs {
			if !n.isClosed(a) {
				kept.Add(a, all.Amounts[i])
			}
		}
		return kept
	}
	b.Flow, b.BoundDuals = open(b.Flow), open(b.BoundDuals)
	b.Spare = slices.DeleteFunc(slices.Clone(b.Spare), n.isClosed)
}
