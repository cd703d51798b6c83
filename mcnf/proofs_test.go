package mcnf_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

func proofCase(t *testing.T, name string) *mcnf.Problem {
	return readFile(t, filepath.Join("testdata/proofs", name))
}

// The flows cost 510 and the least is 20, under a penalty of 2^60.
func TestAHugePenaltyHidesNoDearFlows(t *testing.T) {
	s, err := mcnf.ReadSolution("testdata/proofs/false-proof.json")
	if err != nil {
		t.Fatal(err)
	}
	for _, cost := range []float64{0, 510} {
		s.Cost = cost
		if _, err := mcnf.Verify(proofCase(t, "false-proof"), s, 0); err == nil || !strings.Contains(err.Error(), "not the cheapest") {
			t.Errorf("at a stated cost of %g: %v", cost, err)
		}
	}
}

// sameFlows checks that the commodities' flows and routes both add up to the loads.
func sameFlows(t *testing.T, p *mcnf.Problem, s *mcnf.Solution) {
	t.Helper()
	loads := s.Loads()
	flows, routes := make([]float64, len(loads)), make([]float64, len(loads))
	for k := range mcnf.Commodity(p.Size().Commodities) {
		for a, flow := range s.Flows(k) {
			flows[a] += math.Abs(flow)
		}
		for route := range s.Routes(k) {
			for _, a := range route.Arcs {
				routes[a] += route.Amount
			}
		}
	}
	for a, load := range loads {
		if !near(flows[a], load, 1e-9) || !near(routes[a], load, 1e-9) {
			t.Errorf("arc %d has the load %v, flows of %v and routes of %v", a, load, flows[a], routes[a])
		}
	}
}

func TestAHugeDemandAsksForAsMuchAsPossible(t *testing.T) {
	for path, want := range map[string][2]float64{"testdata/proofs/huge-demand": {16.8, 223.1}, "../examples/relief": {1240, 47310}} {
		for _, scale := range []float64{1e3, 1e6, 1e9, 1e12, 1e16, 1e18} {
			for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
				p := readFile(t, path)
				p.ScaleDemands(scale)
				settings := mcnf.Settings{Objective: mcnf.MaxFlow, Pricing: pricing}
				s := reread(t, solve(t, p, settings))
				settings.From = s
				for _, s := range []*mcnf.Solution{s, solve(t, p, settings)} {
					if _, err := mcnf.Verify(p, s, 0); err != nil || !near(s.Objective, want[0], 1e-9) || !near(s.Cost, want[1], 1e-9) {
						t.Errorf("%s times %g, pricing %v: %v, %+v", path, scale, pricing, err, s.Summary)
					}
					sameFlows(t, p, s)
				}
			}
		}
	}
}

// The penalties are all but the whole objective, and yet the flows matter.
func TestAHugeDemandWithAPenaltyIsServedWhereThatPays(t *testing.T) {
	p := proofCase(t, "huge-demand")
	p.ScaleDemands(1e18)
	p.SetPenalty(0, 15)
	s := solve(t, p, mcnf.Settings{})
	if loads := s.Loads(); s.Status != mcnf.Optimal || !near(s.Objective, 15e18, 1e-12) || !near(loads[1], 11.4, 1e-9) || loads[2] != 0 {
		t.Errorf("%+v, with the loads %v", s.Summary, loads)
	}
}

func TestDemandThatIsMetAtItsOwnNodeIsServed(t *testing.T) {
	p := proofCase(t, "local-demand")
	doubled := with(p.Clone(), func(p *mcnf.Problem) { p.ScaleDemands(2) })
	for q, want := range map[*mcnf.Problem]float64{p: 10, converted(t, p, "p.json"): 10, converted(t, p, "p.csv"): 10, doubled: 20} {
		s := solve(t, q, mcnf.Settings{Objective: mcnf.MaxFlow})
		program, err := q.Program(mcnf.MaxFlow)
		if err != nil {
			t.Fatal(err)
		}
		if lp := solve(t, program, mcnf.Settings{}); !near(s.Objective, want, 1e-9) || !near(s.Cost, 0.6*want, 1e-9) || !near(lp.Objective, want, 1e-8) {
			t.Errorf("want %v: %+v, and %v as a program", want, s.Summary, lp.Objective)
		}
	}
}

func TestTheLoadsHoldNoCycleThatTheFlowsLack(t *testing.T) {
	p := proofCase(t, "idle-circle")
	s := solve(t, p, mcnf.Settings{Objective: mcnf.MaxFlow, Pricing: mcnf.PricingOff})
	if !near(s.Objective, 300.1, 1e-9) {
		t.Errorf("%+v", s.Summary)
	}
	sameFlows(t, p, s)
	sameFlows(t, p, reread(t, s))
}

func TestAnEditedCopyOfTheProblemIsRefused(t *testing.T) {
	p := network(4, [][4]float64{{0, 1, 3, 77}, {1, 2, 4, open}, {0, 2, 55, 9}, {3, 2, 1, open}}, []float64{0, 0, -6, 6}, []float64{2, 0, -2})
	p.AddGroup("g", 88, 0, 2)
	p.SetNodeCapacity(1, 99)
	p.SetBounds(0, 2, 0, 44)
	p.SetPenalty(1, 33)
	s := solve(t, p, mcnf.Settings{Pricing: mcnf.PricingOn})
	for _, c := range [][3]string{
		{`"capacity":77`, `"capacity":78`, "the capacity 78 on arc 1 (1 to 2), where the problem has 77"},
		{`"cost":55`, `"cost":5`, "the cost 5 on arc 3"},
		{`"cost":55`, `"cost":55,"two_way":true`, "two_way true on arc 3"},
		{`"capacity":88`, `"capacity":1`, "the capacity 1 for group g"},
		{`[1,99,`, `[1,98,`, "the capacity 98 at node 2"},
		{`[2,-6]`, `[2,-7]`, "for commodity 1, it has the supply -7 at node 3"},
		{`[2,-2,33]`, `[2,-2,3]`, "the penalty 3 at node 3"},
		{`[2,0,44]`, `[2,0,45]`, "the upper bound 45 on arc 3"},
		{`"dual_objective":`, `"dual_objective":1`, "states the dual objective"},
		{`"gap":`, `"gap":0.5,"other":`, "states the gap 0.5"},
		{`"primal_residual":`, `"primal_residual":-1,"other":`, "states the primal residual"},
		{`"dual_residual":`, `"other":`, "states the dual residual"},
	} {
		changed, err := edited(t, s, c[0], c[1])
		if err == nil {
			_, err = mcnf.Verify(p, changed, 0)
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: want %q, got %v", c[1], c[2], err)
		}
	}
}
