package mcnf_test

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

func crowded(scale float64) map[string]*mcnf.Problem {
	problems := map[string]*mcnf.Problem{"tight roads": testproblem.Roads(2, 8, 24, 1.1), "roomier roads": testproblem.Roads(3, 7, 20, 1.4)}
	for _, p := range problems {
		p.ScaleDemands(scale)
	}
	return problems
}

func TestOneWeightedSolveReachesEachObjective(t *testing.T) {
	allowThreads(t, 3)
	for objective, scale := range map[mcnf.Objective]float64{mcnf.Congestion: 1, mcnf.MaxFlow: 2} {
		for name, p := range crowded(scale) {
			var log strings.Builder
			got := solve(t, p, mcnf.Settings{Objective: objective, Pricing: mcnf.PricingOn, Threads: 1, Log: &log})
			want := solve(t, p, mcnf.Settings{Objective: objective, Pricing: mcnf.PricingOff})
			if got.Status != mcnf.Optimal || !near(got.Objective, want.Objective, 2e-8) || !near(got.Cost, want.Cost, 1e-6) {
				t.Errorf("%s of %s: %+v, but the whole network gives %+v", objective, name, got.Summary, want.Summary)
			}
			if got.Recoveries > 0 || strings.Contains(log.String(), "the cheapest flows at") {
				t.Errorf("%s of %s took a second stage:\n%s", objective, name, &log)
			}
			if three := solve(t, p, mcnf.Settings{Objective: objective, Pricing: mcnf.PricingOn, Threads: 3}); !bytes.Equal(asJSON(t, got), asJSON(t, three)) {
				t.Errorf("%s of %s: %+v on one thread, and %+v on three", objective, name, got.Summary, three.Summary)
			}
		}
	}
}

// A path over seven arcs of one group competes with an arc of its own. The group's price for the level
// is then a seventh of that arc's, which no rounding tries.
func TestALevelWithAwkwardPricesIsProvedOnItsOwnRows(t *testing.T) {
	const arcs = 7
	p := network(arcs+1, nil)
	var path []mcnf.Arc
	for v := range mcnf.Node(arcs) {
		path = append(path, p.AddArc(v, v+1, 1, 100))
	}
	p.AddGroup("", 70, path...)
	p.AddArc(0, arcs, 7, 10)
	p.AddDemand("", 0, arcs, 30)
	for _, pricing := range methods {
		var log strings.Builder
		s := solve(t, p, mcnf.Settings{Objective: mcnf.Congestion, Pricing: pricing, Log: &log})
		if s.Status != mcnf.Optimal || !near(s.Objective, 1.5, 1e-8) || !near(s.Cost, 210, 1e-8) {
			t.Errorf("pricing %s: %+v", pricing, s.Summary)
		}
		if text := log.String(); !strings.Contains(text, "under the capacities with high prices") || strings.Contains(text, "the cheapest flows at") {
			t.Errorf("pricing %s took another way:\n%s", pricing, text)
		}
	}
}

func TestTheOpeningClimbsToAHighPenalty(t *testing.T) {
	for name, p := range crowded(2) {
		for k := range mcnf.Commodity(p.Size().Commodities) {
			p.SetPenalty(k, 1e5)
		}
		got, want := solveByColumnGeneration(t, p, mcnf.Optimal), solve(t, p, wholeNetwork)
		if !near(got.Objective, want.Objective, 2e-8) || got.Iterations > 70 {
			t.Errorf("%s: %+v, and the whole network gives %+v", name, got.Summary, want.Summary)
		}
	}
}

func TestWithNoCostsAnyFlowsThatFitAreOptimal(t *testing.T) {
	for scale, want := range map[float64]mcnf.Status{1: mcnf.Optimal, 3: mcnf.Infeasible} {
		for name, p := range crowded(scale) {
			for a := range mcnf.Arc(p.Size().Arcs) {
				p.SetCost(a, 0)
			}
			s := solveByColumnGeneration(t, p, want)
			for _, round := range s.History {
				if round.DualObjective > 0 || round.Objective != 0 {
					t.Errorf("%s: a round has the objective %g and the bound %g", name, round.Objective, round.DualObjective)
				}
			}
		}
	}
}

func TestANegativeCostNeedsNoSecondStage(t *testing.T) {
	p := testproblem.Roads(2, 8, 24, 1.1)
	p.SetCost(0, -0.01)
	for _, objective := range []mcnf.Objective{mcnf.Congestion, mcnf.MaxFlow} {
		var log strings.Builder
		s := solve(t, p, mcnf.Settings{Objective: objective, Pricing: mcnf.PricingOn, Log: &log})
		if s.Status != mcnf.Optimal || s.PricingRounds == 0 || strings.Contains(log.String(), "the cheapest flows at") {
			t.Errorf("%s: %+v\n%s", objective, s.Summary, &log)
		}
	}
}

// Half of this grid's arcs are overloaded, so the prices prove nothing unless the worst ones outgrow the others.
func TestTheOpeningRefutesAGridWithTwiceTheDemand(t *testing.T) {
	p := readFile(t, filepath.Join(publicFolder(t), "od/grid10"))
	p.ScaleDemands(2)
	if s := solve(t, p, mcnf.Settings{MaxIterations: 20}); s.Status != mcnf.Infeasible {
		t.Errorf("%+v", s.Summary)
	}
}
