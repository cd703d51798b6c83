package subgraph

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
)

// An Exporter is one worker's memory for writing subgraphs into a point.
type Exporter struct {
	sums    model.Accumulator
	flow    []float64 // on the tree
	hasFlow []bool    // by arc of the network; all false between uses
}

// WriteDuals writes the duals of an aggregate's own bounds, times scale. node gives the
// network's number for each of the graph's, and farthest is the distance of the last sink.
func (x *Exporter) WriteDuals(out *model.Aggregate, n *Network, a *Aggregate, node []int32, farthest, scale float64) {
	if !a.Bounded && len(a.Terms) == 0 {
		return
	}
	x.sums.Fit(int(n.Arcs))
	for _, r := range a.RootArcs[:a.Sources] {
		out.Anchors = append(out.Anchors, model.Anchor{Node: node[r.Node]})
	}
	n.EachBoundDual(a, func(arc int32, w float64) {
		if arc < n.Arcs {
			x.sums.Add(arc, scale*w)
		} else {
			out.Anchors[arc-n.Arcs].Potential = -scale * w
		}
	})
	for _, t := range a.Terms {
		if t.Upper == 0 && t.Lower != 0 { // the flow is fixed, so no path may gain by it
			x.sums.Add(t.Arc, scale*farthest)
		}
	}
	out.BoundDuals = x.sums.Take()
}

// WriteFlow writes an aggregate's flow over that in out, and what it leaves unserved.
func (x *Exporter) WriteFlow(out *model.Aggregate, n *Network, a *Aggregate) {
	x.sums.Fit(int(n.Arcs))
	chords := x.feasibleChords(a)
	for v := 1; v < len(a.Arc); v++ {
		if a.Arc[v] < n.Arcs {
			x.sums.Add(a.Arc[v], max(0, x.flow[v]))
		}
	}
	unserved := func(r *RootArc, amount float64) {
		if !r.Artificial && amount > 0 {
			out.Unserved = append(out.Unserved, model.Shortfall{Commodity: r.commodity, Supply: r.supply, Amount: min(amount, r.Upper)})
		}
	}
	for _, c := range chords {
		if c.Arc < n.Arcs {
			x.sums.Add(c.Arc, c.X)
		} else if r := n.Bypass(a, c.Arc); r != nil {
			unserved(r, c.X)
		}
	}
	for _, r := range a.Bypasses() {
		if a.Sinks[r.Sink].At == 0 {
			unserved(&r, r.Upper)
		}
	}
	slices.SortFunc(out.Unserved, model.Shortfall.Compare)
	for _, t := range a.Terms {
		if t.Lower != 0 {
			x.sums.Add(t.Arc, t.Lower)
		}
	}
	out.Flow = x.sums.TakeInto(out.Flow)
}

// feasibleChords returns the chords, and leaves the tree's flows in x.flow. Short of the
// optimum the chords may bring a node more than it needs, and they are then cut back.
func (x *Exporter) feasibleChords(a *Aggregate) []Chord {
	const rounding, tries = 1e-13, 60
	draft := *a
	for try := range tries {
		x.flow = draft.TreeFlows(x.flow)
		if !slices.ContainsFunc(draft.Merges, func(m Merge) bool { return x.flow[m.Node] < -rounding*a.Total }) {
			break
		}
		if try == 0 {
			draft.Chords = slices.Clone(a.Chords)
		}
		entering := make([]float64, len(x.flow))
		for _, c := range draft.Chords {
			entering[c.Head] += c.X
		}
		for i, c := range draft.Chords {
			if short := x.flow[c.Head]; short < 0 && c.X > 0 {
				draft.Chords[i].X *= max(0, 1+short/entering[c.Head])
			}
		}
	}
	return draft.Chords
}

// WriteSpares lists the arcs of a subgraph that have no flow in out, for a later solve to start from.
func (x *Exporter) WriteSpares(out *model.Aggregate, n *Network, a *Aggregate) {
	if len(a.Chords) == 0 {
		return
	}
	x.hasFlow = buffer.Resized(x.hasFlow, int(n.Arcs))
	for _, arc := range out.Flow.Arcs {
		x.hasFlow[arc] = true
	}
	out.Spare = nil
	note := func(arc int32) {
		if arc < n.Arcs && !x.hasFlow[arc] {
			out.Spare = append(out.Spare, arc)
		}
	}
	for _, arc := range a.Arc[1:] {
		note(arc)
	}
	for _, c := range a.Chords {
		note(c.Arc)
	}
	for _, arc := range out.Flow.Arcs {
		x.hasFlow[arc] = false
	}
	slices.Sort(out.Spare)
}

// CancelCycles takes the flow that goes round directed cycles out of a subgraph. Interior
// points have some wherever two routes cross in opposite ways; it only costs and loads.
func (x *Exporter) CancelCycles(a *Aggregate) {
	if len(a.Chords) == 0 {
		return
	}
	a.Chords = x.feasibleChords(a)
	// Arc v is the tree's into node v, and the chords follow. The root's is a loop with no flow.
	nodes := len(a.Arc)
	tail, head, flow := slices.Clone(a.Parent), scratch.Identity(nil, nodes), x.flow
	flow[0] = 0
	for _, c := range a.Chords {
		tail, head, flow = append(tail, c.Tail), append(head, c.Head), append(flow, c.X)
	}
	tracer := decompose.Tracer{Cycle: func(arcs []int32, amount float64) {
		for _, arc := range arcs {
			if k := int(arc) - nodes; k >= 0 {
				a.Chords[k].X = max(0, a.Chords[k].X-amount)
			}
		}
	}}
	tracer.Reset(tail, head, flow, make([]float64, nodes))
	tracer.Cycles()
}
