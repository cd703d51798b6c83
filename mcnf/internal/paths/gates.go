package paths

import "math"

// A Gate is an arc that is closed, so that its length in the graph is +Inf.
type Gate struct {
	Arc    int32
	Toll   int32   // the place of its toll, which gates may share
	Length float64 // if it were open, without the toll
}

// A Floor is a distance that a node must keep, if it has that much.
type Floor struct {
	Node     int32
	Distance float64
}

// Gates are a graph's gates, and what all their Openers share.
type Gates struct {
	graph      *Graph
	gateOf     []int32   // by arc: its place among the gates, plus one
	onward     adjacency // the arcs out of the nodes that are not centroids, gates included
	components components
}

// NewGates returns some gates. Later lists of them may differ in their lengths.
func NewGates(g *Graph, list []Gate) *Gates {
	gates := &Gates{graph: g, gateOf: make([]int32, len(g.Tail))}
	for i, gate := range list {
		gates.gateOf[gate.Arc] = int32(i + 1)
	}
	var tail, head []int32
	for a, v := range g.Tail {
		if !g.centroid[v] {
			tail, head = append(tail, v), append(head, g.Head[a])
		}
	}
	gates.onward = newAdjacency(g.Nodes(), tail, head)
	gates.components = newComponents(gates.onward)
	return gates
}

// GateBatch is how many queries an Opener aims at once: the bits of a word.
const GateBatch = 64

// An Opener finds the tolls at which gates can open without bringing some nodes nearer.
// It is for one goroutine.
type Opener struct {
	*Gates
	leadsTo []uint64 // by node: a bit for each query of the batch to whose targets it has a path

	bit     uint64 // of the query in hand
	query   openQuery
	tree    Tree
	horizon float64
	marks   []mark
	marked  []int32
	probed  []int32
	heap    heap
}

type mark struct {
	known    bool
	distance float64 // with the gates that have opened
	floor    float64
	detour   float64 // the reduced length of the path from the gate in hand
}

// NewOpener returns an Opener for some gates.
func NewOpener(g *Gates) *Opener {
	return &Opener{Gates: g, leadsTo: make([]uint64, g.graph.Nodes()), marks: make([]mark, g.graph.Nodes())}
}

// Aim starts on a batch of queries, whose targets must include their exits. It finds the
// nodes that lead to each one's targets, since no others need be looked at.
func (o *Opener) Aim(queries int, targets func(query int) []int32) {
	clear(o.leadsTo)
	for i := range queries {
		for _, v := range targets(i) {
			o.leadsTo[v] |= 1 << i
		}
	}
	for k := int32(o.components.count()) - 1; k >= 0; k-- {
		var all uint64
		for _, v := range o.components.members(k) {
			all |= o.leadsTo[v]
			for _, step := range o.onward.list(v) {
				all |= o.leadsTo[step.node]
			}
		}
		for _, v := range o.components.members(k) {
			o.leadsTo[v] = all
		}
	}
}

// Raise opens the gates in turn, and raises the toll of each just so far that no node on the
// way to a target falls below its floor. The query is the ith of the batch, and the tree is its
// own with all gates closed. No node counts as beyond the horizon, up to which the tree must be exact.
func (o *Opener) Raise(tolls []float64, gates []Gate, i int, q Query, tree Tree, horizon float64, floors []Floor) {
	o.query.open(o.graph, q)
	o.bit, o.tree, o.horizon = 1<<i, tree, horizon
	for _, floor := range floors {
		m := o.mark(floor.Node)
		m.floor = max(m.floor, min(floor.Distance, m.distance))
	}
	for k, gate := range gates {
		tail, head := o.graph.Tail[gate.Arc], o.graph.Head[gate.Arc]
		if o.leadsTo[head]&o.bit == 0 {
			continue
		}
		gain := o.distance(head) - (o.distance(tail) + gate.Length + tolls[gate.Toll])
		if gain > 0 && q.mayLeave(o.graph, tail) {
			tolls[gate.Toll] += gain - o.lower(head, gain, gates[:k], tolls)
		}
	}
	for _, v := range o.marked {
		o.marks[v].known = false
	}
	o.marked = o.marked[:0]
	o.query.open(o.graph, Query{})
}

func (o *Opener) distance(v int32) float64 {
	if o.marks[v].known {
		return o.marks[v].distance
	}
	return min(o.tree.Distance(v), o.horizon)
}

func (o *Opener) mark(v int32) *mark {
	if !o.marks[v].known {
		o.marks[v] = mark{known: true, distance: o.distance(v), floor: math.Inf(-1), detour: math.Inf(1)}
		o.marked = append(o.marked, v)
	}
	return &o.marks[v]
}

// lower brings a node nearer, and those behind it, by as much of a gain as the floors
// allow, and returns how much that is. It is Dijkstra's method under the reduced lengths.
func (o *Opener) lower(node int32, gain float64, opened []Gate, tolls []float64) float64 {
	reach := func(v int32, detour float64) {
		m := o.mark(v)
		if detour >= min(gain, m.detour) {
			return
		}
		m.detour, gain = detour, min(gain, detour+max(m.distance-m.floor, 0))
		o.probed = append(o.probed, v)
		o.heap.push(v, detour)
	}
	reach(node, 0)
	for len(o.heap) > 0 {
		v, detour := o.heap.pop()
		if detour >= gain {
			break
		} else if detour > o.marks[v].detour || !o.query.mayLeave(o.graph, v) {
			continue
		}
		for _, step := range o.graph.leaving(v) {
			if o.leadsTo[step.node]&o.bit == 0 {
				continue
			}
			length := o.query.length(step.arc, step.length)
			if i := int(o.gateOf[step.arc]) - 1; i >= 0 && i < len(opened) {
				length = opened[i].Length + tolls[opened[i].Toll]
			}
			reach(step.node, detour+max(o.marks[v].distance+length-o.distance(step.node), 0))
		}
	}
	for _, v := range o.probed {
		m := &o.marks[v]
		m.distance, m.detour = m.distance-max(gain-m.detour, 0), math.Inf(1)
	}
	o.probed, o.heap = o.probed[:0], o.heap[:0]
	return gain
}
