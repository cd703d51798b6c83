package solve

import (
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/sparse"
)

// Pricing says whether a network is solved by column generation. Any other value leaves the choice to the plan.
type Pricing string

// The choices.
const (
	PricingOn  Pricing = "on"
	PricingOff Pricing = "off"
)

// Column generation pays from leastPairs commodity-arc pairs on, and from leastBlocks blocks.
const leastPairs, leastBlocks = 20_000, 8

// A Plan says how a problem will be solved, and in how much memory.
type Plan struct {
	Network   *plain.Network // nil for a linear program
	Generates bool           // the method is column generation
	Assigns   bool           // and it is that of traffic assignment
	// Bytes estimates the memory from above, and WholeBytes that for the whole problem.
	Bytes, WholeBytes int64

	small      bool  // a network of under leastPairs, which fits whole
	fixedBytes int64 // what column generation needs besides its subgraphs
}

// NewPlan takes traffic assignment where delays count. Otherwise it chooses between column
// generation and the whole problem, by a count of work.
func NewPlan(m *model.Problem, settings Settings) Plan {
	if lp := m.LP; lp != nil {
		bytes := programBytes(lp)
		return Plan{Bytes: bytes, WholeBytes: bytes}
	}
	n, assigns := plain.Expand(m.Network, settings.Tolerance), m.Network.NeedsAssignment()
	if !assigns {
		n = n.Reduce(sparse.NewRunner(settings.Threads))
	}
	c := countPairs(n)
	p := Plan{Network: n}
	p.WholeBytes, p.fixedBytes = networkBytes(n, c, settings.Threads)
	p.Bytes = p.WholeBytes
	if assigns {
		p.Generates, p.Assigns, p.Bytes = true, true, p.fixedBytes+toBytes(bushBytes*c.trees)
		return p
	}
	p.small = c.whole < leastPairs && p.WholeBytes <= settings.MaxMemory

	wanted := settings.Pricing == PricingOn
	if settings.Pricing != PricingOn && settings.Pricing != PricingOff {
		o := settings.Options
		asksForWhole := o.Preconditioner != "" && o.Preconditioner != ipm.Adaptive || o.FlowSolver != "" && o.FlowSolver != ipm.FlowAuto
		pays := c.whole >= leastPairs && len(n.Aggregates) >= leastBlocks && c.open < c.whole/2
		aloneFits := p.WholeBytes > settings.MaxMemory && p.fixedBytes <= settings.MaxMemory
		wanted = aloneFits || pays && !asksForWhole
	}
	p.Generates = wanted && settings.Start != whole.Cold && settings.Start != whole.Paper && !n.MayCycle() && !n.Rows.HasSizes()
	if p.Generates {
		p.Bytes = p.fixedBytes + subgraphBytes(n, c)
	}
	return p
}

// pairs counts a network's commodity-arc pairs.
type pairs struct {
	whole float64 // all of them
	trees float64 // those that the subgraphs are likely to hold, at most
	open  float64 // the work that column generation is likely to have with variables, in such pairs
	terms float64
}

func countPairs(n *plain.Network) (c pairs) {
	// Paths in networks that lie in the plane have about √nodes arcs, and in others fewer.
	// Those from one origin overlap, so n of them have about √n times as many.
	pathArcs := 2 * math.Sqrt(float64(n.Nodes))
	leads := make([]bool, n.Nodes)
	for _, v := range n.Tail {
		leads[v] = true
	}
	for i, members := range n.Aggregates {
		leader, ends, sources := n.Leader(i), 0, 0
		for _, k := range members {
			ends += len(n.Commodities[k].Supplies) - 1
		}
		for _, s := range leader.Supplies {
			if s.Amount > 0 {
				sources++
			}
		}
		arcs, terms, paths := float64(n.Arcs()), float64(len(leader.Terms)), float64(max(ends, 1))
		if leader.Restricted { // lanes are padded to the union of the arcs
			arcs = min(arcs, 2*terms)
		}
		tree := min(arcs, float64(n.Nodes), pathArcs*paths)
		c.whole += arcs
		c.terms += terms
		c.trees += 1.5 * min(tree, pathArcs*math.Sqrt(paths))
		c.open += tree / 4
		switch {
		case sources <= 1 && leader.Unbounded():
		case sources > 1 && sources <= tuning.MostSources && !leader.Restricted && !boundedOnTheWay(n, leader, leads):
			c.open += tree/4 + terms // transportation problems give its sources their duals
		default: // its own duals take many rounds, each with a search
			c.open += 10*tree + terms
		}
	}
	return c
}

// boundedOnTheWay reports whether a commodity has a bound of its own on an arc whose head
// leads on. The arcs by which supplies stay are not of that kind.
func boundedOnTheWay(n *plain.Network, c *model.Commodity, leads []bool) bool {
	return slices.ContainsFunc(c.Terms, func(t model.Term) bool {
		return t.Lower != 0 || t.Upper > 0 && t.Upper < math.Inf(1) && leads[n.Head[t.Arc]]
	})
}
