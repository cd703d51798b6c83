package subgraph

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
)

// An Editor changes one subgraph at a time: Open, add arcs, then Save. The zero value is ready to use.
type Editor struct {
	// Added counts the arcs added since Open.
	Added int

	net       *Network
	aggregate *Aggregate
	local     []int32 // by node of the network: its place in nodes, or 0
	nodes     []draftNode
	chords    []draftChord
	kept      []int32 // the places of the nodes saved so far, in their new order
	changed   bool
}

type draftNode struct {
	node, arc, parent int32   // arc is -1 until the node has one
	chords            int32   // the first chord into it, plus one
	renamed           int32   // its number in the saved subgraph, or 0
	wasMerge          bool    // when the subgraph was opened
	walked            bool    // a shortest path has been followed from it
	through           float64 // all the flow that enters it
	Variable
}

type draftChord struct {
	Chord
	next            int32 // the next chord into the same node, plus one
	walked, dropped bool
}

// Open starts on an aggregate's subgraph.
func (e *Editor) Open(n *Network, a *Aggregate) {
	for v := range e.nodes {
		e.local[e.nodes[v].node] = 0
	}
	e.local = buffer.Resized(e.local, n.Graph.Nodes())
	e.net, e.aggregate = n, a
	e.changed, e.Added = false, 0
	e.chords = e.chords[:0]
	e.nodes = buffer.Zeroed(e.nodes, len(a.Arc))
	nodes := e.nodes
	nodes[0] = draftNode{arc: -1, walked: true}
	for v := 1; v < len(nodes); v++ {
		p := &nodes[v]
		p.node, p.arc, p.parent = n.Head(a, a.Arc[v]), a.Arc[v], a.Parent[v]
		e.local[p.node] = int32(v)
	}
	for _, s := range a.Sinks {
		nodes[s.At].through += s.Amount
	}
	for _, c := range a.Chords {
		e.link(c)
		nodes[c.Tail].through += c.X
	}
	for _, m := range a.Merges {
		nodes[m.Node].wasMerge = true
		nodes[m.Node].Variable = m.Variable
	}
	for v := len(nodes) - 1; v > 0; v-- {
		p := &nodes[v]
		if !p.wasMerge {
			p.X = p.through
		}
		nodes[p.parent].through += p.X
	}
}

func (e *Editor) link(c Chord) {
	head := &e.nodes[c.Head]
	e.chords = append(e.chords, draftChord{Chord: c, next: head.chords})
	head.chords = int32(len(e.chords))
}

// placeOf returns a node's place, which it makes if need be.
func (e *Editor) placeOf(node int32) int32 {
	if e.local[node] == 0 {
		e.local[node] = int32(len(e.nodes))
		e.nodes = append(e.nodes, draftNode{node: node, arc: -1})
	}
	return e.local[node]
}

// Add puts an arc into the subgraph, unless it is there.
func (e *Editor) Add(arc int32) { e.add(arc, e.placeOf(e.net.Head(e.aggregate, arc))) }

// AddFlow is Add, with some flow on the arc.
func (e *Editor) AddFlow(arc int32, x float64) {
	head, chords := e.placeOf(e.net.Head(e.aggregate, arc)), len(e.chords)
	x = max(0, min(x, e.aggregate.Total, e.net.Upper(e.aggregate, arc)))
	e.add(arc, head)
	if len(e.chords) > chords {
		e.chords[chords].X = x
	} else if e.nodes[head].arc == arc {
		e.nodes[head].X = x
	}
}

// add is Add given the place of the arc's head. It returns that of the tail.
func (e *Editor) add(arc, head int32) (tail int32) {
	if arc < e.net.Arcs {
		tail = e.placeOf(e.net.Graph.Tail[arc])
	}
	p := &e.nodes[head]
	if p.arc == arc {
		return tail
	}
	for k := p.chords; k > 0; k = e.chords[k-1].next {
		if c := &e.chords[k-1]; c.Arc == arc {
			c.walked = true
			return tail
		}
	}
	e.Added++
	e.changed = true
	if p.arc < 0 {
		p.arc, p.parent = arc, tail
	} else {
		e.link(Chord{Arc: arc, Tail: tail, Head: head})
	}
	return tail
}

// Follow walks back along a shortest path from a sink, and adds its arcs. Where the subgraph
// has another way in, the gain of the new arc is the flow there times the detour that it
// saves, and the arc is added only if that is over leastGain. Follow counts those gains,
// and returns false if the tree does not show the way.
func (e *Editor) Follow(tree *paths.Tree, s *Sink, leastGain float64, gains *Gains) bool {
	tie := tuning.Tie * e.net.Unit
	for v, carried := e.placeOf(s.Node), s.Amount; !e.nodes[v].walked; {
		p := &e.nodes[v]
		p.walked = true
		carried = max(carried, p.through)
		if tail, detour := e.bestWayIn(tree, p); detour < infinity {
			if detour > tie {
				gains.add(carried * detour)
			}
			if carried*detour <= leastGain || detour <= tie/100 {
				v = tail
				continue
			}
		}
		arc := tree.Entering(p.node)
		switch arc {
		case paths.Unclear:
			return false
		case paths.AtSeed:
			arc = e.net.Arcs + int32(slices.IndexFunc(e.aggregate.RootArcs, func(r RootArc) bool { return r.Node == p.node }))
		}
		v = e.add(arc, v)
	}
	return true
}

// Rewind readies Follow for the paths of another tree.
func (e *Editor) Rewind() {
	for v := 1; v < len(e.nodes); v++ {
		e.nodes[v].walked = false
	}
}

// bestWayIn returns the tail of the subgraph's best arc into p, and how much longer the
// way over it is than the shortest.
func (e *Editor) bestWayIn(tree *paths.Tree, p *draftNode) (tail int32, detour float64) {
	if p.arc < 0 {
		return 0, infinity
	}
	own := tree.Distance(p.node)
	over := func(arc, tail int32) float64 {
		if arc < e.net.Arcs {
			if d := tree.Distance(e.nodes[tail].node); d < own { // so that no walk goes round a cycle
				return d + tree.Length(arc) - own
			}
		}
		return infinity
	}
	tail, detour = p.parent, over(p.arc, p.parent)
	for k := p.chords; k > 0; k = e.chords[k-1].next {
		c := &e.chords[k-1]
		if d := over(c.Arc, c.Tail); d < detour {
			tail, detour = c.Tail, d
			c.walked = true
		}
	}
	return tail, detour
}

// Tidy makes the heaviest arc into each node the tree's. It drops the chords that are dear,
// that have less than a share of their node's flow, and that no shortest path has just taken.
func (e *Editor) Tidy(dropShare float64) {
	for k := range e.chords {
		c := &e.chords[k]
		p, bypass := &e.nodes[c.Head], e.net.Bypass(e.aggregate, c.Arc)
		if bypass == nil && c.X > tuning.SwapFactor*p.X && !e.descends(c.Tail, c.Head) {
			c.Arc, p.arc = p.arc, c.Arc
			c.Tail, p.parent = p.parent, c.Tail
			c.Variable, p.Variable = p.Variable, c.Variable
			e.changed = true
		}
		idle := c.Z > tuning.NearTie*e.net.Unit && c.X < dropShare*min(p.through, e.net.Upper(e.aggregate, c.Arc))
		c.dropped = idle && !c.walked && (bypass == nil || !bypass.Artificial)
		e.changed = e.changed || c.dropped
	}
}

func (e *Editor) descends(v, ancestor int32) bool {
	for v != 0 && v != ancestor {
		v = e.nodes[v].parent
	}
	return v == ancestor
}

// Prune drops an aggregate's empty chords, but for those from the root.
func (e *Editor) Prune(n *Network, a *Aggregate) {
	const rounding = 1e-9 // of the aggregate's total
	if len(a.Chords) == 0 {
		return
	}
	e.Open(n, a)
	e.Tidy(0)
	for k := range e.chords {
		c := &e.chords[k]
		c.dropped = c.X <= rounding*a.Total && c.Arc < n.Arcs
	}
	e.changed = true
	e.Save()
}

// Save writes the subgraph back, without the arcs that lead to no sink.
func (e *Editor) Save() {
	a := e.aggregate
	if !e.changed {
		return
	}
	a.Empty()
	e.kept = e.kept[:0]
	for i := range a.Sinks {
		a.Sinks[i].At = e.keep(e.local[a.Sinks[i].Node])
	}
	for v := 0; v < len(e.kept); v++ {
		p := &e.nodes[e.kept[v]]
		merges := a.Bounded && e.net.Upper(a, p.arc) < infinity
		for k := p.chords; k > 0; k = e.chords[k-1].next {
			if c := e.chords[k-1]; !c.dropped {
				c.Tail, c.Head = e.keep(c.Tail), p.renamed
				a.Chords = append(a.Chords, c.Chord)
				merges = true
			}
		}
		if merges && p.wasMerge {
			a.Merges = append(a.Merges, Merge{p.renamed, p.Variable})
		} else if merges {
			a.Merges = append(a.Merges, Merge{p.renamed, Variable{X: p.X}})
		}
	}
}

// keep appends a node to the saved subgraph, after its ancestors, and returns its number there.
func (e *Editor) keep(v int32) int32 {
	a, first := e.aggregate, len(e.kept)
	for u := v; u != 0 && e.nodes[u].renamed == 0; u = e.nodes[u].parent {
		e.kept = append(e.kept, u)
	}
	path, arc, parent := e.kept[first:], a.Arc, a.Parent
	slices.Reverse(path)
	for _, u := range path {
		p := &e.nodes[u]
		p.renamed = int32(len(arc))
		arc = append(arc, p.arc)
		parent = append(parent, e.nodes[p.parent].renamed)
	}
	a.Arc, a.Parent = arc, parent
	return e.nodes[v].renamed
}
