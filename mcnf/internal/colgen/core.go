package colgen

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/master"
)

// A builder is one worker's memory for writing subgraphs into the restricted problem.
type builder struct {
	*solver
	mu, floor float64
	nodes     []treeNode
	// The sum of the entries in each group's row, 0 between cycles, and those touched.
	groupSum []float64
	touched  []int32
}

type treeNode struct {
	parent, core, link int32   // core is the merge at or above it; link is its arc's active row, or -1
	cost, length       float64 // of its arc
	demand             float64 // at and below it
	through, chords    float64 // all the flow that enters it, and the chords' part
}

// hang describes an aggregate's tree, and charges the batch with its flows.
func (w *builder) hang(b *aggregate, at *batch) {
	n, place := w.net, w.rows.place
	w.nodes = zeroed(w.nodes, len(b.arc))
	nodes := w.nodes
	for _, s := range b.sinks {
		nodes[s.at].demand += s.amount
	}
	cost := b.lostCost(n)
	for v := len(nodes) - 1; v > 0; v-- {
		node, arc := &nodes[v], b.arc[v]
		node.parent, node.link, node.cost = b.parent[v], -1, n.costOf(b, arc)
		nodes[node.parent].demand += node.demand
		if cost += node.demand * node.cost; arc >= n.arcs {
			continue
		}
		if node.link, node.length = place[arc], node.cost+w.lengths.toll[arc]; node.link >= 0 {
			at.used[node.link] += node.demand
		}
		for _, g := range n.groups(arc) {
			if link := place[n.arcs+g]; link >= 0 {
				at.used[link] += node.demand
			}
		}
	}
	at.cost += cost
}

// A cursor is the next free node, chord and arc of the tree in a master.Batch.
type cursor struct{ node, chord, merge int }

// writeCore writes the core of the aggregate that was hung last.
func (w *builder) writeCore(b *aggregate, target *master.Batch, at cursor) cursor {
	if len(b.merges) == 0 {
		return at
	}
	p, nodes, next := w.program, w.nodes, 0
	nodes[0].core = int32(at.node)
	for v := 1; v < len(nodes); v++ {
		if nodes[v].core = nodes[nodes[v].parent].core; next < len(b.merges) && int(b.merges[next].node) == v {
			next++
			nodes[v].core = int32(at.node + next)
		}
	}
	if slices.ContainsFunc(b.chords, func(c chord) bool { return c.z == 0 }) { // only new ones need it
		w.spread(b)
	}
	for k := range b.chords {
		c := &b.chords[k]
		cost, length := w.writeCycle(b, c, target)
		upper := w.net.upperOf(b, c.arc)
		if c.z == 0 {
			w.admitChord(b, c, length, upper)
		}
		target.Tail[at.chord+k], target.Head[at.chord+k] = nodes[c.tail].core, nodes[c.head].core
		w.put(target.FirstCol+at.chord+k, c.variable, cost+w.floor/b.total, upper)
	}
	w.rebalance(b)
	supply, potential := p.RHS[target.FirstRow:], p.Y[target.FirstRow:]
	potential[at.node] = 0
	for k, m := range b.merges {
		tail, head := nodes[nodes[m.node].parent].core, nodes[m.node].core
		target.Tail[at.merge+k], target.Head[at.merge+k] = tail, head
		supply[tail], supply[head] = supply[tail]+nodes[m.node].demand, supply[head]-nodes[m.node].demand
		potential[head] = potential[tail] + m.z - m.w
		w.put(target.FirstCol+at.merge+k, m.variable, 0, w.net.upperOf(b, b.arc[m.node]))
	}
	return cursor{at.node + len(b.merges) + 1, at.chord + len(b.chords), at.merge + len(b.merges)}
}

// writeCycle appends the entries of the cycle that a chord closes, and returns the
// cycle's cost without the prices and with them.
func (w *builder) writeCycle(b *aggregate, c *chord, target *master.Batch) (cost, length float64) {
	n, nodes, index, value := w.net, w.nodes, target.Cycles.Index, target.Cycles.Value
	cost = n.costOf(b, c.arc)
	if length = cost; c.arc < n.arcs {
		if length += w.lengths.toll[c.arc]; w.rows.place[c.arc] >= 0 {
			index, value = append(index, w.rows.place[c.arc]), append(value, 1)
		}
		w.addGroups(c.arc, 1)
	}
	for u, v := c.tail, c.head; u != v; {
		at, sign := u, 1.0
		if u > v {
			u = nodes[u].parent
		} else {
			at, sign, v = v, -1, nodes[v].parent
		}
		node := &nodes[at]
		if cost, length = cost+sign*node.cost, length+sign*node.length; node.link >= 0 {
			index, value = append(index, node.link), append(value, sign)
		}
		if n.groupStart != nil {
			w.addGroups(b.arc[at], sign)
		}
	}
	for _, g := range w.touched {
		if w.groupSum[g] != 0 {
			index, value, w.groupSum[g] = append(index, w.rows.place[n.arcs+g]), append(value, w.groupSum[g]), 0
		}
	}
	w.touched = w.touched[:0]
	target.Cycles.Index, target.Cycles.Value, target.Cycles.Start = index, value, append(target.Cycles.Start, int32(len(index)))
	return cost, length
}

func (w *builder) addGroups(arc int32, sign float64) {
	for _, g := range w.net.groups(arc) {
		if w.rows.place[w.net.arcs+g] < 0 {
			continue
		} else if w.groupSum == nil {
			w.groupSum = make([]float64, len(w.net.Groups))
		}
		w.groupSum[g], w.touched = w.groupSum[g]+sign, append(w.touched, g)
	}
}

// spread finds the flow through each node, as the variables stand.
func (w *builder) spread(b *aggregate) {
	w.eachMergeUpwards(b, func(*merge, *treeNode) {})
}

func (w *builder) eachMergeUpwards(b *aggregate, visit func(*merge, *treeNode)) {
	nodes, next := w.nodes, len(b.merges)-1
	for v := range nodes {
		nodes[v].through, nodes[v].chords = 0, 0
	}
	for _, s := range b.sinks {
		nodes[s.at].through += s.amount
	}
	for _, c := range b.chords {
		nodes[c.tail].through += c.x
		nodes[c.head].chords += c.x
	}
	for v := len(nodes) - 1; next >= 0; v-- {
		node := &nodes[v]
		flow := node.through
		if m := &b.merges[next]; int(m.node) == v {
			if visit(m, node); m.x > 0 {
				flow = m.x
			}
			next--
		}
		nodes[node.parent].through += flow
	}
}

// admitChord gives a new chord about the flow that its reduced cost would on the central path,
// if that is little enough for its node.
func (w *builder) admitChord(b *aggregate, c *chord, reducedCost, upper float64) {
	const firstShare, leastThrough = 0.3, 1e-3
	through := max(w.nodes[c.head].through, leastThrough*b.total/float64(len(b.sinks)))
	c.x = max(c.x, min(firstShare*through, upper/2, 2*w.mu/math.Abs(reducedCost)))
	c.variable = centred(c.x, upper, w.mu)
}

// centred returns a variable near x whose products are mu.
func centred(x, upper, mu float64) variable {
	x = min(x, 0.9*upper)
	return variable{x, mu / x, mu / (upper - x)}
}

// rebalance gives each merge's arc the flow that the chords leave it, if it is new or
// that is near what it has.
func (w *builder) rebalance(b *aggregate) {
	w.eachMergeUpwards(b, func(m *merge, node *treeNode) {
		x, upper := node.through-node.chords, w.net.upperOf(b, b.arc[m.node])
		switch {
		case m.z == 0:
			m.variable = centred(max(x, node.through/10), upper, w.mu)
		case x > m.x/2 && x < 2*m.x && upper-x >= (upper-m.x)/2:
			m.x = x
		}
	})
}
