package mcnf_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/model"
)

// freeColumns collects the columns of a program that are strictly between their
// bounds, slacks included. At a vertex they are independent.
type freeColumns struct {
	rows    int
	columns []map[int]float64
}

// add takes a column if its value is further than a margin from both bounds.
func (c *freeColumns) add(x, lower, upper, margin float64, entries map[int]float64) {
	if x-lower > margin && upper-x > margin {
		c.columns = append(c.columns, entries)
	}
}

// surplus returns the dimension of the face that the point is inside.
func (c *freeColumns) surplus() int {
	if len(c.columns) == 0 {
		return 0
	}
	a := mat.NewDense(c.rows, len(c.columns), nil)
	for j, column := range c.columns {
		for i, value := range column {
			a.Set(i, j, value)
		}
	}
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return len(c.columns) - svd.Rank(1e-10)
}

// networkColumns takes every commodity by itself, though the solver merges them.
func networkColumns(n *model.Network, s *mcnf.Solution) *freeColumns {
	limits := len(n.Arcs) + len(n.Groups)
	c, loads := &freeColumns{rows: limits + n.Nodes*len(n.Commodities)}, make([]float64, limits)
	for k := range n.Commodities {
		for use := range n.Uses(&n.Commodities[k]) {
			x, entries := s.Flow(mcnf.Commodity(k), mcnf.Arc(use.Arc)), map[int]float64{int(use.Arc): 1}
			for g, group := range n.Groups {
				if slices.Contains(group.Arcs, use.Arc) {
					entries[len(n.Arcs)+g] = 1
				}
			}
			for i := range entries {
				loads[i] += x
			}
			entries[limits+k*n.Nodes+int(n.Arcs[use.Arc].From)]++
			entries[limits+k*n.Nodes+int(n.Arcs[use.Arc].To)]--
			c.add(x, use.Lower, use.Upper, 1e-13*math.Abs(x), entries)
		}
	}
	for i, load := range loads {
		var capacity float64
		if i < len(n.Arcs) {
			capacity = n.Arcs[i].Capacity
		} else {
			capacity = n.Groups[i-len(n.Arcs)].Capacity
		}
		c.add(load, math.Inf(-1), capacity, 1e-10*max(1, load), map[int]float64{i: 1})
	}
	return c
}

// programColumns leaves out a free column at 0 if its program has no vertex at all.
func programColumns(lp *model.LP, x []float64) (c, unbounded *freeColumns) {
	c, unbounded = &freeColumns{rows: lp.A.Rows}, &freeColumns{rows: lp.A.Rows}
	add := func(x, lower, upper float64, entries map[int]float64) {
		if c.add(x, lower, upper, 1e-10, entries); math.IsInf(lower, -1) && math.IsInf(upper, 1) {
			unbounded.add(x, lower, upper, 0, entries)
		}
	}
	for j := range x {
		entries := map[int]float64{}
		for i := range lp.A.Rows {
			entries[i] = lp.A.At(i, j)
		}
		add(x[j], lp.Lower[j], lp.Upper[j], entries)
	}
	activity := make([]float64, lp.A.Rows)
	lp.A.MulVecTo(activity, x)
	for i := range activity {
		add(activity[i], lp.RowLower[i], lp.RowUpper[i], map[int]float64{i: 1})
	}
	return c, unbounded
}

// faceDimension is 0 at a vertex. Lines that lie wholly in a program do not count.
func faceDimension(p *mcnf.Problem, s *mcnf.Solution) int {
	m := mcnf.ModelOf(p)
	if m.LP == nil {
		return networkColumns(m.Network, s).surplus()
	}
	c, unbounded := programColumns(m.LP, s.Values())
	return c.surplus() - unbounded.surplus()
}

// A family draws the costs and amounts of a kind of network.
type family struct {
	name         string
	cost, amount func(*rand.Rand) float64
}

func tenths(r *rand.Rand) float64 { return float64(1+r.IntN(90)) / 10 }

var families = []family{
	{"ties", func(r *rand.Rand) float64 { return float64(r.IntN(2)) }, tenths},
	{"plain", tenths, tenths},
	{"wide costs", func(r *rand.Rand) float64 { return tenths(r) * math.Pow10(3*r.IntN(5)-3) }, tenths},
	{"wide amounts", tenths, func(r *rand.Rand) float64 { return tenths(r) * math.Pow10(3*r.IntN(4)-6) }},
}

// network returns demands from a few origins on a ring, which has no limit but is
// dear, and on chords with capacities.
func (f family) network(seed uint64) *mcnf.Problem {
	random, p := rand.New(rand.NewPCG(seed, 12)), new(mcnf.Problem)
	nodes := 3 + random.IntN(8)
	node := func() mcnf.Node { return mcnf.Node(random.IntN(nodes)) }
	for range nodes {
		p.AddNode("")
	}
	for v := range nodes {
		p.AddArc(mcnf.Node(v), mcnf.Node((v+1)%nodes), 3*f.cost(random), mcnf.Unlimited)
	}
	for range 3 * nodes {
		p.AddArc(node(), node(), f.cost(random), f.amount(random))
	}
	for range 1 + random.IntN(8) {
		from := random.IntN(3)
		p.AddDemand("", mcnf.Node(from), mcnf.Node((from+1+random.IntN(nodes-1))%nodes), f.amount(random))
	}
	return p
}

var methods = []mcnf.Pricing{mcnf.PricingOff, mcnf.PricingOn}

func mustBeVertex(t *testing.T, name string, p *mcnf.Problem, settings mcnf.Settings) (interior int) {
	t.Helper()
	plain := solve(t, p, mcnf.Settings{Threads: 1})
	if plain.Status == mcnf.Infeasible { // which a loose tolerance may forgive
		return 0
	}
	settings.Vertex = true
	s := solve(t, p, settings)
	if s.Status != plain.Status || s.Status == mcnf.Stalled {
		t.Errorf("%s: %s (%s), and %s without Vertex", name, s.Status, s.Message, plain.Status)
	} else if s.Status == mcnf.Optimal {
		if dimension := faceDimension(p, s); dimension != 0 || s.PrimalResidual > 1e-10 || !near(s.Objective, plain.Objective, max(1e-8, 2*settings.Tolerance)) || s.Message+plain.Message != "" {
			t.Errorf("%s: on a face of dimension %d, with %+v %s; without Vertex, %v %s", name, dimension, s.Quality, s.Message, plain.Objective, plain.Message)
		}
		return min(1, faceDimension(p, plain))
	}
	return 0
}

func TestVerticesAreBasic(t *testing.T) {
	count, interior := *seeds/2, 0
	if testing.Short() {
		count /= 4
	}
	for seed := range count {
		// A loose tolerance makes a poor guess of the support.
		settings := mcnf.Settings{Threads: 1, Tolerance: []float64{0, 0, 1e-1}[seed%3], Pricing: methods[seed/4%2]}
		f := families[int(seed)%len(families)]
		interior += mustBeVertex(t, fmt.Sprint("awkward ", seed), awkward(t, seed), settings)
		interior += mustBeVertex(t, fmt.Sprint(f.name, " ", seed), f.network(seed), settings)
	}
	if interior < int(count)/10 {
		t.Errorf("only %d problems have an optimum that is no vertex", interior)
	}
}

func TestOneCommodityWithWholeDataHasWholeFlows(t *testing.T) {
	for seed := range uint64(40) {
		random, p := rand.New(rand.NewPCG(seed, 13)), new(mcnf.Problem)
		const nodes = 30
		k, large := p.AddCommodity(""), []int{9, 1e12}[seed%2]
		for range nodes {
			p.AddNode("")
		}
		for v := range mcnf.Node(nodes) {
			p.AddArc(v, (v+1)%nodes, 4, mcnf.Unlimited)
			for range 3 {
				p.AddArc(v, mcnf.Node(random.IntN(nodes)), float64(random.IntN(2)), float64(random.IntN(large)))
			}
			if amount := float64(random.IntN(large)); v < nodes/2 {
				p.SetSupply(k, v, amount)
				p.SetSupply(k, v+nodes/2, -amount)
			}
		}
		s := solve(t, p, mcnf.Settings{Vertex: true, Threads: 1, Pricing: methods[seed/2%2]})
		if s.Status != mcnf.Optimal || s.PrimalResidual != 0 || slices.ContainsFunc(s.Loads(), func(x float64) bool { return x != math.Trunc(x) }) {
			t.Errorf("seed %d: %s with a residual of %g and flows %v", seed, s.Status, s.PrimalResidual, s.Loads())
		}
	}
}

// A flow is real only if its reduced cost is 0, to rounding error. Column generation may have
// left out an arc that gains less than the tolerance, so then only small flows count. Now and
// then its prices are only as good as the tolerance, and tell nothing.
func TestFlowsHoldNoTraces(t *testing.T) {
	var rough uint64
	for seed := range *seeds / 2 {
		f := families[int(seed)%len(families)]
		p := f.network(seed)
		s := solve(t, p, mcnf.Settings{Threads: 1, Pricing: methods[seed/4%2]})
		if s.Status != mcnf.Optimal || s.Message != "" {
			t.Fatalf("%s %d: %+v", f.name, seed, s.Summary)
		}
		if s.Stats.PricingRounds > 0 && s.Gap > 1e-9 {
			if rough++; rough > 1+*seeds/100 {
				t.Errorf("%s %d: %d solves have left a gap", f.name, seed, rough)
			}
			continue
		}
		dearest := 1.0
		for a := range mcnf.Arc(p.Size().Arcs) {
			dearest = max(dearest, p.Cost(a))
		}
		for k := range mcnf.Commodity(p.Size().Commodities) {
			left, amount := make([]float64, p.Size().Nodes), 0.0
			for v, supply := range p.Supplies(k) {
				left[v], amount = supply, math.Abs(supply)
			}
			for a, x := range s.Flows(k) {
				from, to := p.Ends(a)
				left[from] -= x
				left[to] += x
				reduced := p.Cost(a) + s.Price(a) - s.Potential(k, from) + s.Potential(k, to)
				if from == to || x < 1e-11*amount || reduced > 1e-12*dearest && (s.Stats.PricingRounds == 0 || x < 1e-3*amount) {
					t.Errorf("%s %d: commodity %d has %g of %g on arc %d, at a reduced cost of %g", f.name, seed, k, x, amount, a, reduced)
				}
			}
			if missed := max(slices.Max(left), -slices.Min(left)); missed > 1e-12*amount {
				t.Errorf("%s %d: commodity %d misses a balance by %g of %g", f.name, seed, k, missed, amount)
			}
		}
	}
}

func TestCleanFlowsAreExactAndSmallOnesStay(t *testing.T) {
	p := new(mcnf.Problem)
	a, b, c, d := p.AddNode(""), p.AddNode(""), p.AddNode(""), p.AddNode("")
	p.AddArc(a, c, 1, 11273.5)
	p.AddArc(a, c, 2, mcnf.Unlimited)
	p.AddArc(a, c, 9, mcnf.Unlimited)
	p.AddArc(b, c, 1, mcnf.Unlimited)
	p.AddArc(c, d, 1, mcnf.Unlimited)
	p.AddArc(c, d, 3, mcnf.Unlimited)
	p.AddArc(a, c, 0.5, 2e-7)
	k := p.AddCommodity("")
	for v, supply := range []float64{20000.1, 1000.3, -21000.4} {
		p.SetSupply(k, mcnf.Node(v), supply)
	}
	p.SetBounds(k, 2, 1000.1, 5000)
	p.SetBounds(k, 6, 0, 0)
	small := p.AddDemand("", a, d, 5e-7)
	p.SetBounds(small, 0, 0, 0)
	for _, pricing := range methods {
		s := solve(t, p, mcnf.Settings{Pricing: pricing})
		for k, want := range [][]float64{{11273.5, 7726.5, 1000.1, 1000.3, 0, 0, 0}, {0, 3e-7, 0, 0, 5e-7, 0, 2e-7}} {
			for a, want := range want {
				if got := s.Flow(mcnf.Commodity(k), mcnf.Arc(a)); got != want {
					t.Errorf("pricing %s: commodity %d has %v on arc %d, not %v", pricing, k, got, a, want)
				}
			}
		}
	}
}

func TestPlannersModelsHaveVertices(t *testing.T) {
	for seed := range *seeds / 5 {
		p := newPlan(seed).Problem
		settings := mcnf.Settings{Threads: 1, Pricing: methods[seed%2], Objective: []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow}[seed%3]}
		plain, _ := mcnf.Solve(t.Context(), p, settings)
		settings.Vertex = true
		s, _ := mcnf.Solve(t.Context(), p, settings)
		if s.Status != plain.Status || s.Status == mcnf.Optimal && (s.Message+plain.Message != "" || s.PrimalResidual > 1e-10 || !near(s.Objective, plain.Objective, 1e-8)) {
			t.Errorf("seed %d: %s at %+v %s, and without Vertex %s at %v %s", seed, s.Status, s.Quality, s.Message, plain.Status, plain.Objective, plain.Message)
		}
	}
}

// Supplies that balance only to the tolerance cannot be met more closely.
func TestAVertexSaysWhatItLacks(t *testing.T) {
	p := new(mcnf.Problem)
	k, from := p.AddCommodity(""), p.AddNode("")
	p.SetSupply(k, from, 1)
	for range 3 {
		to := p.AddNode("")
		p.AddArc(from, to, 1, mcnf.Unlimited)
		p.SetSupply(k, to, -0.333333333)
	}
	if s := solve(t, p, mcnf.Settings{Vertex: true}); s.Status != mcnf.Optimal || !strings.Contains(s.Message, "feasible only to 1.0e-09") {
		t.Errorf("%+v", s.Summary)
	}
}
