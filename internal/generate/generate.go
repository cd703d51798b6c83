// Package generate makes seeded test problems.
package generate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/braid/braid/mcnf"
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

// maxParts keeps a mistyped size from exhausting memory.
const maxParts = 50_000_000

// Validate returns an error for sizes that cannot be generated.
func (o Options) Validate() error {
	switch {
	case o.Nodes < 2 || o.Commodities < 1 || o.Destinations < 0:
		return fmt.Errorf("a problem needs at least 2 nodes, 1 commodity and 1 destination")
	case float64(o.Nodes) > maxParts/5 || float64(o.Commodities)*float64(max(o.Destinations, 4)) > maxParts:
		return fmt.Errorf("the most that can be generated is %d nodes and %d demands", maxParts/5, maxParts)
	case !(o.Headroom >= 0 && o.Headroom < 1e6):
		return fmt.Errorf("the headroom is %g: it must be a share from 0 up", o.Headroom)
	}
	return nil
}

// Congested returns a road-like network: a two-way grid with some diagonals. The
// network and its costs depend on the seed and the number of nodes alone.
//
// The capacities fit a routing along random staircase paths, so the problem is
// feasible; that routing ignores the costs, so the cheap arcs fill up.
func Congested(o Options) (*mcnf.Problem, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	g := newGrid(o.Nodes, rand.New(rand.NewPCG(o.Seed, 1)))
	random, total := rand.New(rand.NewPCG(o.Seed, 2)), 0.0
	for k := range o.Commodities {
		commodity, origin := g.AddCommodity(fmt.Sprint("k", k+1)), random.IntN(o.Nodes)
		supplies := map[int]float64{}
		for range cmp.Or(o.Destinations, 4) {
			destination, amount := (origin+1+random.IntN(o.Nodes-1))%o.Nodes, float64(1+random.IntN(100))
			supplies[origin] += amount
			supplies[destination] -= amount
			g.route(origin, destination, amount, random)
		}
		for v, amount := range supplies {
			g.SetSupply(commodity, mcnf.Node(v), amount)
		}
		// A cost of its own keeps the commodity from merging with another of its origin.
		own := mcnf.Arc(random.IntN(len(g.load)))
		g.SetCommodityCost(commodity, own, g.Cost(own)+float64(1+k%1000)/1000)
	}
	for _, load := range g.load {
		total += load
	}
	for a, load := range g.load {
		g.SetCapacity(mcnf.Arc(a), math.Ceil(max(load, total/float64(len(g.load))/2)*(1+cmp.Or(o.Headroom, 0.1))))
	}
	return g.Problem, nil
}

type grid struct {
	*mcnf.Problem
	nodes, width int
	arc          map[[2]int]mcnf.Arc
	load         []float64
}

func newGrid(nodes int, random *rand.Rand) *grid {
	g := &grid{Problem: new(mcnf.Problem), nodes: nodes, width: int(math.Ceil(math.Sqrt(float64(nodes)))), arc: map[[2]int]mcnf.Arc{}}
	for v := range nodes {
		g.AddNode(fmt.Sprint("n", v+1))
	}
	join := func(u, v int, length float64) {
		if v < nodes {
			for _, ends := range [2][2]int{{u, v}, {v, u}} {
				g.arc[ends] = g.AddArc(mcnf.Node(ends[0]), mcnf.Node(ends[1]), math.Round(length*(10+90*random.Float64())), 0)
				g.load = append(g.load, 0)
			}
		}
	}
	for v := range nodes {
		if join(v, v+g.width, 1); (v+1)%g.width != 0 {
			if join(v, v+1, 1); random.IntN(3) == 0 {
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
		g.load[g.arc[[2]int{from, next}]] += amount
		from = next
	}
}
