package mcnf_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

var (
	bothMethods   = []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff}
	allObjectives = []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow}
)

// eachWay visits a plan's columns that are flows, with their arcs and the nodes that they leave.
func (p *plan) eachWay(visit func(c *planColumn, a mcnf.Arc, tail mcnf.Node)) {
	for j := range p.columns {
		c := &p.columns[j]
		var a mcnf.Arc
		var head mcnf.Node
		for row := range c.rows {
			fmt.Sscanf(row, "A%d", &a)
			fmt.Sscanf(row, "V%d", &head)
		}
		if from, to := p.Ends(a); !c.stays {
			visit(c, a, from+to-head)
		}
	}
}

// loosen widens a plan's capacities, so that it is more often feasible after other changes.
func (p *plan) loosen() {
	for a := range mcnf.Arc(p.Size().Arcs) {
		if row := fmt.Sprint("A", a); p.capacities[row] > 0 {
			p.capacities[row] *= 3
			p.SetCapacity(a, p.capacities[row])
		}
	}
}

// close gives some of a plan's arcs, nodes and groups a capacity of 0.
func (p *plan) close(r *rand.Rand) {
	for a := range mcnf.Arc(p.Size().Arcs) {
		if r.IntN(7) == 0 {
			p.SetCapacity(a, 0)
			p.capacities[fmt.Sprint("A", a)] = 0
		}
	}
	if v := r.IntN(6 * p.Size().Nodes); v < p.Size().Nodes {
		p.SetNodeCapacity(mcnf.Node(v), 0)
		p.capacities[fmt.Sprint("V", v)] = 0
	}
	if r.IntN(6) == 0 {
		p.SetGroupCapacity(0, 0)
		p.capacities["G"] = 0
	}
}

// tilt adds the fall between random heights to the costs, which makes no cycle negative.
// The ends of a two-way arc must be level, so most such arcs become one-way.
func (p *plan) tilt(r *rand.Rand) {
	heights := make([]float64, p.Size().Nodes)
	for v := range heights {
		heights[v] = float64(r.IntN(3)) * 7.3
	}
	fall := func(a mcnf.Arc) float64 {
		from, to := p.Ends(a)
		return heights[from] - heights[to]
	}
	for a := range mcnf.Arc(p.Size().Arcs) {
		p.SetTwoWay(a, p.TwoWay(a) && fall(a) == 0)
		p.SetCost(a, p.Cost(a)+fall(a))
	}
	p.eachWay(func(c *planColumn, a mcnf.Arc, tail mcnf.Node) {
		if from, _ := p.Ends(a); tail != from && !p.TwoWay(a) {
			c.upper = 0
			return
		}
		c.cost += fall(a)
		for row := range c.rows {
			var k mcnf.Commodity
			if _, err := fmt.Sscanf(row, "N%d_", &k); err == nil && c.ownCost {
				p.SetCommodityCost(k, a, c.cost)
			}
		}
	})
}

func TestClosedArcsAndNegativeCostsAgreeWithTheirDefinition(t *testing.T) {
	plansAgree(t, func(seed uint64) *plan {
		p, r := newPlan(seed), rand.New(rand.NewPCG(seed, 13))
		p.loosen()
		if seed%3 != 0 {
			p.close(r)
		}
		if seed%3 != 1 {
			p.tilt(r)
		}
		return p
	})
}

func TestDemandThatIsCutOffNeedsNoIteration(t *testing.T) {
	p := readFile(t, "testdata/cut-off")
	p.AddArc(2, 1, 1, open) // so that the node is not alone
	for _, pricing := range bothMethods {
		for _, objective := range []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion} {
			s := solve(t, p, mcnf.Settings{Objective: objective, Pricing: pricing})
			if s.Status != mcnf.Infeasible || s.Iterations != 0 || !strings.Contains(s.Message, "arc bc (B to C) at 0") {
				t.Errorf("%s with pricing %s: %+v", objective, pricing, s.Summary)
			}
		}
	}
}

func TestAClosedArcIsPricedAtWhatOpeningItWouldSave(t *testing.T) {
	// The route is 0, 1, 2 at 10. The closed arcs are a short cut, one that ends at a detour,
	// one to a detour that would still be too long, and one to nowhere.
	p := network(6, [][4]float64{{0, 1, 5, open}, {1, 2, 5, open}, {0, 3, 9, open}, {3, 2, 6, open}, {0, 4, 9, open}, {4, 2, 12, open},
		{0, 2, 3, 0}, {0, 3, 1, 0}, {0, 4, 1, 0}, {0, 5, 1, 0}}, []float64{4, 0, -4})
	for _, pricing := range bothMethods {
		s := solve(t, p, mcnf.Settings{Pricing: pricing})
		for i, want := range []float64{7, 3, 0, 0} {
			if got := s.Price(mcnf.Arc(6 + i)); !near(got, want, 1e-9) {
				t.Errorf("with pricing %s closed arc %d has the price %v, want %v", pricing, i, got, want)
			}
		}
	}
}

func TestClosedArcsHaveTheSamePricesOnAnyThreads(t *testing.T) {
	allowThreads(t, 2)
	p := city(1, 12, 400, 1)
	for a := mcnf.Arc(0); a < 200; a += 9 {
		from, to := p.Ends(a)
		p.AddArc(from, to, p.Cost(a)/2, 0)
	}
	one, two := solve(t, p, mcnf.Settings{Threads: 1}), solve(t, p, mcnf.Settings{Threads: 2})
	if one.PricingRounds == 0 || !bytes.Equal(asJSON(t, one), asJSON(t, two)) {
		t.Errorf("%+v on one thread, and %+v on two", one.Summary, two.Summary)
	}
}

func TestNegativeCostsWithNoNegativeCycleKeepColumnGeneration(t *testing.T) {
	for name, c := range map[string]struct {
		problem *mcnf.Problem
		want    float64
	}{
		"a cycle whose costs cancel": {network(4, [][4]float64{{0, 1, -0.3, 9}, {1, 2, -0.1, 9}, {2, 3, -0.2, 9}, {3, 1, 0.3, open}}, []float64{1, 0, 0, -1}), -0.6},
		"a closed negative cycle":    {network(3, [][4]float64{{0, 1, 1, 9}, {1, 2, 1, 9}, {2, 1, -7, 0}}, []float64{1, 0, -1}), 2},
		"a cycle through a centroid": {with(network(3, [][4]float64{{0, 1, 1, 9}, {1, 2, -5, 9}, {2, 1, 0, 9}}, []float64{1, 0, -1}), func(p *mcnf.Problem) { p.ForbidTransit(2) }), -4},
		"a penalty below the gain":   {with(network(3, [][4]float64{{2, 0, -9, 9}, {0, 1, 3, 9}}, []float64{1, -1}), func(p *mcnf.Problem) { p.SetPenalty(0, 2) }), 2},
	} {
		s := solve(t, c.problem, mcnf.Settings{Pricing: mcnf.PricingOn})
		if s.Status != mcnf.Optimal || !near(s.Objective, c.want, 1e-9) || s.PricingRounds == 0 || s.Recoveries > 0 {
			t.Errorf("%s: %+v, want %v", name, s.Summary, c.want)
		}
	}
}

func TestDemandsFromOneOriginShareANegativeCycle(t *testing.T) {
	p := network(5, [][4]float64{{0, 1, 1, 9}, {0, 2, 1, 9}, {3, 4, -3, 5}, {4, 3, 1, open}}, []float64{1, -1}, []float64{2, 0, -2})
	s := solve(t, p, mcnf.Settings{Pricing: mcnf.PricingOn})
	if s.Status != mcnf.Optimal || !near(s.Objective, -7, 1e-9) || !near(s.Flow(1, 2), 5, 1e-9) || !bytes.Contains(asJSON(t, s), []byte(`"bundles"`)) {
		t.Errorf("%+v", s.Summary)
	}
	conserves(t, p, s)
	p.SetCapacity(2, open)
	ray := solve(t, p, mcnf.Settings{}).Ray()
	if ray == nil || !(ray.Flow(0, 2) > 0) || ray.Flow(1, 2) != 0 || ray.Flow(1, 1) != 0 {
		t.Error("the ray is not the first demand's cycle")
	}
}
