package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/kernels"
)

// A Pass answers up to kernels.Lanes queries at once, by relaxing a stretch of a Sequence. Only the
// targets, and the nodes that have a path to one, are sure to get their distances.
type Pass struct {
	*Sequence
	distances []float64 // by place, in lanes. Those of inner nodes are +Inf outside covered.
	covered   Stretch
	starts    []start     // by ascending stage
	owns      []ownLength // by ascending entry
	lane      repair      // of the Tree in hand, which only reads it
	outer     []int32     // the nodes that are not inner, and have a distance in that lane
}

// A start is a distance that a lane has at an inner node before any arc is relaxed.
type start struct {
	stage    int32
	at       int // in distances
	distance float64
}

// An ownLength is that of one entry in one lane.
type ownLength struct {
	entry, lane int32
	length      float64
}

// NewPass returns a Pass over the sequence.
func NewPass(s *Sequence) *Pass {
	p := &Pass{Sequence: s, distances: make([]float64, len(s.place)*kernels.Lanes),
		lane: repair{graph: s.graph, place: s.place, special: make([]bool, len(s.place))}}
	fillInfinite(p.distances)
	return p
}

// Run finds the distances of the inner nodes, for queries that the sequence Serves.
func (p *Pass) Run(queries []Query) {
	stretch := p.Stretch(Query{})
	p.starts, p.owns = p.starts[:0], p.owns[:0]
	for lane, q := range queries {
		stretch = stretch.Join(p.Stretch(q))
		p.enter(lane, q)
	}
	slices.SortFunc(p.starts, func(a, b start) int { return cmp.Compare(a.stage, b.stage) })
	slices.SortFunc(p.owns, func(a, b ownLength) int { return cmp.Compare(a.entry, b.entry) })
	for k := p.covered.First; k < p.covered.End; k++ {
		if k < stretch.First || k >= stretch.End {
			p.blank(k)
		}
	}
	p.covered = stretch

	starts, owns := p.starts, p.owns
	for len(owns) > 0 && owns[0].entry < p.stages[stretch.First].entry {
		owns = owns[1:]
	}
	for k := stretch.First; k < stretch.End; k++ {
		p.blank(k)
		for ; len(starts) > 0 && starts[0].stage == k; starts = starts[1:] {
			at := &p.distances[starts[0].at]
			*at = min(*at, starts[0].distance)
		}
		next, end := p.stages[k].entry, p.stages[k+1].entry
		for len(owns) > 0 && owns[0].entry < end {
			p.relax(next, owns[0].entry)
			next = owns[0].entry + 1
			owns = p.relaxOwn(owns)
		}
		p.relax(next, end)
	}
}

// enter lists a query's starts and own lengths.
func (p *Pass) enter(lane int, q Query) {
	g, query := p.graph, &p.lane.query
	query.open(g, q)
	defer query.open(g, Query{})
	add := func(v int32, distance float64) {
		if p.stageOf[v] >= 0 {
			p.starts = append(p.starts, start{p.stageOf[v], int(p.place[v])*kernels.Lanes + lane, distance})
		}
	}
	for _, seed := range q.Seeds {
		add(seed.Node, seed.Distance)
		if p.stageOf[seed.Node] < 0 && q.mayLeave(g, seed.Node) {
			for _, step := range g.leaving(seed.Node) {
				add(step.node, seed.Distance+query.length(step.arc, step.length))
			}
		}
	}
	for _, own := range q.Own {
		for _, entry := range p.entriesOf(own.Arc) {
			p.owns = append(p.owns, ownLength{entry, int32(lane), own.Length})
		}
	}
}

func (p *Pass) blank(stage int32) {
	fillInfinite(p.distances[int(p.stages[stage].place)*kernels.Lanes : int(p.stages[stage+1].place)*kernels.Lanes])
}

func (p *Pass) relax(first, end int32) {
	kernel.Active.RelaxArcs(p.distances, p.tail[first:end], p.head[first:end], p.length[first:end])
}

// relaxOwn relaxes the entry of the first own length, and returns those of later entries.
func (p *Pass) relaxOwn(owns []ownLength) []ownLength {
	entry := owns[0].entry
	var lengths [kernels.Lanes]float64
	for lane := range lengths {
		lengths[lane] = p.length[entry]
	}
	for ; len(owns) > 0 && owns[0].entry == entry; owns = owns[1:] {
		lengths[owns[0].lane] = owns[0].length
	}
	from, to := p.distances[int(p.tail[entry])*kernels.Lanes:], p.distances[int(p.head[entry])*kernels.Lanes:]
	for lane, length := range lengths {
		to[lane] = min(to[lane], from[lane]+length)
	}
	return owns
}

// Tree returns the paths of a lane's query, which hold until Clear. It needs no repair, and so never fails.
func (p *Pass) Tree(lane int, q Query, _ int) (Tree, bool) {
	p.lane.open(q, p.distances[lane:])
	for _, seed := range q.Seeds {
		p.setOuter(seed.Node, seed.Distance)
	}
	for _, v := range q.Targets {
		_, _, distance := p.lane.wayIn(v)
		p.setOuter(v, distance)
	}
	return Tree{graph: p.graph, lane: &p.lane}, true
}

// setOuter gives a node its distance if it is not inner.
func (p *Pass) setOuter(v int32, distance float64) {
	if p.stageOf[v] < 0 {
		*p.lane.at(v) = distance
		p.outer = append(p.outer, v)
	}
}

// Clear ends a Tree.
func (p *Pass) Clear() {
	for _, v := range p.outer {
		*p.lane.at(v) = math.Inf(1)
	}
	p.outer = p.outer[:0]
	p.lane.close()
}
