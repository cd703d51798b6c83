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
	side     side // see tracer
	trace    uint32
	place    int32
}

// Thresholds say which savings are too small to pursue.
type Thresholds struct {
	Tie  float64 // a way counts as shortest up to this reduced cost
	Gain float64 // and is left alone if that times its flow is no more than this
}

func (s *Surveyor) open(n *Network, b *Bush, tree *paths.Tree) {
	if len(s.nodes) != int(n.Root)+1 || len(s.own) != len(n.Ways) || max(s.visit, s.traces) > math.MaxInt32 {
		*s = Surveyor{nodes: make([]station, n.Root+1), own: make([]int32, len(n.Ways))}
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
	size, empty := b.Size(), b.Size() == b.firstWay()
	for way := range b.Flows() {
		s.nodes[n.Ways[way].Head].visit = s.visit
	}
	worthServing := func(o Option) bool { return empty && tree.Distance(o.Node) < o.Penalty }
	if slices.ContainsFunc(b.Sinks, func(sink Sink) bool { return !s.join(sink.Node) }) ||
		slices.ContainsFunc(b.Options, func(o Option) bool { return worthServing(o) && !s.join(o.Node) }) {
		b.ways, b.amounts = b.ways[:size], b.amounts[:size]
		return false
	}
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
	for s.nodes[v].visit != s.visit {
		way := s.shortestWay(v)
		if way == none {
			return false
		}
		s.nodes[v].visit = s.visit
		s.Add(way, 0)
		v = s.Ways[way].Tail
	}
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
	if !ok {
		b.ways, b.amounts, b.Pairs = b.ways[:size], b.amounts[:size], b.Pairs[:0]
	}
	s.keepBounds()
	return excess, ok
}

// priceWays finds each way's reduced cost, and returns their sum over the flow. The targets
// are the ways that enter a merge, or by which enough is lost.
func (s *Surveyor) priceWays() (excess float64) {
	s.reduced, s.targets = buffer.Resized(s.reduced, s.Size()), s.targets[:0]
	last := int32(none)
	for slot := int32(s.firstWay()); int(slot) < len(s.reduced); slot++ {
		way := s.Ways[s.ways[slot]]
		if own := s.ownWay(s.ways[slot]); own != nil {
			way.Length = own.Length
		}
		head := &s.nodes[way.Head]
		if way.Head != last {
			*head = station{distance: s.tree.Distance(way.Head), visit: s.visit, fullest: slot, best: none}
		} else if !head.merge {
			head.merge = true
			if n := len(s.targets); n == 0 || s.targets[n-1] != head.fullest {
				s.targets = append(s.targets, head.fullest)
			}
		}
		reduced := s.nodes[way.Tail].distance + way.Length - head.distance
		loss := reduced * s.amounts[slot]
		if head.merge || loss > s.thresholds.Gain && reduced > s.thresholds.Tie {
			s.targets = append(s.targets, slot)
		}
		s.reduced[slot], excess, last = reduced, excess+loss, way.Head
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
