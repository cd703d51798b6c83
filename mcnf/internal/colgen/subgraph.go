package colgen

// A subgraph is the arcs that an aggregate may use for now: a tree that hangs from the
// root, which is node 0, and some chords. Parents come before their children.
//
// The flow into a node with one entering arc follows from the flows that leave it, so
// the only variables are the chords and the tree's arcs into merges.
type subgraph struct {
	arc, parent []int32 // by node: the tree's arc into it, and that arc's tail
	chords      []chord // by ascending head
	merges      []merge // by ascending node
}

// A variable is a flow x, with the duals z of x ≥ 0 and w of its upper bound. Until
// the restricted problem first has it, z is 0.
type variable struct{ x, z, w float64 }

type chord struct {
	arc, tail, head int32
	age             int32 // in rounds
	variable
}

// A merge is a node that a chord enters, or whose arc in the tree has an upper bound.
// The variable is that arc's.
type merge struct {
	node int32
	variable
}

// treeFlows returns, in dst, the flows on the tree that balance those on the chords.
func (b *aggregate) treeFlows(dst []float64) []float64 {
	flow := zeroed(dst, len(b.arc))
	for _, s := range b.sinks {
		flow[s.at] += s.amount
	}
	for i := range b.chords {
		c := &b.chords[i]
		flow[c.tail] += c.x
		flow[c.head] -= c.x
	}
	for v := len(flow) - 1; v > 0; v-- {
		flow[b.parent[v]] += flow[v]
	}
	return flow
}

// eachBoundDual visits the duals of the upper bounds on the arcs and the sources.
func (b *aggregate) eachBoundDual(n *network, visit func(arc int32, w float64)) {
	if !b.bounded {
		return
	}
	for _, c := range b.chords {
		if c.w > 0 && n.bypass(b, c.arc) == nil {
			visit(c.arc, c.w)
		}
	}
	for _, m := range b.merges {
		if m.w > 0 {
			visit(b.arc[m.node], m.w)
		}
	}
}

// forgetDuals leaves the flows alone, as in a subgraph that no restricted problem has had.
func (g *subgraph) forgetDuals() {
	for i, c := range g.chords {
		g.chords[i].variable = variable{x: c.x}
	}
	for i, m := range g.merges {
		g.merges[i].variable = variable{x: m.x}
	}
}

func zeroed[E any](s []E, n int) []E {
	if cap(s) < n {
		return make([]E, n, n+n/4)
	}
	clear(s[:n])
	return s[:n]
}
