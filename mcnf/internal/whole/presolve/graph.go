package presolve

import (
	"context"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// effortPerArc bounds the search for contractions, which keeps presolve linear.
const effortPerArc = 100

// pollEvery is the number of nodes between looks at the context.
const pollEvery = 4096

// graph is a block being reduced. One serves many blocks in turn.
type graph struct {
	form.Block // only its labels and supplies
	arcs       []arc
	nodes      []node
	queue      []int32
	log        *log
	steps      []step // the log's, kept here so that their room is reused
	spokes     []spoke
	parallel   []int32 // scratch for dropParallel
	effort     int     // arcs that may still be looked at
	left       int     // the arcs that are not gone
	changed    bool
	_          cpu.CacheLinePad // workers' graphs lie side by side
}

// An arc's two ends are known as 2·arc + side, where side 0 is the tail.
type arc struct {
	end, next   [2]int32 // the node at each end, and the next end in its list
	link        int32
	gone        bool
	cost, upper float64
}

type node struct {
	first        int32    // the first end in its list, or -1
	degree       [2]int32 // arcs leaving and entering, loops aside
	loops        int32
	queued, gone bool
	undominated  bool // none of the arcs that leave it is dominated by a parallel one
}

// reduce returns the reduced block and its log, or b itself and nil.
func (g *graph) reduce(ctx context.Context, b *form.Block, links int, contract bool) (form.Block, *log) {
	if ctx.Err() != nil || !g.promising(b) {
		return *b, nil
	}
	g.load(b, links)
	for again := true; again; again = g.effort > 0 && g.dropParallel() {
		for next := 0; next < len(g.queue); next++ {
			if next%pollEvery == pollEvery-1 && ctx.Err() != nil {
				return *b, nil
			}
			if n := &g.nodes[g.queue[next]]; n.queued { // or else it was examined out of turn
				n.queued = false
				g.examine(g.queue[next], contract)
			}
		}
		g.queue = g.queue[:0]
	}
	if !g.changed {
		return *b, nil
	}
	return g.unload(), g.log
}

// promising counts degrees, and reports whether any reduction could start.
func (g *graph) promising(b *form.Block) (found bool) {
	g.nodes = buffer.Zeroed(g.nodes, len(b.Supply))
	for a, tail := range b.Tail {
		g.nodes[tail].degree[0]++
		g.nodes[b.Head[a]].degree[1]++
		found = found || b.Upper[a] == 0 || tail == b.Head[a]
	}
	return found || slices.ContainsFunc(g.nodes, func(n node) bool { return min(n.degree[0], n.degree[1]) <= 1 })
}

func (g *graph) load(b *form.Block, links int) {
	g.Block = form.Block{Label: b.Label, Supply: append(g.Supply[:0], b.Supply...)}
	g.log, g.steps, g.spokes = &log{firstLink: int32(links)}, g.steps[:0], g.spokes[:0]
	g.left, g.effort, g.changed = len(b.Tail), effortPerArc*len(b.Tail), false
	for v := range g.nodes {
		g.nodes[v] = node{}
		g.nodes[v].first, g.nodes[v].undominated = -1, true
		g.enqueue(int32(v))
	}
	g.arcs = buffer.Resized(g.arcs, len(b.Tail))
	for a := int32(len(b.Tail)) - 1; a >= 0; a-- {
		arc := &g.arcs[a]
		arc.end[0], arc.end[1], arc.gone = b.Tail[a], b.Head[a], false
		arc.link, arc.cost, arc.upper = b.Link[a], b.Cost[a], b.Upper[a]
		g.attach(2 * a)
		g.attach(2*a + 1)
		g.count(a, 1)
		g.removeIfFixed(a)
		if b.Link[a] < 0 && b.Upper[a] == infinity {
			g.nodes[b.Tail[a]].undominated = false
		}
	}
}

func (g *graph) unload() form.Block {
	l, renamed := g.log, g.queue[:0]
	l.steps, l.spokes = slices.Clone(g.steps), slices.Clone(g.spokes)
	nodes := 0
	for v := range g.nodes {
		renamed = append(renamed, int32(nodes))
		if !g.nodes[v].gone {
			nodes++
		}
	}
	b := form.NewBlock(nil, g.left)
	b.Supply, b.Label, l.nodes, l.arcs = make([]float64, nodes), make([]int32, nodes), make([]int32, nodes), make([]int32, 0, g.left)
	for v, i := range renamed {
		if !g.nodes[v].gone {
			l.nodes[i], b.Supply[i], b.Label[i] = int32(v), g.Supply[v], g.Label[v]
		}
	}
	for a := range g.arcs {
		if arc := &g.arcs[a]; !arc.gone {
			l.arcs = append(l.arcs, int32(a))
			b.AddArc(renamed[arc.end[0]], renamed[arc.end[1]], arc.link, arc.cost, arc.upper)
		}
	}
	return b
}

func (g *graph) enqueue(v int32) {
	if n := &g.nodes[v]; !n.queued && !n.gone {
		n.queued = true
		g.queue = append(g.queue, v)
	}
}

// attach puts an end on its node's list.
func (g *graph) attach(end int32) {
	a := &g.arcs[end>>1]
	n := &g.nodes[a.end[end&1]]
	a.next[end&1], n.first = n.first, end
}

// count adds an arc to its nodes' degrees, or with -1 takes it off.
func (g *graph) count(a, change int32) {
	if ends := &g.arcs[a].end; ends[0] == ends[1] {
		g.nodes[ends[0]].loops += change
	} else {
		g.nodes[ends[0]].degree[0] += change
		g.nodes[ends[1]].degree[1] += change
	}
}

// remove takes an arc out, at no flow. Lists drop it when they are next walked.
func (g *graph) remove(a int32) {
	g.count(a, -1)
	g.arcs[a].gone, g.changed = true, true
	g.left--
	g.enqueue(g.arcs[a].end[0])
	g.enqueue(g.arcs[a].end[1])
}

// shift takes a flow that an arc is sure to carry out of the problem.
func (g *graph) shift(a int32, amount float64) {
	if amount != 0 {
		arc := &g.arcs[a]
		g.steps = append(g.steps, step{kind: shifted, arc: a, amount: amount})
		g.Send(arc.end[0], arc.end[1], amount)
		g.charge(arc.link, arc.cost, amount)
		arc.upper = max(0, arc.upper-amount)
	}
}

// charge logs a fixed flow's cost and its use of the linking rows.
func (g *graph) charge(link int32, cost, amount float64) {
	g.log.offset += cost * amount
	if link >= 0 && amount != 0 {
		g.log.fixedFlows = append(g.log.fixedFlows, fixedFlow{link, amount})
	}
}

// removeIfFixed removes an arc that has no room, or that is a loop in no linking row.
func (g *graph) removeIfFixed(a int32) {
	if arc := &g.arcs[a]; arc.upper == 0 || arc.end[0] == arc.end[1] && arc.link < 0 {
		g.shift(a, bestValue(arc.cost, arc.upper))
		g.remove(a)
	}
}

// walk appends a node's arcs to the spokes, and returns them.
func (g *graph) walk(v int32) []spoke {
	first := len(g.spokes)
	n := &g.nodes[v]
	degree := int(n.degree[0] + n.degree[1] + 2*n.loops)
	if first+degree > cap(g.spokes) {
		g.spokes = slices.Grow(g.spokes, first+degree+len(g.arcs)) // append's small steps would copy them five times over
	}
	g.spokes = g.spokes[:first+degree]
	spokes, end := g.spokes[first:], &n.first
	for i := 0; i < len(spokes); {
		a, side := &g.arcs[*end>>1], *end&1
		if a.gone {
			*end = a.next[side]
			continue
		}
		s := &spokes[i] // a literal would be built aside and copied, which stalls
		s.arc, s.other, s.link, s.sign, s.cost = *end>>1, a.end[1-side], a.link, float32(1-2*side), a.cost
		end, i = &a.next[side], i+1
	}
	return spokes
}
