package paths

import (
	"slices"

	"github.com/braid/braid/internal/scratch"
)

// A Sequence lists a graph's arcs so that those of every simple path come in their order.
// Relaxing each in turn then gives all distances, whatever the lengths. In an acyclic graph that
// is a topological order. The arcs within a strongly connected component may have to be repeated.
//
// It has only the arcs between inner nodes, which are those that a path can pass through. The
// others, such as a timetable's origins and destinations, matter only to their own queries.
type Sequence struct {
	graph   *Graph
	place   []int32 // by node: where its distances are. The inner nodes come first, in order.
	stageOf []int32 // by node, or -1 if it is not inner
	stages  []stage // and one more for the end

	// By entry:
	arc, tail, head []int32 // the last two are places
	length          []float64

	firstEntry, entries []int32 // each arc's entries
}

// A stage is some whole components, with the arcs into them. It holds where their places and entries start.
type stage struct{ place, entry int32 }

// stageNodes keeps a stage's distances in the first cache.
const stageNodes = 128

// NewSequence returns nil if the graph's cycles would take more than maxEntries. The lengths
// are taken up by Refresh.
func NewSequence(g *Graph, maxEntries int) *Sequence {
	inner := make([]bool, g.Nodes())
	for v := range int32(g.Nodes()) {
		inner[v] = g.crossed(v) && len(g.entering(v)) > 0
	}
	var out adjacency
	out.start, out.steps = scratch.Grouped(g.Nodes(), func(visit func(int32, step)) {
		for arc, tail := range g.Tail {
			if head := g.Head[arc]; inner[tail] && inner[head] {
				visit(tail, step{node: head})
			}
		}
	})
	c := newComponents(out)
	s := &Sequence{graph: g, place: make([]int32, g.Nodes()), stageOf: slices.Repeat([]int32{-1}, g.Nodes()), stages: []stage{{}}}
	s.arc = make([]int32, 0, len(out.steps))
	placed := int32(0)
	for _, k := range c.byTime(out) {
		members := c.members(k)
		if !inner[members[0]] {
			continue
		}
		if placed >= s.stages[len(s.stages)-1].place+stageNodes {
			s.stages = append(s.stages, stage{placed, int32(len(s.arc))})
		}
		for _, v := range members {
			s.place[v], s.stageOf[v] = placed, int32(len(s.stages)-1)
			placed++
		}
		if !s.addComponent(members, maxEntries) {
			return nil
		}
	}
	s.stages = append(s.stages, stage{placed, int32(len(s.arc))})
	for v := range inner {
		if !inner[v] {
			s.place[v] = placed
			placed++
		}
	}
	s.index()
	return s
}

// addComponent lists the arcs into a component that has just been placed, and then rounds of
// those within it. A round has the arcs to earlier members, last first, and then those to later
// ones. It follows a path down and up again, so that half as many rounds as members are enough
// (Yen, 1970). One is if the component is a tree of two-way links, as a stop and its vehicles are.
func (s *Sequence) addComponent(members []int32, maxEntries int) bool {
	g, first := s.graph, s.place[members[0]]
	within := func(v int32) bool { return s.stageOf[v] >= 0 && s.place[v] >= first }
	for _, v := range members {
		for _, step := range g.entering(v) {
			if s.stageOf[step.node] >= 0 && !within(step.node) {
				s.arc = append(s.arc, step.arc)
			}
		}
	}
	begin, tree := len(s.arc), true
	addEarlier := func(v int32, steps []step, parent *int32) {
		for _, step := range steps {
			if within(step.node) && s.place[step.node] < s.place[v] {
				s.arc = append(s.arc, step.arc)
				tree = tree && (*parent < 0 || *parent == step.node)
				*parent = step.node
			}
		}
	}
	parents := slices.Repeat([]int32{-1}, len(members))
	for i, v := range slices.Backward(members) {
		addEarlier(v, g.leaving(v), &parents[i])
	}
	for i, v := range members {
		addEarlier(v, g.entering(v), &parents[i])
	}
	round, rounds := s.arc[begin:], (len(members)+1)/2
	if tree {
		rounds = 1
	}
	if float64(begin)+float64(rounds)*float64(len(round)) > float64(maxEntries) {
		return false
	}
	for range rounds - 1 {
		s.arc = append(s.arc, round...)
	}
	return true
}

func (s *Sequence) index() {
	g, count := s.graph, len(s.arc)
	s.tail, s.head, s.length = make([]int32, count), make([]int32, count), make([]float64, count)
	for p, arc := range s.arc {
		s.tail[p], s.head[p] = s.place[g.Tail[arc]], s.place[g.Head[arc]]
	}
	s.firstEntry, s.entries = scratch.Grouped(len(g.Tail), func(visit func(int32, int32)) {
		for p, arc := range s.arc {
			visit(arc, int32(p))
		}
	})
}

func (s *Sequence) entriesOf(arc int32) []int32 {
	return s.entries[s.firstEntry[arc]:s.firstEntry[arc+1]]
}

// Refresh takes up the graph's present lengths.
func (s *Sequence) Refresh() {
	for p, arc := range s.arc {
		s.length[p] = s.graph.Length[arc]
	}
}

// RefreshArc takes up the present length of one arc.
func (s *Sequence) RefreshArc(arc int32) {
	for _, p := range s.entriesOf(arc) {
		s.length[p] = s.graph.Length[arc]
	}
}

// Serves reports whether a Pass can answer a query, and each that has one of its seeds alone.
// It cannot if a path may pass through a centroid.
func (s *Sequence) Serves(q Query) bool {
	return !q.Restricted && !slices.ContainsFunc(q.Exits, func(v int32) bool {
		only := len(q.Seeds) == 1 && q.Seeds[0].Node == v
		return !only && s.graph.centroid[v] && len(s.graph.entering(v)) > 0
	})
}

// A Stretch is the stages from First up to End. It is empty unless First is less.
type Stretch struct{ First, End int32 }

// Join returns the least stretch that covers two.
func (a Stretch) Join(b Stretch) Stretch { return Stretch{min(a.First, b.First), max(a.End, b.End)} }

// Stretch returns the stages that a query's paths can lie in.
func (s *Sequence) Stretch(q Query) Stretch {
	stretch := Stretch{First: int32(len(s.stages) - 1)}
	for _, seed := range q.Seeds {
		s.eachStage(seed.Node, s.graph.leaving(seed.Node), func(stage int32) { stretch.First = min(stretch.First, stage) })
	}
	for _, v := range q.Targets {
		s.eachStage(v, s.graph.entering(v), func(stage int32) { stretch.End = max(stretch.End, stage+1) })
	}
	return stretch
}

// eachStage visits the stage of a node or, if it is not inner, those of some neighbours.
func (s *Sequence) eachStage(v int32, neighbours []step, visit func(int32)) {
	if s.stageOf[v] >= 0 {
		visit(s.stageOf[v])
		return
	}
	for _, step := range neighbours {
		if stage := s.stageOf[step.node]; stage >= 0 {
			visit(stage)
		}
	}
}

// Entries returns the number of arcs that a Pass relaxes in a stretch.
func (s *Sequence) Entries(stretch Stretch) int {
	return int(max(0, s.stages[stretch.End].entry-s.stages[stretch.First].entry))
}
