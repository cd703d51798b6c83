// Package roads lays out seeded, congested, road-like networks. It knows no model
// type, so that the command, the tests and the benchmarks can all use it.
package roads

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
)

// Options describes a congested problem.
type Options struct {
	Nodes, Commodities int
	// Destinations is the number of demands of each commodity: 4 if 0.
	Destinations int
	// Headroom is the capacity beyond what a known routing needs, as a share of
	// that: 0.1 if 0.
	Headroom float64
	Seed     uint64
}

type index interface{ ~int | ~int32 }

// A Builder takes the parts of a problem, and numbers each kind from zero.
type Builder[Node, Arc, Commodity index] interface {
	AddNode(name string) Node
	AddArc(from, to Node, cost, capacity float64) Arc
	AddCommodity(name string) Commodity
	SetSupply(k Commodity, v Node, amount float64)
	SetCommodityCost(k Commodity, a Arc, cost float64)
	SetCapacity(a Arc, capacity float64)
}

// Build fills an empty problem with a two-way grid that has some diagonals. The
// network and its costs depend on the seed and the number of nodes alone. It needs
// at least two nodes.
//
// The capacities fit a routing along random staircase paths, so the problem is
// feasible; that routing ignores the costs, so the cheap arcs fill up.
func Build[Node, Arc, Commodity index](p Builder[Node, Arc, Commodity], o Options) {
	g := newGrid(o.Nodes, rand.New(rand.NewPCG(o.Seed, 1)))
	for v := range o.Nodes {
		p.AddNode(fmt.Sprint("n", v+1))
	}
	for _, r := range g.roads {
		p.AddArc(Node(r.from), Node(r.to), r.cost, 0)
	}
	random := rand.New(rand.NewPCG(o.Seed, 2))
	for k := range o.Commodities {
		commodity := p.AddCommodity(fmt.Sprint("k", k+1))
		origin := random.IntN(o.Nodes)
		supplies := map[int]float64{}
		for range cmp.Or(o.Destinations, 4) {
			destination := (origin + 1 + random.IntN(o.Nodes-1)) % o.Nodes
			amount := float64(1 + random.IntN(100))
			supplies[origin] += amount
			supplies[destination] -= amount
			g.route(origin, destination, amount, random)
		}
		for v, amount := range supplies {
			p.SetSupply(commodity, Node(v), amount)
		}
		// A cost of its own keeps the commodity from being aggregated with another of its origin.
		own := random.IntN(len(g.roads))
		p.SetCommodityCost(commodity, Arc(own), g.roads[own].cost+float64(1+k%1000)/1000)
	}
	total := 0.0
	for _, r := range g.roads {
		total += r.load
	}
	least := total / float64(len(g.roads)) / 2 // half the mean load
	for a, r := range g.roads {
		p.SetCapacity(Arc(a), math.Ceil(max(r.load, least)*(1+cmp.Or(o.Headroom, 0.1))))
	}
}

type road struct {
	from, to   int
	cost, load float64
}

type grid struct {
	nodes, width int
	roads        []road
	between      map[[2]int]int // the road with these ends
}

func newGrid(nodes int, random *rand.Rand) *grid {
	g := &grid{nodes: nodes, width: int(math.Ceil(math.Sqrt(float64(nodes)))), between: map[[2]int]int{}}
	join := func(u, v int, length float64) {
		if v < nodes {
			for _, ends := range [2][2]int{{u, v}, {v, u}} {
				g.between[ends] = len(g.roads)
				g.roads = append(g.roads, road{from: ends[0], to: ends[1], cost: math.Round(length * (10 + 90*random.Float64()))})
			}
		}
	}
	for v := range nodes {
		join(v, v+g.width, 1)
		if (v+1)%g.width != 0 {
			join(v, v+1, 1)
			if random.IntN(3) == 0 {
				join(v, v+g.width+1, math.Sqrt2)
			}
		}
	}
	return g
}

// route loads a random shortest staircase, avoiding the gap in the last row.
func (g *grid) route(from, to int, amount float64, random *rand.Rand) {
	for from != to {
		across := from + cmp.Compare(to%g.width, from%g.width)
		next := from + g.width*cmp.Compare(to/g.width, from/g.width)
		if across != from && across < g.nodes && (next == from || next >= g.nodes || random.IntN(2) == 0) {
			next = across
		}
		g.roads[g.between[[2]int{from, next}]].load += amount
		from = next
	}
}
