// Package shift moves flow round the cycles of the subgraphs, one cycle at a time, to where
// it is cheapest under prices that rise with the rows' loads. It is coordinate descent, with
// the chords as the coordinates.
package shift

import (
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

var infinity = math.Inf(1)

// empty is the share of an aggregate's total below which a flow is only rounding error.
const empty = 1e-13

// Cycles has the cycle that each chord closes with its tree. The zero value is ready for List.
type Cycles struct {
	network *subgraph.Network
	place   []int32
	runner  sparse.Runner
	lists   []list // by aggregate
	tracers []tracer
}

// A list has one aggregate's cycles, in the order of its chords.
type list struct {
	*subgraph.Aggregate
	cycles  []cycle
	indices []int32
}

// A cycle runs forward over its chord. Its list has four runs of indices for it, which
// end where these fields say: the places of the rows that it loads and of those that it
// relieves, and the merges whose arcs it takes forward and backward.
type cycle struct {
	cost, upper                         float64 // upper is the chord's
	loaded, relieved, forward, backward int32
}

// A tracer is one worker's memory for listing cycles.
type tracer struct {
	editor subgraph.Editor
	flow   []float64
	merge  []int32 // by node: its place among the merges, plus one
	// The two sides of a cycle: up the tree from the chord's tail, and from its head.
	rows, merges [2][]int32
}

// List lists the cycles of some aggregates, which have no bounds of their own. place numbers
// the rows that may have a price, and is negative for the others.
func (c *Cycles) List(n *subgraph.Network, aggregates []subgraph.Aggregate, place []int32, runner sparse.Runner) {
	c.network, c.place, c.runner = n, place, runner
	c.lists, c.tracers = buffer.Resized(c.lists, len(aggregates)), buffer.Resized(c.tracers, runner.Workers())
	runner.Run(len(aggregates), func(worker, k int) {
		c.lists[k].Aggregate = &aggregates[k]
		c.trace(&c.tracers[worker], &c.lists[k])
	})
}

func (c *Cycles) trace(t *tracer, l *list) {
	a := l.Aggregate
	l.cycles, l.indices = l.cycles[:0], l.indices[:0]
	if len(a.Chords) == 0 {
		return
	}
	t.flow, t.merge = a.TreeFlows(t.flow), buffer.Zeroed(t.merge, len(a.Arc))
	for j := range a.Merges {
		m := &a.Merges[j]
		m.X = max(0, t.flow[m.Node])
		t.merge[m.Node] = int32(j + 1)
	}
	end := func(run []int32) int32 {
		l.indices = append(l.indices, run...)
		return int32(len(l.indices))
	}
	for _, chord := range a.Chords {
		cost := c.climb(t, a, chord)
		l.cycles = append(l.cycles, cycle{cost, c.network.Upper(a, chord.Arc), end(t.rows[0]), end(t.rows[1]), end(t.merges[0]), end(t.merges[1])})
	}
}

// climb lists the two sides of a chord's cycle, and returns its cost.
func (c *Cycles) climb(t *tracer, a *subgraph.Aggregate, chord subgraph.Chord) float64 {
	n := c.network
	var cost [2]float64
	cross := func(arc int32, side int) {
		cost[side] += n.Cost(a, arc)
		if arc < n.Arcs && c.place[arc] >= 0 {
			t.rows[side] = append(t.rows[side], c.place[arc])
		}
		for _, row := range n.Rows.GroupsOf(arc) {
			if c.place[row] >= 0 {
				t.rows[side] = append(t.rows[side], c.place[row])
			}
		}
	}
	for side := range 2 {
		t.rows[side], t.merges[side] = t.rows[side][:0], t.merges[side][:0]
	}
	cross(chord.Arc, 0)
	for at := [2]int32{chord.Tail, chord.Head}; at[0] != at[1]; {
		side := 0
		if at[1] > at[0] { // the later node cannot be above the other
			side = 1
		}
		v := at[side]
		cross(a.Arc[v], side)
		if t.merge[v] > 0 {
			t.merges[side] = append(t.merges[side], t.merge[v]-1)
		}
		at[side] = a.Parent[v]
	}
	return cost[0] - cost[1]
}

// Pivot frees the cycles that an empty arc of the tree blocks. The heaviest arc into each
// node becomes the tree's or, at a node with no flow, the one that saves the most.
func (c *Cycles) Pivot(ramps []Ramp) {
	c.runner.Run(len(c.lists), func(worker, k int) {
		t, l := &c.tracers[worker], &c.lists[k]
		if !l.rank(ramps) {
			return
		}
		t.editor.Open(c.network, l.Aggregate)
		t.editor.Tidy(0)
		t.editor.Save()
		c.trace(t, l)
	})
}

// MarkIdle ends a round. It readies the next sweep to pivot, and to drop the chords that have now
// been empty twice running. A chord's Z records that.
func (c *Cycles) MarkIdle(ramps []Ramp) {
	c.runner.Run(len(c.lists), func(_, k int) {
		l := &c.lists[k]
		l.rank(ramps)
		for i := range l.Chords {
			switch chord := &l.Chords[i]; {
			case chord.X > 0:
				chord.Z = 0
			case chord.Z == 0:
				chord.Z = math.SmallestNonzeroFloat64
			default:
				chord.Z = infinity
			}
		}
		for j := range l.Merges {
			l.Merges[j].Z = 0
		}
	})
}

// rank clears the rounding errors from the flows, and gives each empty chord a trace of flow
// in proportion to what it would save. It reports whether some chord then outweighs the tree's arc.
func (l *list) rank(ramps []Ramp) (outweighs bool) {
	const trace = 1e-200
	for j := range l.Merges {
		if m := &l.Merges[j]; m.X < empty*l.Total {
			m.X = 0
		}
	}
	first := int32(0)
	for i, c := range l.cycles {
		chord := &l.Chords[i]
		if chord.X < empty*l.Total {
			length, _ := along(ramps, l.indices[first:c.loaded], l.indices[c.loaded:c.relieved], 0)
			chord.X = trace * max(0, -c.cost-length)
		}
		if c.upper == infinity && c.forward < c.backward && chord.X > tuning.PivotFactor*l.Merges[l.indices[c.forward]].X {
			outweighs = true
		}
		first = c.backward
	}
	return outweighs
}
