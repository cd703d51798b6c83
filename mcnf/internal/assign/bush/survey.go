package bush

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/paths"
)

// A Surveyor is one thread's memory for comparing bushes with their shortest paths.
type Surveyor struct {
	*Network
	*Bush
	tree       *paths.Tree
	thresholds Thresholds

	nodes   []station
	own     []int32   // by way: its place in the bush's Own, plus one
	reduced []float64 // by slot: the way's reduced cost
	targets []int32   // the slots that end a segment
	planted Bush      // the ways that Plant leaves
	visit   uint32    // counts the bushes
	tracer
}

// A station is a node of the bush in hand, or one of a shortest path to it.
type station struct {
	distance float64
	visit    uint32 // the rest holds only if this is the surveyor's
	fullest  int32  // the first slot of those that bring flow, or none
	best     int32  // the slot of the way by which new flow is to come, or none if that is not known yet
	merge    bool
}

// Thresholds say which savings are too small to pursue.
type Thresholds struct {
	Tie  float64 // a way counts as shortest up to this reduced cost
	Near float64 // a spare way or an option keeps its pair up to this one
	Gain float64 // and is left alone if that times its flow is no more than this
}

func (s *Surveyor) open(n *Network, b *Bush, tree *paths.Tree) {
	if len(s.nodes) != int(n.Root)+1 || len(s.own) != len(n.Ways) || max(s.visit, s.traces) > math.MaxInt32 {
		*s = Surveyor{nodes: make([]station, n.Root+1), own: make([]int32, len(n.Ways)), tracer: tracer{marks: make([]mark, n.Root+1)}}
	}
	s.Network, s.Bush, s.tree = n, b, tree
	s.visit++
	s.nodes[n.Root] = station{visit: s.visit}
	for i, own := range b.Own {
		s.own[own.Way] = int32(i + 1)
	}
}

func (s *Surveyor) close() {
	for _, own := range s.Own {
		s.own[own.Way] = 0
	}
}

// ownWay returns the bush's own version of a way, or nil.
func (s *Surveyor) ownWay(way int32) *Own {
	if len(s.Own) == 0 || s.own[way] == 0 {
		return nil
	}
	return &s.Own[s.own[way]-1]
}

// way returns one with the length that it has for the bush.
func (s *Surveyor) way(number int32) Way {
	way := s.Ways[number]
	if own := s.ownWay(number); own != nil {
		way.Length = own.Length
	}
	return way
}

// shortestWay returns the last way of a shortest path to a node, or none if the tree does not show it.
func (s *Surveyor) shortestWay(v int32) int32 {
	switch arc := s.tree.Entering(v); arc {
	case paths.AtSeed:
		return s.Arcs + v
	case paths.Unclear:
		return none
	default:
		return arc
	}
}

// Plant joins each demand that the bush does not reach to it by a shortest path. An empty bush
// also serves the options that are worth it. Call Tidy afterwards. It returns false, and changes
// nothing, if the tree does not show the paths.
func (s *Surveyor) Plant(n *Network, b *Bush, tree *paths.Tree) bool {
	s.open(n, b, tree)
	defer s.close()
	empty := b.Size() == b.firstWay()
	s.planted.ways, s.planted.amounts = append(s.planted.ways[:0], b.ways[b.firstWay():]...), append(s.planted.amounts[:0], b.amounts[b.firstWay():]...)
	for way := range b.Flows() {
		s.nodes[n.Ways[way].Head].visit = s.visit
	}
	worthServing := func(o Option) bool { return empty && tree.Distance(o.Node) < o.Penalty }
	if slices.ContainsFunc(b.Sinks, func(sink Sink) bool { return !s.join(sink.Node) }) ||
		slices.ContainsFunc(b.Options, func(o Option) bool { return worthServing(o) && !s.join(o.Node) }) {
		return false
	}
	b.take(&s.planted, 0)
	for i, o := range b.Options {
		if worthServing(o) {
			b.SetUnserved(i, 0)
		}
	}
	return true
}

// join adds the ways from the bush to a node, if there are any.
func (s *Surveyor) join(v int32) bool {
	if s.tree.Distance(v) > math.MaxFloat64 {
		return true
	}
	first := s.planted.Size()
	for s.nodes[v].visit != s.visit {
		way := s.shortestWay(v)
		if way == none {
			return false
		}
		s.nodes[v].visit = s.visit
		s.planted.Add(way, 0)
		v = s.Ways[way].Tail
	}
	slices.Reverse(s.planted.ways[first:]) // parents first, which spares Tidy a walk
	return true
}

// Survey returns a tidy bush's excess cost: what its flow would save on the shortest paths. It
// sets the bush's Pairs, and adds the ways that they need. It returns false, and changes no flow,
// if the tree does not show the paths.
func (s *Surveyor) Survey(n *Network, b *Bush, tree *paths.Tree, t Thresholds, c Catalogue) (excess float64, ok bool) {
	s.open(n, b, tree)
	defer s.close()
	size := b.Size()
	s.thresholds, s.catalogue, s.segments, b.Pairs = t, c, s.segments[:0], b.Pairs[:0]
	excess = s.priceWays()

	// Pairs further from the root come first, since a shift nearer to it could take away their flow.
	ok = true
	for i := 0; i < len(b.Options) && ok; i++ {
		var loss float64
		loss, ok = s.traceOption(int32(i))
		excess += loss
	}
	for i := len(s.targets) - 1; i >= 0 && ok; i-- {
		ok = s.traceWay(s.targets[i])
	}
	for i := 0; i < len(b.spare) && ok; i++ {
		ok = s.traceSpare(b.spare[i])
	}
	if ok {
		b.spare = b.spare[:0]
	} else {
		b.ways, b.amounts, b.Pairs = b.ways[:size], b.amounts[:size], b.Pairs[:0]
	}
	s.keepBounds()
	return excess, ok
}

// priceWays finds each way's reduced cost, and returns their sum over the flow. The targets
// are the ways that enter a merge, or by which enough is lost.
func (s *Surveyor) priceWays() (excess float64) {
	s.reduced, s.targets = buffer.Resized(s.reduced, s.Size()), s.targets[:0]
	first := s.firstWay()
	nodes, tree, last := s.nodes, s.tree, int32(none)
	amounts, reducedCosts := s.amounts[first:], s.reduced[first:]
	for i, number := range s.ways[first:] {
		way, slot := s.way(number), int32(first+i)
		head := &nodes[way.Head]
		if way.Head != last {
			head.distance, head.visit, head.fullest, head.best, head.merge = tree.Distance(way.Head), s.visit, slot, none, false
		} else if !head.merge {
			head.merge = true
			if n := len(s.targets); n == 0 || s.targets[n-1] != head.fullest {
				s.targets = append(s.targets, head.fullest)
			}
		}
		reduced := nodes[way.Tail].distance + way.Length - head.distance
		loss := reduced * amounts[i]
		if head.merge || loss > s.thresholds.Gain && reduced > s.thresholds.Tie {
			s.targets = append(s.targets, slot)
		}
		reducedCosts[i], excess, last = reduced, excess+loss, way.Head
	}
	return excess
}

// station returns that of any node.
func (s *Surveyor) station(v int32) *station {
	at := &s.nodes[v]
	if at.visit != s.visit {
		*at = station{distance: s.tree.Distance(v), visit: s.visit, fullest: none, best: none}
	}
	return at
}

// bestSlot returns the slot by which new flow is to enter a node, or none if the tree does not show
// it. That is the fullest if it is short enough, so that flow can come back too. These ways lead
// to ever greater distances, or else are the tree's, so they form no cycle.
func (s *Surveyor) bestSlot(v int32) int32 {
	at := s.station(v)
	if at.best != none {
		return at.best
	}
	if at.fullest != none && s.reduced[at.fullest] <= s.thresholds.Tie {
		if tail := s.Ways[s.ways[at.fullest]].Tail; tail == s.Root || s.nodes[tail].distance < at.distance {
			at.best = at.fullest
			return at.best
		}
	}
	way := s.shortestWay(v)
	if way == none {
		return none
	}
	for slot := at.fullest; slot != none && int(slot) < len(s.reduced) && s.Ways[s.ways[slot]].Head == v; slot++ {
		if s.ways[slot] == way {
			at.best = slot
			return slot
		}
	}
	at.best, at.merge = s.Add(way, 0), at.fullest != none
	return at.best
}
