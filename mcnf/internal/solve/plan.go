package solve

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// Pricing says whether a network is solved by pricing.
type Pricing string

// The choices.
const (
	PricingAuto Pricing = "auto"
	PricingOn   Pricing = "on"
	PricingOff  Pricing = "off"
)

// Bytes on the whole problem: for the solver's vectors, the copies that presolve makes,
// the answer, typical fill, and the garbage between collections. A linear program's
// text and names are counted too.
const (
	baseBytes, arcBytes, nodeBytes    = 16 << 20, 330, 400
	columnBytes, rowBytes, entryBytes = 900, 450, 90
)

// Bytes for the parts of a network itself, and what each thread keeps by arc or node in pricing.
const ownArcBytes, ownNodeBytes, commodityBytes, termBytes, threadBytes = 240, 100, 300, 100, 50

// Pricing's variables are seldom over openShare of the pairs in use, or openPerArc for each arc.
const openShare, openPerArc = 0.25, 40

// Pricing pays from leastPairs commodity-arc pairs on, and from leastBlocks blocks.
const leastPairs, leastBlocks = 20_000, 8

// A Plan says how a problem will be solved, and in how much memory.
type Plan struct {
	Priced bool
	// Bytes estimates the memory from above, and WholeBytes that without pricing.
	Bytes, WholeBytes int64
	// Blocks is the number of blocks of a network.
	Blocks int

	blocks     [][]int32
	fixedBytes int64 // what pricing needs besides its subgraphs
}

// NewPlan chooses between pricing and the whole problem by a count of work.
func NewPlan(m *model.Problem, settings Settings) Plan {
	if lp := m.LP; lp != nil {
		bytes := baseBytes + columnBytes*int64(lp.A.Cols) + rowBytes*int64(lp.A.Rows) + entryBytes*int64(len(lp.A.Index))
		return Plan{Bytes: bytes, WholeBytes: bytes}
	}
	n := m.Network
	p := Plan{blocks: form.Merge(n, settings.Tolerance)}
	c := countPairs(n, p.blocks)
	own := baseBytes + ownArcBytes*float64(len(n.Arcs)) + ownNodeBytes*float64(n.Nodes) + commodityBytes*float64(len(n.Commodities)) + termBytes*c.terms
	p.Blocks, p.WholeBytes = len(p.blocks), toBytes(own+arcBytes*c.whole+nodeBytes*float64(n.Nodes)*float64(len(p.blocks)))
	p.fixedBytes = toBytes(own + threadBytes*float64(min(cmp.Or(settings.Threads, math.MaxInt), runtime.GOMAXPROCS(0)))*float64(len(n.Arcs)+n.Nodes))

	o := settings.Options
	wanted := settings.Pricing == PricingOn
	if settings.Pricing != PricingOn && settings.Pricing != PricingOff {
		asksForWhole := o.Preconditioner != "" && o.Preconditioner != ipm.Adaptive || o.FlowSolver != "" && o.FlowSolver != ipm.FlowAuto
		wanted = p.WholeBytes > settings.MaxMemory && p.fixedBytes <= settings.MaxMemory || !asksForWhole && c.whole >= leastPairs && len(p.blocks) >= leastBlocks && c.open < c.whole/2
	}
	if p.Priced, p.Bytes = wanted && settings.Start != Cold && settings.Start != Paper && colgen.Applies(n), p.WholeBytes; p.Priced {
		p.Bytes = p.fixedBytes + baseBytes + toBytes(colgen.Memory(min(c.trees*openShare, openPerArc*float64(len(n.Arcs))), c.trees))
	}
	return p
}

func toBytes(bytes float64) int64 { return int64(min(bytes, 1<<60)) }

// pairs counts a network's commodity-arc pairs.
type pairs struct {
	whole float64 // all of them
	trees float64 // those that the subgraphs are likely to hold, at most
	open  float64 // the work that pricing is likely to have with variables, in such pairs
	terms float64
}

func countPairs(n *model.Network, blocks [][]int32) (c pairs) {
	// Paths in networks that lie in the plane have about √nodes arcs, and in others fewer.
	// Those from one origin overlap, so n of them have about √n times as many.
	pathArcs := 2 * math.Sqrt(float64(n.Nodes))
	for _, members := range blocks {
		first, ends, sources := &n.Commodities[members[0]], 0, 0
		for _, k := range members {
			ends += len(n.Commodities[k].Supplies) - 1
		}
		for _, s := range first.Supplies {
			if s.Amount > 0 {
				sources++
			}
		}
		arcs, bounded := float64(len(n.Arcs)), sources > 1
		if first.Restricted { // lanes are padded to the union of the arcs
			arcs = min(arcs, 2*float64(len(first.Terms)))
		}
		for _, t := range first.Terms {
			bounded = bounded || t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1)
		}
		tree := min(arcs, float64(n.Nodes), pathArcs*float64(max(ends, 1)))
		c.whole, c.trees, c.terms = c.whole+arcs, c.trees+1.5*min(tree, pathArcs*math.Sqrt(float64(max(ends, 1)))), c.terms+float64(len(first.Terms))
		if c.open += tree / 4; bounded { // its own prices take many rounds, each with a search
			c.open += 10*tree + float64(len(first.Terms))
		}
	}
	return c
}

// Fits returns an error if the plan needs more memory than the limit. How many routes
// pricing needs is only a guess, so it counts them itself as they come.
func (p Plan) Fits(limit int64) error {
	if p.Priced && p.fixedBytes > limit || !p.Priced && p.Bytes > limit {
		return fmt.Errorf("the problem needs about %s of memory, and the limit is %s", machine.Size(p.Bytes), machine.Size(limit))
	}
	return nil
}
