package presolve

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// examine removes a node if some rule applies to it: its row is empty, forcing, a singleton
// or a doubleton, or all its flow passes through one arc. The last two rules move arcs,
// and apply only if contract is set.
func (g *graph) examine(v int32, contract bool) {
	n, supply := &g.nodes[v], g.Supply[v]
	out, in := n.degree[0], n.degree[1]
	switch {
	case n.gone || n.loops > 0:
	case in+out == 0, supply == 0 && min(in, out) == 0:
		for _, s := range g.retire(v, forced) {
			g.remove(s.arc)
		}
	case in+out == 1:
		g.absorb(v, g.retire(v, contracted))
	case !contract:
	case in+out == 2:
		g.joinChain(v)
	case min(in, out) != 1 || g.effort < 0:
	case out == 1:
		g.funnel(v, 1)
	default:
		g.funnel(v, -1)
	}
}

// funnel looks at a node with only one arc of the given sign, through which all the other
// arcs' flow must pass. If their bounds imply that arc's, and it is in no linking row, it
// is contracted. Otherwise those of their upper bounds that its bound implies are dropped.
func (g *graph) funnel(v int32, sign float32) {
	spokes, own := g.peek(v), float64(sign)*g.Supply[v]
	only := slices.IndexFunc(spokes, func(s spoke) bool { return s.sign == sign })
	room, others := g.arcs[spokes[only].arc].upper-own, 0.0
	for i, s := range spokes {
		if i != only {
			others += g.arcs[s.arc].upper
		}
	}
	if own >= 0 && others <= room && spokes[only].link < 0 {
		if len(spokes) >= hubDegree && g.lookAhead(spokes[only].other, sign) {
			g.enqueue(v)
			return
		}
		spokes = g.retire(v, contracted)
		spokes[0], spokes[only] = spokes[only], spokes[0]
		g.absorb(v, spokes)
		g.log.contracted++
		return
	}
	for i, s := range spokes {
		if a := &g.arcs[s.arc]; i != only && a.upper >= room && a.upper < infinity {
			a.upper, g.changed = infinity, true
			g.nodes[a.end[0]].undominated = false
			g.enqueue(s.other)
		}
	}
}

// hubDegree is the degree from which moving a node's arcs is worth avoiding.
const hubDegree = 12

// lookAhead follows the line of queued funnels that starts at a node, examines them from the
// far end, and reports whether there were any. From the near end, each contraction would
// move the arcs of all the earlier ones again, which takes quadratic time.
func (g *graph) lookAhead(v int32, sign float32) bool {
	var line []int32
	for n := &g.nodes[v]; n.queued && !n.gone && n.loops == 0 && n.degree[int(1-sign)/2] == 1; n = &g.nodes[v] {
		n.queued = false
		line = append(line, v)
		spokes := g.peek(v)
		v = spokes[slices.IndexFunc(spokes, func(s spoke) bool { return s.sign == sign })].other
	}
	for _, v := range slices.Backward(line) {
		g.examine(v, true)
	}
	return len(line) > 0
}

// retire logs the removal of a node, and returns its spokes in the log.
func (g *graph) retire(v int32, kind stepKind) []spoke {
	g.steps = append(g.steps, step{})
	s := &g.steps[len(g.steps)-1]
	s.kind, s.node, s.amount, s.first = kind, v, g.Supply[v], int32(len(g.spokes))
	spokes := g.walk(v)
	s.end = int32(len(g.spokes))
	g.nodes[v].gone, g.changed = true, true
	return spokes
}

// peek returns a node's spokes, which are valid until the next walk.
func (g *graph) peek(v int32) []spoke {
	spokes := g.walk(v)
	g.spokes = g.spokes[:len(g.spokes)-len(spokes)]
	g.effort -= len(spokes)
	return spokes
}

// joinChain replaces a node's two arcs with one that has the bounds of both.
func (g *graph) joinChain(v int32) {
	spokes := g.retire(v, contracted)
	if spokes[0].link >= 0 && spokes[1].link < 0 || spokes[0].sign > spokes[1].sign && (spokes[0].link < 0) == (spokes[1].link < 0) {
		spokes[0], spokes[1] = spokes[1], spokes[0] // choose alike in all blocks, however their arcs are listed
	}
	lost, kept := spokes[0], &g.arcs[spokes[1].arc]
	// The kept arc's flow is base while the lost one is empty, and end while it is full.
	base := float64(spokes[1].sign) * g.Supply[v]
	end := base - float64(lost.sign*spokes[1].sign)*g.arcs[lost.arc].upper
	lower, upper := min(base, end), max(base, end)
	s := &g.steps[len(g.steps)-1]
	s.gaveLower, s.gaveUpper = lower > 0, upper < kept.upper
	kept.upper = max(0, min(kept.upper, upper))
	g.absorb(v, spokes)
	if !kept.gone {
		g.shift(spokes[1].arc, max(lower, 0))
		g.removeIfFixed(spokes[1].arc)
	}
	g.log.contracted++
}

// absorb merges a retired node into the other end of its first spoke, whose flow
// is sign·(supply − Σ sign·flow) over the other spokes.
func (g *graph) absorb(v int32, spokes []spoke) {
	lost := spokes[0]
	g.charge(lost.link, lost.cost, float64(lost.sign)*g.Supply[v])
	g.Supply[lost.other] = form.Add(g.Supply[lost.other], g.Supply[v])
	g.remove(lost.arc)
	for _, s := range spokes[1:] {
		a, side, factor := &g.arcs[s.arc], int32(1-s.sign)/2, -float64(lost.sign*s.sign)
		g.count(s.arc, -1)
		a.end[side], a.cost = lost.other, form.Add(a.cost, factor*lost.cost)
		if lost.link >= 0 {
			g.log.sums = append(g.log.sums, linkSum{a.link, lost.link, factor})
			a.link = g.log.firstLink + int32(len(g.log.sums)-1)
		}
		g.attach(2*s.arc + side)
		g.nodes[a.end[0]].undominated = false
		g.count(s.arc, 1)
		if len(spokes) > 2 { // joinChain does this itself, once the arc has its bounds
			g.removeIfFixed(s.arc)
		}
	}
}

// dropParallel removes each arc that is dominated by a parallel one, which is no dearer and
// has no bound and no link. It reports whether it removed any.
func (g *graph) dropParallel() bool {
	g.parallel = buffer.Zeroed(g.parallel, len(g.nodes))
	best := g.parallel // by head: the cheapest arc there with no bound and no link
	for v := range g.nodes {
		if n := &g.nodes[v]; n.gone || n.undominated || n.degree[0] < 2 {
			continue
		}
		g.nodes[v].undominated = true
		open := func(a, head int32) bool {
			arc := &g.arcs[a]
			return arc.end[0] == int32(v) && arc.end[1] == head && !arc.gone && arc.link < 0 && arc.upper == infinity
		}
		spokes := g.peek(int32(v))
		for _, s := range spokes {
			if b := best[s.other]; open(s.arc, s.other) && (!open(b, s.other) || s.cost < g.arcs[b].cost) {
				best[s.other] = s.arc
			}
		}
		for _, s := range spokes {
			if b := best[s.other]; s.sign > 0 && s.link < 0 && s.arc != b && open(b, s.other) && s.cost >= g.arcs[b].cost {
				g.remove(s.arc)
			}
		}
	}
	return len(g.queue) > 0
}
