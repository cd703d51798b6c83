package check

import (
	"iter"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// A search is Dijkstra's method, for one aggregate after another. Lengths and distances are
// rounded down, so no reduced cost is negative, not even by a rounding error.
type search struct {
	*graph
	distance []float64 // minus the potential; +Inf where the search has not been
	flags    []uint8
	reached  []int32 // the nodes that have a distance
	targets  []int32
	queue    queue
	beyond   float64 // the distance of the nodes that were not settled

	term      []int32 // each arc's place in the commodity's terms, plus one
	boundDual []float64
	trail     trail
	forward   forward
}

const (
	target   = 1 << iota // the bound needs the node's potential
	feeder               // it has a step to a target that is an end
	centroid             // perhaps no step may leave it
)

// potential returns that of one of the network's nodes, plus its height.
func (s *search) potential(node int32) float64 { return 0 - min(s.distance[s.place[node]], s.beyond) }

func (s *search) reset(p *cohortPaths) {
	if s.graph == nil {
		s.graph, s.distance, s.flags = p.graph(), make([]float64, p.Nodes), make([]uint8, p.Nodes)
		for v, node := range s.node {
			s.distance[v] = math.Inf(1)
			if p.centroid[node] {
				s.flags[v] = centroid
			}
		}
	}
	for _, v := range s.reached {
		s.distance[v] = math.Inf(1)
	}
	for _, v := range s.targets {
		s.flags[v] &= centroid
		for _, tail := range s.tails[s.firstTail[v]:s.firstTail[v+1]] {
			s.flags[tail] &= centroid
		}
	}
	s.reached, s.targets = s.reached[:0], s.targets[:0]
	s.queue.reset(s.width)
}

// aim makes a target of one of the network's nodes.
func (s *search) aim(node int32) {
	if v := s.place[node]; s.flags[v]&target == 0 {
		s.flags[v], s.targets = s.flags[v]|target, append(s.targets, v)
		for _, tail := range s.tails[s.firstTail[v]:s.firstTail[v+1]] {
			s.flags[tail] |= feeder
		}
	}
}

// relax takes a step from a distance to v, if that is the shortest way there so far.
func (s *search) relax(from, length float64, v int32) {
	distance, old := addDown(from, length), s.distance[v]
	if !(distance < old) {
		return
	}
	if old > math.MaxFloat64 {
		s.reached = append(s.reached, v)
	}
	s.distance[v] = distance
	s.queue.push(entry{distance, v})
}

// starts yields the nodes where an aggregate's paths start, each with its distance.
func (p *cohortPaths) starts(b *model.Aggregate) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		for _, anchor := range b.Anchors {
			if !yield(anchor.Node, addDown(-anchor.Potential, -p.height(anchor.Node))) {
				return
			}
		}
		for _, k := range b.Members {
			for _, supply := range p.Commodities[k].Supplies {
				if supply.Amount > 0 && len(b.Anchors) == 0 && !yield(supply.Node, 0-p.height(supply.Node)) {
					return
				}
			}
		}
	}
}

// worth returns the distance from which an optional demand is not worth serving, rounded up.
func (p *cohortPaths) worth(demand model.Supply) float64 {
	return 0 - addDown(-p.costs*demand.Penalty, p.height(demand.Node))
}

// run finds the potentials of all nodes, or of those that the bound needs: the nodes
// with supplies, the ends of arcs with lower bounds, and some more. Since every other node can
// be left at the last of those, the reduced costs that it never sees are sound too.
func (s *search) run(p *cohortPaths, b *model.Aggregate, all bool, more ...int32) {
	s.reset(p)
	for _, node := range more {
		s.aim(node)
	}
	c, penalty := &p.Commodities[b.Members[0]], math.Inf(-1)
	for node, distance := range p.starts(b) {
		s.relax(distance, 0, s.place[node])
	}
	for _, k := range b.Members {
		for _, supply := range p.Commodities[k].Supplies {
			if supply.MayGoUnserved() {
				penalty = max(penalty, p.worth(supply))
			}
			if supply.Amount != 0 {
				s.aim(supply.Node)
			}
		}
	}
	own := c.Restricted || len(c.Terms)+len(b.BoundDuals.Arcs) > 0
	if own {
		s.enterTerms(p, c, b.BoundDuals)
		defer s.clearTerms(c, b.BoundDuals)
	}
	left, radius := math.MaxInt, math.Inf(1)
	if !all {
		left, radius = len(s.targets), s.radius(p, b, own)
	}
	s.beyond = 0
	if !all && s.mayPass(p, b) {
		left = s.pass(p, c, own, radius)
	} else {
		left = s.settle(p, c, own, all, left, radius)
	}
	if left > 0 {
		s.beyond = max(s.beyond+(1-p.costs), penalty)
	}
}

// settle takes nodes off the queue until it has had so many targets or has come to the
// radius. It returns how many targets it lacks, if it runs out of nodes first.
func (s *search) settle(p *cohortPaths, c *model.Commodity, own, all bool, left int, radius float64) int {
	for distance := s.distance; left > 0; {
		e, ok := s.queue.pop()
		if !ok {
			break
		} else if e.key > distance[e.item] {
			continue
		}
		s.beyond = e.key
		if e.key >= radius {
			return 0
		}
		flags, first := s.flags[e.item], s.first[2*e.item:][:3]
		left -= int(flags & target)
		barred := flags&centroid != 0 && p.Barred(c, s.node[e.item])
		if own {
			s.relaxOwn(p, c, e.key, s.steps[first[0]:first[2]], barred)
		}
		if own || barred {
			continue
		}
		for _, step := range s.steps[first[0]:first[1]] {
			if e.key+step.length <= distance[step.head] {
				s.relax(e.key, step.length, step.head)
			}
		}
		if all || flags&feeder != 0 {
			for _, step := range s.steps[first[1]:first[2]] {
				if e.key+step.length <= distance[step.head] && (all || s.flags[step.head]&target != 0) {
					s.relax(e.key, step.length, step.head)
				}
			}
		}
	}
	return left
}

// relaxOwn takes steps under a commodity's own terms and bound duals.
func (s *search) relaxOwn(p *cohortPaths, c *model.Commodity, from float64, steps []step, barred bool) {
	for _, step := range steps {
		if length := s.ownLength(p, c, step, barred); from+length <= s.distance[step.head] {
			s.relax(from, length, step.head)
		}
	}
}

// ownLength returns a step's length under a commodity's own terms and bound duals, or
// +Inf if the commodity may not take it.
func (s *search) ownLength(p *cohortPaths, c *model.Commodity, step step, barred bool) float64 {
	usable := !c.Restricted && !barred
	if i := s.term[step.arc]; i > 0 {
		term := &c.Terms[i-1]
		usable = term.Lower != 0 || term.Upper != 0 && !barred
		if term.OwnCost {
			step.length = p.length(term.Cost, step.arc, s.node[step.head])
		}
	}
	if !usable {
		return math.Inf(1)
	}
	if w := s.boundDual[step.arc]; w != 0 {
		return addDown(step.length, w)
	}
	return step.length
}

func (s *search) enterTerms(p *cohortPaths, c *model.Commodity, boundDuals model.Flow) {
	if s.term == nil {
		s.term, s.boundDual = make([]int32, len(p.Arcs)), make([]float64, len(p.Arcs))
	}
	for i, term := range c.Terms {
		s.term[term.Arc] = int32(i + 1)
		if term.Lower != 0 {
			s.aim(p.Arcs[term.Arc].From)
			s.aim(p.Arcs[term.Arc].To)
		}
	}
	for i, a := range boundDuals.Arcs {
		s.boundDual[a] = max(boundDuals.Amounts[i], 0)
	}
}

func (s *search) clearTerms(c *model.Commodity, boundDuals model.Flow) {
	for _, term := range c.Terms {
		s.term[term.Arc] = 0
	}
	for _, a := range boundDuals.Arcs {
		s.boundDual[a] = 0
	}
}
