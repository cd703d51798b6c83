package master

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/master/newton"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// A builder is one worker's memory for writing subgraphs into the master. It cuts each down
// to its core: the root and the merges, with the chords and the paths of the tree between them.
type builder struct {
	*Problem
	nodes []treeNode
	// By active row: the sum of a cycle's entries in a group's row, 0 between cycles.
	groupSum []float64
	touched  []int32
}

type treeNode struct {
	parent, core int32   // core is the node of the batch for the merge at or above it
	link         int32   // the place of its arc's own row among the active ones, or -1
	cost, length float64 // of its arc, without the prices and with them
	demand       float64 // at and below it
	through      float64 // all the flow that enters it
	byChords     float64 // the chords' part of that
	saving       float64 // the most that a new chord into it saves on a unit
}

// A cursor is the next free node, chord and arc of the tree in a newton.Batch.
type cursor struct{ node, chord, merge int }

// write fills in one batch.
func (w *builder) write(problem *Problem, b *batch, p *newton.Program, target *newton.Batch) {
	w.Problem = problem
	w.groupSum = buffer.Resized(w.groupSum, len(problem.Active.Rows))
	at := cursor{merge: target.Chords}
	for k := range b.aggregates {
		a := &b.aggregates[k]
		w.loadTree(a, b)
		if len(a.Merges) > 0 {
			w.writeCore(a, p, target, at)
			at = cursor{at.node + len(a.Merges) + 1, at.chord + len(a.Chords), at.merge + len(a.Merges)}
		}
	}
}

// loadTree describes an aggregate's tree in w.nodes, and charges the batch with the flows
// that the tree would carry alone.
func (w *builder) loadTree(a *subgraph.Aggregate, b *batch) {
	n, place, prices := w.Network, w.Active.Place, w.ArcPrices
	w.nodes = buffer.Zeroed(w.nodes, len(a.Arc))
	nodes := w.nodes
	for _, s := range a.Sinks {
		nodes[s.At].demand += s.Amount
	}
	cost := n.UnreachedCost(a)
	for v := len(nodes) - 1; v > 0; v-- {
		node, arc := &nodes[v], a.Arc[v]
		node.parent, node.link, node.cost = a.Parent[v], -1, n.Cost(a, arc)
		nodes[node.parent].demand += node.demand
		cost += node.demand * node.cost
		if arc >= n.Arcs {
			continue
		}
		node.link, node.length = place[arc], node.cost+prices[arc]
		if node.link >= 0 {
			b.used[node.link] += node.demand
		}
		for _, row := range n.Rows.GroupsOf(arc) {
			if link := place[row]; link >= 0 {
				b.used[link] += node.demand
			}
		}
	}
	b.cost += cost
}

// writeCore writes the core of the tree in w.nodes.
func (w *builder) writeCore(a *subgraph.Aggregate, p *newton.Program, target *newton.Batch, at cursor) {
	n, nodes, next := w.Network, w.nodes, 0
	nodes[0].core = int32(at.node)
	for v := 1; v < len(nodes); v++ {
		nodes[v].core = nodes[nodes[v].parent].core
		if next < len(a.Merges) && int(a.Merges[next].Node) == v {
			next++
			nodes[v].core = int32(at.node + next)
		}
	}
	if slices.ContainsFunc(a.Chords, func(c subgraph.Chord) bool { return c.New() }) {
		w.sumFlows(a, false)
	}
	// Each chord pays the target μ for carrying its aggregate's total, so that flow cannot
	// grow without end round cycles that cost nothing.
	leastCost := w.Target / a.Total
	for k := range a.Chords {
		c := &a.Chords[k]
		cost, length := w.writeCycle(a, c, target)
		upper := n.Upper(a, c.Arc)
		if c.New() {
			w.startChord(a, c, length, upper)
		}
		target.Tail[at.chord+k], target.Head[at.chord+k] = nodes[c.Tail].core, nodes[c.Head].core
		put(p, target.FirstCol+at.chord+k, c.Variable, cost+leastCost, upper)
	}
	w.sumFlows(a, true)
	supply, potential := p.RHS[target.FirstRow:], p.Y[target.FirstRow:]
	potential[at.node] = 0
	for k, m := range a.Merges {
		node := &nodes[m.Node]
		tail, head := nodes[node.parent].core, node.core
		target.Tail[at.merge+k], target.Head[at.merge+k] = tail, head
		supply[tail] += node.demand
		supply[head] -= node.demand
		potential[head] = potential[tail] + m.Z - m.W
		put(p, target.FirstCol+at.merge+k, m.Variable, 0, n.Upper(a, a.Arc[m.Node]))
	}
}

// writeCycle appends the entries of the cycle that a chord closes, and returns the
// cycle's cost without the prices and with them.
func (w *builder) writeCycle(a *subgraph.Aggregate, c *subgraph.Chord, target *newton.Batch) (cost, length float64) {
	n, nodes, groups := w.Network, w.nodes, w.Network.Rows.HasGroups()
	index, value := target.Cycles.Index, target.Cycles.Value
	cost = n.Cost(a, c.Arc)
	length = cost
	if c.Arc < n.Arcs {
		length += w.ArcPrices[c.Arc]
		if link := w.Active.Place[c.Arc]; link >= 0 {
			index, value = append(index, link), append(value, 1)
		}
		w.addGroups(c.Arc, 1)
	}
	for u, v := c.Tail, c.Head; u != v; { // climb from the later of the two until they meet
		at, sign := u, 1.0
		if u > v {
			u = nodes[u].parent
		} else {
			at, sign = v, -1
			v = nodes[v].parent
		}
		node := &nodes[at]
		cost += sign * node.cost
		length += sign * node.length
		if node.link >= 0 {
			index, value = append(index, node.link), append(value, sign)
		}
		if groups {
			w.addGroups(a.Arc[at], sign)
		}
	}
	for _, link := range w.touched {
		if w.groupSum[link] != 0 {
			index, value = append(index, link), append(value, w.groupSum[link])
			w.groupSum[link] = 0
		}
	}
	w.touched = w.touched[:0]
	target.Cycles.Index, target.Cycles.Value = index, value
	target.Cycles.Start = append(target.Cycles.Start, int32(len(index)))
	return cost, length
}

func (w *builder) addGroups(arc int32, sign float64) {
	for _, row := range w.Network.Rows.GroupsOf(arc) {
		if link := w.Active.Place[row]; link >= 0 {
			w.groupSum[link] += sign
			w.touched = append(w.touched, link)
		}
	}
}

// sumFlows finds the flow through each node, from the leaves up. If asked, it first fits
// each merge's variable to what the chords leave it.
func (w *builder) sumFlows(a *subgraph.Aggregate, fit bool) {
	nodes, next := w.nodes, len(a.Merges)-1
	for v := range nodes {
		nodes[v].through, nodes[v].byChords = 0, 0
	}
	for _, s := range a.Sinks {
		nodes[s.At].through += s.Amount
	}
	for _, c := range a.Chords {
		nodes[c.Tail].through += c.X
		nodes[c.Head].byChords += c.X
	}
	for v := len(nodes) - 1; next >= 0; v-- {
		node := &nodes[v]
		flow := node.through
		if m := &a.Merges[next]; int(m.Node) == v {
			if fit {
				w.fitMerge(m, node, w.Network.Upper(a, a.Arc[v]))
			}
			if m.X > 0 {
				flow = m.X
			}
			next--
		}
		nodes[node.parent].through += flow
	}
}

// fitMerge gives a merge's arc the flow that balances its node, if the variable is new or
// that would not take it far from the central path.
func (w *builder) fitMerge(m *subgraph.Merge, node *treeNode, upper float64) {
	x := node.through - node.byChords
	if m.New() {
		least := min(tuning.LeastMerge*node.through, tuning.FirstMus*w.Mu/node.saving)
		m.Variable = centred(max(x, least), upper, upper/10, w.Mu)
	} else if x > m.X/tuning.MergeMove && x < tuning.MergeMove*m.X && upper-x >= (upper-m.X)/tuning.MergeMove {
		m.X = x
	}
}

// startChord gives a new chord about the flow that its reduced cost would have on the
// central path, if that is little enough for its node.
func (w *builder) startChord(a *subgraph.Aggregate, c *subgraph.Chord, reducedCost, upper float64) {
	through := max(w.nodes[c.Head].through, tuning.LeastThrough*a.Total/float64(len(a.Sinks)))
	clearance := tuning.FirstMus * w.Mu / math.Abs(reducedCost)
	if head := &w.nodes[c.Head]; c.X > 0 {
		head.saving = max(head.saving, -reducedCost)
	}
	x := min(tuning.FirstShare*through, upper/2, clearance)
	c.Variable = centred(max(c.X, x), upper, max(leastClearance*upper, min(upper/10, clearance)), w.Mu)
}

// leastClearance is the share of an upper bound by which a new variable stays under it, whatever μ.
const leastClearance = 1e-9

// centred returns a variable near x, with some clearance under its upper bound, whose complementarity is mu.
func centred(x, upper, clearance, mu float64) subgraph.Variable {
	if upper < math.Inf(1) {
		x = min(x, upper-clearance)
	}
	return subgraph.Variable{X: x, Z: mu / x, W: mu / (upper - x)}
}
