// Package transport solves transportation problems that have few sources and many sinks.
package transport

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// rounding is the share of the total supply below which a source counts as balanced.
const rounding = 1e-13

// patience bounds the augmentations for each pair of a source and a sink, so that rounding
// cannot keep Solve going. Far fewer than one are needed.
const patience = 8

// A Problem asks for the cheapest way to meet the demands from the supplies, which have the
// same total. It keeps its memory from one use to the next.
type Problem struct {
	Supply, Demand []float64
	// Potential is the dual of each supply: a sink takes flow only from the sources whose
	// cost plus potential is least. Solve starts from any finite ones, and leaves the least at 0.
	Potential []float64

	cost, flow []float64 // by source, and then by sink
	sources    []source
	// handover has, for each pair of sources, the sink of the first that the second could
	// take over most cheaply, or -1.
	handover []int32
	path     []move
}

// A move hands some of a sink's flow from one source to another.
type move struct {
	from, to int
	sink     int32
}

type source struct {
	excess   float64 // what it sends beyond its supply
	distance float64 // from a source with an excess, by handovers at their reduced costs
	before   int     // on that path, or -1
	settled  bool
}

// Resize readies the problem for so many sources and sinks. The caller then fills in all its numbers.
func (p *Problem) Resize(sources, sinks int) {
	p.Supply, p.Potential = buffer.Resized(p.Supply, sources), buffer.Resized(p.Potential, sources)
	p.Demand, p.cost = buffer.Resized(p.Demand, sinks), buffer.Resized(p.cost, sources*sinks)
}

// Costs returns the place for a source's cost to each sink. +Inf means that there is no way.
func (p *Problem) Costs(i int) []float64 { return p.cost[i*len(p.Demand):][:len(p.Demand)] }

// Flows returns what a source sends to each sink, after Solve.
func (p *Problem) Flows(i int) []float64 { return p.flow[i*len(p.Demand):][:len(p.Demand)] }

// Nearest returns the source whose cost to a sink plus potential is least, and that sum.
func (p *Problem) Nearest(sink int) (nearest int, distance float64) {
	distance = math.Inf(1)
	for i, potential := range p.Potential {
		if d := potential + p.cost[i*len(p.Demand)+sink]; d < distance {
			nearest, distance = i, d
		}
	}
	return nearest, distance
}

// Solve gives each sink to its nearest source, and then moves the excesses by successive
// shortest paths on the graph of the sources. So good first potentials leave little to do.
// Every sink that has a way is served, even if some source must keep an excess for that.
// Solve reports whether none does.
func (p *Problem) Solve() (balanced bool) {
	count, total := len(p.Supply), 0.0
	p.flow, p.sources = buffer.Zeroed(p.flow, len(p.cost)), buffer.Resized(p.sources, count)
	for i, supply := range p.Supply {
		p.sources[i].excess = -supply
		total += supply
	}
	for sink, demand := range p.Demand {
		if i, distance := p.Nearest(sink); distance <= math.MaxFloat64 {
			p.Flows(i)[sink] = demand
			p.sources[i].excess += demand
		}
	}
	p.handover = buffer.Resized(p.handover, count*count)
	for pair := range p.handover {
		p.findHandover(pair/count, pair%count)
	}
	for range patience * len(p.cost) {
		end := p.shortestPath(rounding * total)
		if end < 0 {
			break
		}
		p.augment(end)
	}
	least := slices.Min(p.Potential)
	for i := range p.Potential {
		p.Potential[i] -= least
	}
	return !slices.ContainsFunc(p.sources, func(s source) bool { return s.settled })
}

// Raise adds to the potentials of the sources that Solve could not relieve. That adds to the
// bound without end, and so proves that the supplies cannot meet the demands.
func (p *Problem) Raise(amount float64) {
	for i, s := range p.sources {
		if s.settled {
			p.Potential[i] += amount
		}
	}
}

// extra returns how much more a sink costs from source j than from source i.
func (p *Problem) extra(i, j int, sink int32) float64 {
	if sink < 0 {
		return math.Inf(1)
	}
	return p.Costs(j)[sink] - p.Costs(i)[sink]
}

func (p *Problem) findHandover(i, j int) {
	best, least := -1, math.Inf(1)
	if i != j {
		from, to := p.Costs(i), p.Costs(j)
		for sink, flow := range p.Flows(i) {
			if extra := to[sink] - from[sink]; extra < least && flow > 0 {
				best, least = sink, extra
			}
		}
	}
	p.handover[i*len(p.sources)+j] = int32(best)
}

// shortestPath is Dijkstra's method from the sources with an excess to the first with supply
// to spare, which it returns, or -1. It raises the potentials until that path costs nothing.
func (p *Problem) shortestPath(noise float64) (end int) {
	for i, s := range p.sources {
		p.sources[i] = source{excess: s.excess, distance: math.Inf(1), before: -1}
		if s.excess > noise {
			p.sources[i].distance = 0
		}
	}
	for end = p.settleNearest(); end >= 0 && p.sources[end].excess >= 0; end = p.settleNearest() {
		for j := range p.sources {
			reduced := p.extra(end, j, p.handover[end*len(p.sources)+j]) + p.Potential[j] - p.Potential[end]
			if to, d := &p.sources[j], p.sources[end].distance+max(0, reduced); d < to.distance {
				to.distance, to.before = d, end
			}
		}
	}
	for i, s := range p.sources {
		if end >= 0 && s.settled {
			p.Potential[i] += p.sources[end].distance - s.distance
		}
	}
	return end
}

func (p *Problem) settleNearest() int {
	nearest, least := -1, math.Inf(1)
	for i, s := range p.sources {
		if !s.settled && s.distance < least {
			nearest, least = i, s.distance
		}
	}
	if nearest >= 0 {
		p.sources[nearest].settled = true
	}
	return nearest
}

// augment hands over as much as it can along the path to a source.
func (p *Problem) augment(end int) {
	p.path = p.path[:0]
	first := end
	for ; p.sources[first].before >= 0; first = p.sources[first].before {
		from := p.sources[first].before
		m := move{from, first, p.handover[from*len(p.sources)+first]}
		// A sink that moves twice goes straight on, or a trace of its flow halfway would limit every step.
		if again := slices.IndexFunc(p.path, func(later move) bool { return later.sink == m.sink }); again >= 0 {
			m.to, p.path = p.path[again].to, p.path[:again]
		}
		p.path = append(p.path, m)
	}
	amount := min(p.sources[first].excess, -p.sources[end].excess)
	for _, m := range p.path {
		amount = min(amount, p.Flows(m.from)[m.sink])
	}
	p.sources[first].excess -= amount
	p.sources[end].excess += amount
	for _, m := range p.path {
		p.hand(m, amount)
	}
}

// hand makes a move, and brings the handovers of its two sources up to date.
func (p *Problem) hand(m move, amount float64) {
	i, j, sink, count := m.from, m.to, m.sink, len(p.sources)
	p.Flows(i)[sink] -= amount
	p.Flows(j)[sink] += amount
	for k := range count {
		if p.handover[i*count+k] == sink && p.Flows(i)[sink] == 0 {
			p.findHandover(i, k)
		}
		if best := &p.handover[j*count+k]; k != j && p.extra(j, k, sink) < p.extra(j, k, *best) {
			*best = sink
		}
	}
}
