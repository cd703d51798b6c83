package mcnf

import (
	"iter"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
)

// Flow returns a commodity's flow on an arc. On a two-way arc it is negative if it
// goes against the order of the arc's ends.
func (s *Solution) Flow(k Commodity, a Arc) float64 {
	if b := s.aggregate(k); len(b.Members) == 1 || b.Flow.On(int32(a)) == 0 {
		return b.Flow.On(int32(a))
	}
	return s.flowOf(k).On(int32(a))
}

// flowOf returns a commodity's share of its aggregate's flow, found by flow decomposition.
func (s *Solution) flowOf(k Commodity) model.Flow {
	w, b := s.views(), s.aggregate(k)
	if len(b.Members) == 1 {
		return b.Flow
	}
	return w.flows.get(w.aggregateOf[k], func() (flows []model.Flow, bytes int) {
		splitter := w.splitters.Get().(*decompose.Splitter)
		defer w.splitters.Put(splitter)
		flows = splitter.Split(b)
		for _, flow := range flows {
			bytes += 48 + 12*len(flow.Arcs) // two slice headers; an int32 and a float64 for each arc
		}
		return flows, bytes
	})[w.memberIndex[k]]
}

// Flows yields a commodity's nonzero flows, by ascending arc.
func (s *Solution) Flows(k Commodity) iter.Seq2[Arc, float64] {
	return func(yield func(Arc, float64) bool) {
		flow := s.flowOf(k)
		for i, a := range flow.Arcs {
			if flow.Amounts[i] != 0 && !yield(Arc(a), flow.Amounts[i]) {
				return
			}
		}
	}
}

// An arcTest says whether a flow or a route is wanted, given the arcs that it uses.
type arcTest func(arcs []int32) bool

func everyFlow([]int32) bool { return true }

// allFlows yields in turn each commodity's flow that is wanted, and holds few at a time. It does
// not decompose an aggregate whose joint flow is not wanted.
func (s *Solution) allFlows(wanted arcTest) iter.Seq2[int, model.Flow] {
	// Decomposing an aggregate gives the flows of all its members. Those within this many
	// commodities are kept for their turn, and for later ones it is decomposed again.
	const ahead = 1 << 17
	return func(yield func(int, model.Flow) bool) {
		n := s.answer.Problem.Network
		splitter, ready := decompose.NewSplitter(n), map[int]model.Flow{}
		skipped := make([]bool, len(s.answer.Point.Aggregates))
		for i, b := range s.answer.Point.Aggregates {
			skipped[i] = !wanted(b.Flow.Arcs)
		}
		for k := range n.Commodities {
			if skipped[s.views().aggregateOf[k]] {
				continue
			}
			if _, known := ready[k]; !known {
				b := s.aggregate(Commodity(k))
				for i, flow := range splitter.Split(b) {
					if member := int(b.Members[i]); member >= k && member < k+ahead {
						ready[member] = flow
					}
				}
			}
			if wanted(ready[k].Arcs) && !yield(k, ready[k]) {
				return
			}
			delete(ready, k)
		}
	}
}

// A Route is a path that some of a commodity takes, or a cycle if it ends where it starts.
type Route struct {
	Nodes  []Node // there is one more than there are arcs
	Arcs   []Arc
	Amount float64
}

// Routes yields routes that add up to a commodity's flows. They leave out a flow
// that a negative lower bound lets run against a one-way arc.
func (s *Solution) Routes(k Commodity) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		pool := &s.views().splitters
		splitter := pool.Get().(*decompose.Splitter)
		routes := splitter.Routes(s.flowOf(k))
		pool.Put(splitter)
		for _, r := range routes {
			if !yield(Route{converted[Node](r.Nodes), converted[Arc](r.Arcs), r.Amount}) {
				return
			}
		}
	}
}

func converted[T Node | Arc](indices []int32) []T {
	parts := make([]T, len(indices))
	for i, index := range indices {
		parts[i] = T(index)
	}
	return parts
}

// Loads returns the flow of all commodities together on each arc, with each unit counted by its
// class's size. On a two-way arc that is the sum of both ways.
func (s *Solution) Loads() []float64 {
	arcs, _ := s.loads()
	return arcs
}

// NodeLoads returns the load that enters each node by arcs.
func (s *Solution) NodeLoads() []float64 {
	_, nodes := s.loads()
	return nodes
}

func (s *Solution) loads() (arcs, nodes []float64) {
	n := s.answer.Problem.Network
	if n == nil {
		return []float64{}, nil
	}
	return s.answer.Point.Loads(n)
}

// Unserved yields each node at which some of a commodity's demand goes unserved, and how much.
func (s *Solution) Unserved(k Commodity) iter.Seq2[Node, float64] {
	return func(yield func(Node, float64) bool) {
		supplies, amount := s.answer.Problem.Network.Commodities[k].Supplies, 0.0
		shortfalls := s.aggregate(k).Shortfalls(int32(k))
		for i, short := range shortfalls {
			v := supplies[short.Supply].Node
			amount += short.Amount
			if i+1 < len(shortfalls) && supplies[shortfalls[i+1].Supply].Node == v {
				continue // the node has another demand
			}
			if !yield(Node(v), amount) {
				return
			}
			amount = 0
		}
	}
}

// Unused yields each node at which some of a commodity's available supply stays,
// and how much. That includes the origin of a demand that goes unserved.
func (s *Solution) Unused(k Commodity) iter.Seq2[Node, float64] {
	const rounding = 1e-9 // of what could be served; less than this is the error of the flows
	return func(yield func(Node, float64) bool) {
		c := &s.answer.Problem.Network.Commodities[k]
		if s.lacksFlows() != nil || !c.HasOptions() {
			return
		}
		supplied, demand := c.Totals()
		available := slices.DeleteFunc(slices.Clone(c.Supplies), func(s model.Supply) bool { return !s.Optional || s.Amount <= 0 })
		if len(available) == 0 {
			return
		}
		left := s.leftOver(k, available[0].Node)
		for _, supply := range available {
			amount := min(left[supply.Node], supply.Amount)
			if amount > rounding*min(supplied, demand) && !yield(Node(supply.Node), amount) {
				return
			}
		}
	}
}

// leftOver returns by node a commodity's supply less its net outflow. If the commodity is
// aggregated with others, it has just the one source, where all that is not delivered stays.
func (s *Solution) leftOver(k Commodity, source int32) map[int32]float64 {
	n, b, left := s.answer.Problem.Network, s.aggregate(k), map[int32]float64{}
	for i, supply := range n.Commodities[k].Supplies {
		if len(b.Members) > 1 {
			supply.Node = source
		}
		if supply.MayGoUnserved() {
			supply.Amount = -b.Served(int32(k), i, -supply.Amount)
		}
		left[supply.Node] += supply.Amount
	}
	if len(b.Members) == 1 {
		for i, a := range b.Flow.Arcs {
			left[n.Arcs[a].From] -= b.Flow.Amounts[i]
			left[n.Arcs[a].To] += b.Flow.Amounts[i]
		}
	}
	return left
}
