package colgen

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/paths"
)

// noDetour is the share of the typical cost below which a detour is only perturbations.
const noDetour = 1e3 * perturbation

// A chord whose reduced cost is under nearTie of the typical cost stays even if it is
// empty: it is what keeps the prices from drifting where the other arcs leave them free.
const nearTie = 0.1

// An editor changes one subgraph at a time.
type editor struct {
	net       *network
	aggregate *aggregate
	local     []int32 // by node of the network: its place, or 0
	places    []place
	chords    []draftChord
	stack     []int32
	changed   bool
	added     int   // arcs
	gains     gains // of all the aggregates in a sweep
}

// A place is a node of the subgraph being edited.
type place struct {
	node, arc, parent int32   // arc is -1 until the node has one
	chords            int32   // the first chord into it, plus one
	renamed           int32   // its number in the new subgraph, or 0
	merge             int32   // whether it is one, in the old subgraph and then in the new
	walked            bool    // a shortest path has been followed from it
	through           float64 // all the flow that enters it
	variable
}

type draftChord struct {
	chord
	next         int32 // the next chord into the same node, plus one
	walked, kept bool
}

func newEditor(n *network) *editor { return &editor{net: n, local: make([]int32, n.Nodes)} }

// open starts on an aggregate's subgraph.
func (e *editor) open(b *aggregate) {
	for v := range e.places {
		e.local[e.places[v].node] = 0
	}
	e.aggregate, e.changed, e.chords, e.added = b, false, e.chords[:0], 0
	e.places = zeroed(e.places, len(b.arc))
	places := e.places
	places[0] = place{arc: -1, walked: true}
	for v := 1; v < len(places); v++ {
		p := &places[v]
		p.node, p.arc, p.parent = e.net.head(b, b.arc[v]), b.arc[v], b.parent[v]
		e.local[p.node] = int32(v)
	}
	for _, s := range b.sinks {
		places[s.at].through += s.amount
	}
	for _, c := range b.chords {
		e.link(c)
		places[c.tail].through += c.x
	}
	for _, m := range b.merges {
		places[m.node].merge, places[m.node].variable = 1, m.variable
	}
	for v := len(places) - 1; v > 0; v-- {
		p := &places[v]
		if p.merge == 0 {
			p.x = p.through
		}
		places[p.parent].through += p.x
	}
}

func (e *editor) link(c chord) {
	head := &e.places[c.head]
	e.chords, head.chords = append(e.chords, draftChord{chord: c, next: head.chords}), int32(len(e.chords)+1)
}

// placeOf returns a node's place, which it makes if need be.
func (e *editor) placeOf(node int32) int32 {
	if e.local[node] == 0 {
		e.places, e.local[node] = append(e.places, place{node: node, arc: -1}), int32(len(e.places))
	}
	return e.local[node]
}

// add puts an arc into the subgraph unless it is there, and returns its tail.
func (e *editor) add(arc, head int32) (tail int32) {
	if arc < e.net.arcs {
		tail = e.placeOf(e.net.graph.Tail[arc])
	}
	p := &e.places[head]
	if p.arc == arc {
		return tail
	}
	for k := p.chords; k > 0; k = e.chords[k-1].next {
		if c := &e.chords[k-1]; c.arc == arc {
			c.walked = true
			return tail
		}
	}
	e.added++
	if e.changed = true; p.arc < 0 {
		p.arc, p.parent = arc, tail
	} else {
		e.link(chord{arc: arc, tail: tail, head: head})
	}
	return tail
}

// follow adds a shortest path to a sink, except where the subgraph has an arc that
// would cost its flow no more than the margin extra. It returns false if the tree does
// not show the way.
func (e *editor) follow(tree *paths.Tree, seeds []paths.Seed, s *sink, margin float64) bool {
	for v, carried := e.placeOf(s.node), s.amount; !e.places[v].walked; {
		p := &e.places[v]
		p.walked, carried = true, max(carried, p.through)
		if tail, detour := e.nearest(tree, p); detour < infinity {
			if detour > noDetour*e.net.unit {
				e.gains.add(carried * detour)
			}
			if carried*detour <= margin || detour <= noDetour*e.net.unit/100 {
				v = tail
				continue
			}
		}
		arc := tree.Entering(p.node)
		switch arc {
		case paths.Unclear:
			return false
		case paths.AtSeed:
			for arc = 0; seeds[arc].Node != p.node; arc++ {
			}
			arc += e.net.arcs
		}
		v = e.add(arc, v)
	}
	return true
}

// nearest returns the tail of the subgraph's best arc into p, and how much longer the
// way over it is than the shortest.
func (e *editor) nearest(tree *paths.Tree, p *place) (tail int32, detour float64) {
	if p.arc < 0 {
		return 0, infinity
	}
	own := tree.Distance(p.node)
	over := func(arc, tail int32) float64 {
		if arc < e.net.arcs {
			if d := tree.Distance(e.places[tail].node); d < own { // so that no walk goes round
				return d + tree.Length(arc) - own
			}
		}
		return infinity
	}
	tail, detour = p.parent, over(p.arc, p.parent)
	for k := p.chords; k > 0; k = e.chords[k-1].next {
		c := &e.chords[k-1]
		if d := over(c.arc, c.tail); d < detour {
			tail, detour, c.walked = c.tail, d, true
		}
	}
	return tail, detour
}

// tidy makes the heaviest arc into each node the tree's, and chooses the chords to
// keep: all but those that have long had less than the given share of their node's flow.
func (e *editor) tidy(share float64) {
	for k := range e.chords {
		c := &e.chords[k]
		p, bypass := &e.places[c.head], e.net.bypass(e.aggregate, c.arc)
		if bypass == nil && c.x > 2*p.x && !e.descends(c.tail, c.head) {
			c.arc, p.arc, c.tail, p.parent, c.variable, p.variable = p.arc, c.arc, p.parent, c.tail, p.variable, c.variable
			e.changed = true
		}
		c.age++
		idle := c.age > 1 && c.z > nearTie*e.net.unit && c.x < share*min(p.through, e.net.upperOf(e.aggregate, c.arc))
		c.kept = !idle || c.walked || bypass != nil && bypass.artificial
		e.changed = e.changed || !c.kept
	}
}

func (e *editor) descends(v, ancestor int32) bool {
	for ; v != 0 && v != ancestor; v = e.places[v].parent {
	}
	return v == ancestor
}

// save writes the subgraph back, without the arcs that lead to no sink.
func (e *editor) save() {
	b := e.aggregate
	if !e.changed {
		for k := range b.chords {
			b.chords[k].age++
		}
		return
	}
	b.arc, b.parent, b.chords, b.merges = b.arc[:1], b.parent[:1], b.chords[:0], b.merges[:0]
	e.stack = e.stack[:0]
	for i := range b.sinks {
		b.sinks[i].at = e.keep(e.local[b.sinks[i].node])
	}
	for v := 0; v < len(e.stack); v++ { // the stack has the places kept, in their new order
		p := &e.places[e.stack[v]]
		was := p.merge != 0
		merges := b.bounded && e.net.upperOf(b, p.arc) < infinity
		for k := p.chords; k > 0; k = e.chords[k-1].next {
			if c := e.chords[k-1]; c.kept {
				c.tail, c.head, merges = e.keep(c.tail), p.renamed, true
				b.chords = append(b.chords, c.chord)
			}
		}
		if merges && was {
			b.merges = append(b.merges, merge{p.renamed, p.variable})
		} else if merges {
			b.merges = append(b.merges, merge{p.renamed, variable{x: p.x}})
		}
	}
}

// keep appends a place to the new subgraph, after its ancestors, and returns its number there.
func (e *editor) keep(v int32) int32 {
	b, first := e.aggregate, len(e.stack)
	for u := v; u != 0 && e.places[u].renamed == 0; u = e.places[u].parent {
		e.stack = append(e.stack, u)
	}
	path, arc, parent := e.stack[first:], b.arc, b.parent
	slices.Reverse(path)
	for _, u := range path {
		p := &e.places[u]
		p.renamed = int32(len(arc))
		arc, parent = append(arc, p.arc), append(parent, e.places[p.parent].renamed)
	}
	b.arc, b.parent = arc, parent
	return e.places[v].renamed
}
