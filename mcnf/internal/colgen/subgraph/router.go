package subgraph

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/paths/transport"
)

// A Router moves all the flow of a simple or pooled aggregate to the shortest paths within
// its subgraph. That needs the arcs' lengths, and no search of the network.
type Router struct {
	tree, chords []float64 // the lengths of the arcs
	labels       []label   // by source, and then by node
	starts       []int32   // by source: its node, or 0 if the subgraph lacks its root arc
	transport    transport.Problem
}

// A label belongs to a node of the subgraph being routed, and to one source.
type label struct {
	distance, flow float64
	chord          int32 // the one that its shortest path ends with, plus one, or 0 for the tree's arc
}

// Route sets the flows of the chords, given the common lengths and one for each of the
// aggregate's terms. The flows of the merges are left to the caller.
func (r *Router) Route(a *Aggregate, common []float64, own ...paths.Own) {
	r.measure(a, common, own)
	for k := range a.Chords {
		a.Chords[k].X = 0
	}
	if a.Pooled {
		r.routePool(a, int32(len(common)))
		return
	}
	const source = 1
	r.labels = buffer.Resized(r.labels, len(a.Arc))
	r.findPaths(a, r.labels, source)
	for _, s := range a.Sinks {
		r.labels[s.At].flow += s.Amount
	}
	loadPaths(a, r.labels, source)
}

// measure finds the arcs' lengths, and the sources' nodes. No path takes a root arc.
func (r *Router) measure(a *Aggregate, common []float64, own []paths.Own) {
	r.tree, r.chords = buffer.Resized(r.tree, len(a.Arc)), buffer.Resized(r.chords, len(a.Chords))
	r.starts = buffer.Zeroed(r.starts, a.Sources)
	length := func(arc, head int32) float64 {
		if root := int(arc) - len(common); root >= 0 {
			if root < a.Sources {
				r.starts[root] = head
			}
			return infinity
		}
		if len(own) > 0 {
			if i := a.termPlace(arc); i >= 0 {
				return own[i].Length
			}
		}
		return common[arc]
	}
	for v := 1; v < len(a.Arc); v++ {
		r.tree[v] = length(a.Arc[v], int32(v))
	}
	for k := range a.Chords {
		r.chords[k] = length(a.Chords[k].Arc, a.Chords[k].Head)
	}
}

// FindPotentials sets those of a pooled aggregate's sources, and leaves its flows as they are.
// It reports whether the subgraph has a flow that keeps to the supplies.
func (r *Router) FindPotentials(a *Aggregate, common []float64, own []paths.Own) (balanced bool) {
	r.measure(a, common, own)
	return r.solveTransport(a)
}

// solveTransport solves the transportation problem on the distances within the subgraph.
func (r *Router) solveTransport(a *Aggregate) (balanced bool) {
	t, nodes := &r.transport, len(a.Arc)
	r.labels = buffer.Resized(r.labels, a.Sources*nodes)
	a.PoseTransport(t)
	for i, start := range r.starts {
		labels, costs := r.labels[i*nodes:][:nodes], t.Costs(i)
		r.findPaths(a, labels, start)
		for j, s := range a.Sinks {
			costs[j] = labels[s.At].distance
		}
	}
	balanced = t.Solve()
	a.KeepPotentials(t)
	return balanced
}

func (r *Router) routePool(a *Aggregate, firstRootArc int32) {
	t, nodes := &r.transport, len(a.Arc)
	r.solveTransport(a)
	for i, start := range r.starts {
		labels := r.labels[i*nodes:][:nodes]
		for j, flow := range t.Flows(i) {
			labels[a.Sinks[j].At].flow += flow
		}
		loadPaths(a, labels, start)
	}
	for k := range a.Chords {
		c := &a.Chords[k]
		if i := int(c.Arc - firstRootArc); i >= 0 && i < a.Sources {
			c.X = r.labels[i*nodes+int(c.Head)].flow
		}
	}
}

// findPaths is Bellman and Ford's method. One pass is enough unless some path takes a chord
// back to an earlier node.
func (r *Router) findPaths(a *Aggregate, labels []label, start int32) {
	for v := range labels {
		labels[v] = label{distance: infinity}
	}
	if start == 0 {
		return
	}
	labels[start].distance = 0
	for again := true; again; {
		k := 0
		for v := 1; v < len(labels); v++ {
			l := &labels[v]
			if d := labels[a.Parent[v]].distance + r.tree[v]; d < l.distance {
				l.distance, l.chord = d, 0
			}
			for ; k < len(a.Chords) && int(a.Chords[k].Head) == v; k++ {
				if d := labels[a.Chords[k].Tail].distance + r.chords[k]; d < l.distance {
					l.distance, l.chord = d, int32(k+1)
				}
			}
		}
		again = false
		for k := range a.Chords {
			c := &a.Chords[k]
			again = again || c.Tail > c.Head && labels[c.Tail].distance+r.chords[k] < labels[c.Head].distance
		}
	}
}

// loadPaths carries the labels' flows back to the start, and adds them to the chords on the way.
func loadPaths(a *Aggregate, labels []label, start int32) {
	for v := int32(len(labels)) - 1; v > 0; v-- {
		u, flow := v, labels[v].flow
		if flow == 0 || v == start {
			continue
		}
		for u >= v && u != start { // back to a node whose turn is yet to come
			if k := labels[u].chord; k > 0 {
				c := &a.Chords[k-1]
				c.X += flow
				u = c.Tail
			} else {
				u = a.Parent[u]
			}
		}
		labels[u].flow += flow
	}
}
