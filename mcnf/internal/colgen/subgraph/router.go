package subgraph

import "github.com/braid/braid/internal/buffer"

// A Router moves all the flow of a simple aggregate to the shortest paths within its
// subgraph. That needs the arcs' lengths, and no search of the network.
type Router struct{ labels []label }

// A label belongs to a node of the subgraph being routed.
type label struct {
	length, distance float64 // of its arc in the tree, and from the source
	flow             float64
	chord            int32 // the one that its shortest path ends with, plus one, or 0 for the tree's arc
}

// Route sets the flows of the chords. Those of the merges are left to the caller.
func (r *Router) Route(a *Aggregate, length []float64) {
	r.labels = buffer.Zeroed(r.labels, len(a.Arc))
	r.findPaths(a, length)
	r.loadPaths(a)
}

// findPaths is Bellman and Ford's method. Node 1 is the source. One pass is enough unless
// some path takes a chord back to an earlier node.
func (r *Router) findPaths(a *Aggregate, length []float64) {
	labels := r.labels
	for v := 2; v < len(labels); v++ {
		labels[v].length, labels[v].distance = length[a.Arc[v]], infinity
	}
	for again := true; again; {
		k := 0
		for v := 2; v < len(labels); v++ {
			l := &labels[v]
			if d := labels[a.Parent[v]].distance + l.length; d < l.distance {
				l.distance, l.chord = d, 0
			}
			for ; k < len(a.Chords) && int(a.Chords[k].Head) <= v; k++ {
				c := &a.Chords[k]
				if d := labels[c.Tail].distance + length[c.Arc]; int(c.Head) == v && d < l.distance {
					l.distance, l.chord = d, int32(k+1)
				}
			}
		}
		again = false
		for k := range a.Chords {
			c := &a.Chords[k]
			again = again || c.Tail > c.Head && labels[c.Tail].distance+length[c.Arc] < labels[c.Head].distance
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
