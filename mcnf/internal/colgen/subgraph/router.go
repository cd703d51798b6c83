package subgraph

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Router moves all the flow of a simple aggregate to the shortest paths within its
// subgraph. That needs the arcs' lengths, and no search of the network.
type Router struct {
	labels []label
	chords []float64 // their lengths
}

// A label belongs to a node of the subgraph being routed.
type label struct {
	length, distance float64 // of its arc in the tree, and from the source
	flow             float64
	chord            int32 // the one that its shortest path ends with, plus one, or 0 for the tree's arc
}

// Route sets the flows of the chords, given the common lengths and one for each of the
// aggregate's terms. The flows of the merges are left to the caller.
func (r *Router) Route(a *Aggregate, common []float64, own ...paths.Own) {
	r.labels, r.chords = buffer.Zeroed(r.labels, len(a.Arc)), buffer.Resized(r.chords, len(a.Chords))
	length := func(arc int32) float64 {
		if len(own) > 0 {
			if i := a.termPlace(arc); i >= 0 {
				return own[i].Length
			}
		}
		return common[arc]
	}
	for v := 2; v < len(r.labels); v++ {
		r.labels[v].length, r.labels[v].distance = length(a.Arc[v]), infinity
	}
	for k := range a.Chords {
		r.chords[k] = length(a.Chords[k].Arc)
	}
	r.findPaths(a)
	r.loadPaths(a)
}

// findPaths is Bellman and Ford's method. Node 1 is the source. One pass is enough unless
// some path takes a chord back to an earlier node.
func (r *Router) findPaths(a *Aggregate) {
	labels := r.labels
	for again := true; again; {
		k := 0
		for v := 2; v < len(labels); v++ {
			l := &labels[v]
			if d := labels[a.Parent[v]].distance + l.length; d < l.distance {
				l.distance, l.chord = d, 0
			}
			for ; k < len(a.Chords) && int(a.Chords[k].Head) <= v; k++ {
				c := &a.Chords[k]
				if d := labels[c.Tail].distance + r.chords[k]; int(c.Head) == v && d < l.distance {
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

func (r *Router) loadPaths(a *Aggregate) {
	labels := r.labels
	for k := range a.Chords {
		a.Chords[k].X = 0
	}
	for _, s := range a.Sinks {
		labels[s.At].flow += s.Amount
	}
	for v := int32(len(labels)) - 1; v > 1; v-- {
		u, flow := v, labels[v].flow
		for u >= v { // back to a node whose turn is yet to come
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
