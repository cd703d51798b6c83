package colgen

// A router moves all the flow of a simple aggregate to the shortest paths within its
// subgraph. That needs the arcs' lengths, and no search of the network.
type router struct {
	stops  []stop
	before []float64 // the flows on the tree
}

// A stop is a node of the subgraph being routed.
type stop struct {
	length, distance float64 // of its arc in the tree, and from the source
	flow             float64
	chord            int32 // the one that its shortest path ends with, plus one, or 0 for the tree's arc
}

// simple reports whether an aggregate's flow is the same as a tree of shortest paths.
func (b *aggregate) simple() bool { return b.plain() && len(b.gates) == 1 && !b.bounded }

// measure finds the shortest paths. Node 1 is the source. One pass is enough unless some
// path takes a chord back to an earlier node.
func (r *router) measure(b *aggregate, length []float64) {
	r.stops = zeroed(r.stops, len(b.arc))
	stops := r.stops
	for v := 2; v < len(stops); v++ {
		stops[v].length, stops[v].distance = length[b.arc[v]], infinity
	}
	for again := true; again; {
		k := 0
		for v := 2; v < len(stops); v++ {
			s := &stops[v]
			if d := stops[b.parent[v]].distance + s.length; d < s.distance {
				s.distance, s.chord = d, 0
			}
			for ; k < len(b.chords) && int(b.chords[k].head) <= v; k++ {
				c := &b.chords[k]
				if d := stops[c.tail].distance + length[c.arc]; int(c.head) == v && d < s.distance {
					s.distance, s.chord = d, int32(k+1)
				}
			}
		}
		again = false
		for k := range b.chords {
			c := &b.chords[k]
			again = again || c.tail > c.head && stops[c.tail].distance+length[c.arc] < stops[c.head].distance
		}
	}
}

// send sets the chords' flows to those of the paths that were measured last.
func (r *router) send(b *aggregate) {
	stops := r.stops
	for k := range b.chords {
		b.chords[k].x = 0
	}
	for _, s := range b.sinks {
		stops[s.at].flow += s.amount
	}
	for v := int32(len(stops)) - 1; v > 1; v-- {
		u, flow := v, stops[v].flow
		for u >= v { // back to a node whose turn is yet to come
			if k := stops[u].chord; k > 0 {
				c := &b.chords[k-1]
				c.x, u = c.x+flow, c.tail
			} else {
				u = b.parent[u]
			}
		}
		stops[u].flow += flow
	}
}

// shift routes an aggregate, and adds the changes in its flows to the worker's usage.
func (s *solver) shift(w *sweeper, b *aggregate) {
	if len(b.chords) == 0 {
		return
	}
	r, scale := &w.router, s.rows.scale
	carryChords := func(sign int64) {
		for k := range b.chords {
			w.usage[b.chords[k].arc].load += sign * int64(b.chords[k].x*scale)
		}
	}
	r.before = b.treeFlows(r.before)
	carryChords(-1)
	r.measure(b, s.net.graph.Length)
	r.send(b)
	carryChords(1)
	w.flow = b.treeFlows(w.flow)
	for v := 2; v < len(w.flow); v++ {
		if w.flow[v] != r.before[v] {
			w.usage[b.arc[v]].load += int64(w.flow[v]*scale) - int64(r.before[v]*scale)
		}
	}
	for i := range b.merges {
		b.merges[i].x = w.flow[b.merges[i].node]
	}
}

// prune drops the chords that routing has left empty.
func (e *editor) prune(b *aggregate) {
	if len(b.chords) == 0 {
		return
	}
	const rounding = 1e-9 // of the aggregate's total
	e.open(b)
	e.tidy(0)
	for k := range e.chords {
		e.chords[k].kept = e.chords[k].x > rounding*b.total
	}
	e.changed = true
	e.save()
}
