package decompose

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A Delivery is what one member of an aggregate brings to a node.
type Delivery struct {
	Member int // its place in the aggregate
	Node   int32
	Amount float64
}

// Served yields the positive amounts that an aggregate's demands get.
func Served(n *model.Network, b *model.Aggregate) iter.Seq[Delivery] {
	return func(yield func(Delivery) bool) {
		for member, k := range b.Members {
			for i, s := range n.Commodities[k].Supplies {
				amount := -s.Amount
				if s.MayGoUnserved() {
					amount = b.Served(k, i, amount)
				}
				if amount > 0 && !yield(Delivery{member, s.Node, amount}) {
					return
				}
			}
		}
	}
}

// A Splitter decomposes a network's flows, in time that depends only on the arcs that they use.
type Splitter struct {
	network *model.Network
	tracer  Tracer

	// The graph of the present flow has an arc for each of its entries.
	place          []int32 // of each of the network's nodes, plus one
	nodes          []int32
	tail, head     []int32
	amount, supply []float64
}

// NewSplitter returns a splitter for one goroutine.
func NewSplitter(n *model.Network) *Splitter {
	return &Splitter{network: n, place: make([]int32, n.Nodes)}
}

func (s *Splitter) node(v int32) int32 {
	if s.place[v] == 0 {
		s.nodes, s.supply = append(s.nodes, v), append(s.supply, 0)
		s.place[v] = int32(len(s.nodes))
	}
	return s.place[v] - 1
}

func (s *Splitter) load(flow model.Flow) {
	for _, v := range s.nodes {
		s.place[v] = 0
	}
	s.nodes, s.tail, s.head, s.amount, s.supply = s.nodes[:0], s.tail[:0], s.head[:0], s.amount[:0], s.supply[:0]
	for i, a := range flow.Arcs {
		tail, head, amount := s.network.Arcs[a].Along(flow.Amounts[i])
		s.tail, s.head, s.amount = append(s.tail, s.node(tail)), append(s.head, s.node(head)), append(s.amount, amount)
	}
}

// Split returns the flow of each member of an aggregate that has one source. Each meets
// its demands exactly, wherever the joint flow has a route to them. Flow that goes round
// cycles is the largest member's, so that the flows add up to the joint one.
func (s *Splitter) Split(b *model.Aggregate) []model.Flow {
	flows := make([]model.Flow, len(b.Members))
	if len(b.Members) == 1 || len(b.Flow.Arcs) == 0 {
		flows[0] = b.Flow
		return flows
	}
	s.load(b.Flow)
	deliveries, sizes := slices.Collect(Served(s.network, b)), make([]float64, len(b.Members))
	for i, d := range deliveries {
		deliveries[i].Node = s.node(d.Node)
		sizes[d.Member] += d.Amount
	}
	for _, k := range b.Members {
		for _, supply := range s.network.Commodities[k].Supplies {
			if supply.Amount > 0 {
				source := s.node(supply.Node)
				s.supply[source] = math.Inf(1)
			}
		}
	}
	// The small go first, so that the large take the rounding errors.
	slices.SortStableFunc(deliveries, func(d, e Delivery) int { return cmp.Compare(sizes[d.Member], sizes[e.Member]) })
	total := model.NewAccumulator(len(s.tail))
	add := func(route []int32, amount float64) {
		for _, i := range route {
			total.Add(i, amount)
		}
	}
	take := func() model.Flow {
		flow := total.Take()
		for j, entry := range flow.Arcs {
			flow.Arcs[j], flow.Amounts[j] = b.Flow.Arcs[entry], math.Copysign(flow.Amounts[j], b.Flow.Amounts[entry])
		}
		return flow
	}
	var cycles []Route
	s.tracer.Reset(s.tail, s.head, s.amount, s.supply)
	s.tracer.Cycle = func(entries []int32, amount float64) {
		cycles = append(cycles, Route{Arcs: slices.Clone(entries), Amount: amount})
	}
	var again Tracer
	member := 0
	for i, d := range deliveries {
		if i > 0 && d.Member != member {
			flows[member] = take()
		}
		member = d.Member
		if !s.tracer.Serve(d.Node, d.Amount, 0, math.MaxInt, add) { // others have used up its flow
			again.Reset(s.tail, s.head, s.amount, s.supply)
			again.Serve(d.Node, d.Amount, 0, 1, add)
		}
	}
	s.tracer.Cycles()
	s.tracer.Cycle = nil
	for _, cycle := range cycles {
		add(cycle.Arcs, cycle.Amount)
	}
	flows[member] = take()
	return flows
}

// A Route is a path or a cycle, and the amount that takes it.
type Route struct {
	Nodes, Arcs []int32 // there is one more node than there are arcs
	Amount      float64
}

// traceShare is the share of a demand, or of a commodity's largest flow, below which
// what is left is the method's traces rather than a route.
const traceShare = 1e-9

// Routes takes one commodity's flow apart. It leaves out what runs against a one-way arc.
func (s *Splitter) Routes(flow model.Flow) (routes []Route) {
	s.load(flow)
	size, largest := make([]float64, len(s.nodes)), 0.0
	for i, amount := range s.amount {
		if amount > 0 && s.tail[i] != s.head[i] {
			s.supply[s.tail[i]] += amount
			size[s.tail[i]] += amount
			s.supply[s.head[i]] -= amount
		}
		largest = max(largest, amount)
	}
	for v, amount := range s.supply {
		if math.Abs(amount) < 10*rounding*size[v] {
			s.supply[v] = 0
		}
	}
	add := func(entries []int32, amount float64) {
		route := Route{make([]int32, 1, len(entries)+1), make([]int32, 0, len(entries)), amount}
		route.Nodes[0] = s.nodes[s.tail[entries[len(entries)-1]]]
		for _, i := range slices.Backward(entries) {
			route.Nodes, route.Arcs = append(route.Nodes, s.nodes[s.head[i]]), append(route.Arcs, flow.Arcs[i])
		}
		routes = append(routes, route)
	}
	s.tracer.Reset(s.tail, s.head, s.amount, s.supply)
	s.tracer.Cycle = func(entries []int32, amount float64) {
		if amount > traceShare*largest {
			add(entries, amount)
		}
	}
	for v, balance := range s.supply {
		for left := -balance; left > 0 && left > -balance*traceShare; {
			entries, amount := s.tracer.Route(int32(v), left)
			if amount == 0 {
				break
			}
			// Drop what is rounding error both to the demand and to the source.
			if source := s.tail[entries[len(entries)-1]]; amount > 100*rounding*min(-balance, size[source]) {
				add(entries, amount)
			}
			left -= amount
		}
	}
	s.tracer.Cycles()
	s.tracer.Cycle = nil
	return routes
}
