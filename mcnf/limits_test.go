package mcnf_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/braid/braid/mcnf"
)

func TestEachMethodNamesItsOwnStart(t *testing.T) {
	p := congested(t, 60, 10, 1)
	for pricing, want := range map[mcnf.Pricing]string{mcnf.PricingOn: "heuristic", mcnf.PricingOff: "warm"} {
		if s := solve(t, p, mcnf.Settings{Pricing: pricing}); s.Start != want {
			t.Errorf("with pricing %s the start is %q, want %q", pricing, s.Start, want)
		}
	}
}

// worstBalance returns the most by which a commodity's flows miss a supply or a demand.
func worstBalance(p *mcnf.Problem, s *mcnf.Solution) (worst float64) {
	for k := range mcnf.Commodity(p.Size().Commodities) {
		left := make([]float64, p.Size().Nodes)
		for v, amount := range p.Supplies(k) {
			left[v] += amount
		}
		for a, amount := range s.Flows(k) {
			from, to := p.Ends(a)
			left[from], left[to] = left[from]-amount, left[to]+amount
		}
		for _, amount := range left {
			worst = max(worst, math.Abs(amount))
		}
	}
	return worst
}

// checkUnfinished holds a solution to what a limit promises, and reports whether it has a point.
func checkUnfinished(t *testing.T, when string, p *mcnf.Problem, s *mcnf.Solution, optimum float64) bool {
	t.Helper()
	if math.IsNaN(s.Objective) {
		if !strings.Contains(s.Message, "no point") || !math.IsNaN(s.Gap) || !errors.Is(s.WriteCSV(io.Discard), mcnf.ErrNoFlows) {
			t.Errorf("%s, with no point: %+v", when, s.Summary)
		}
		return false
	}
	if miss := worstBalance(p, s); miss > 1e-6 {
		t.Errorf("%s, the flows miss a demand by %g", when, miss)
	}
	if s.DualObjective > optimum+1e-7*math.Abs(optimum) || math.IsNaN(s.DualObjective) != math.IsNaN(s.Gap) {
		t.Errorf("%s, the bound is %v and the gap %v, where the optimum is %v", when, s.DualObjective, s.Gap, optimum)
	}
	if s.Status != mcnf.Optimal && strings.Contains(s.Message, "not an optimum; ") != (s.PrimalResidual > 1e-8) {
		t.Errorf("%s, the primal residual is %g, and the message %q", when, s.PrimalResidual, s.Message)
	}
	return true
}

func TestAPointAtALimitMeetsTheDemandsAndHasATrueBound(t *testing.T) {
	network := congested(t, 60, 10, 1)
	optimum := solve(t, network, mcnf.Settings{}).Objective
	program, err := network.Program(mcnf.LeastCost)
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		problem  *mcnf.Problem
		settings mcnf.Settings
	}{
		"column generation": {network, mcnf.Settings{Pricing: mcnf.PricingOn}},
		"warm":              {network, mcnf.Settings{Pricing: mcnf.PricingOff}},
		"cold":              {network, mcnf.Settings{Start: mcnf.Cold}},
		"paper":             {network, mcnf.Settings{Start: mcnf.Paper}},
		"vertex":            {network, mcnf.Settings{Vertex: true}},
		"linear program":    {program, mcnf.Settings{}},
	} {
		t.Run(name, func(t *testing.T) {
			for n := 1; n <= 12; n++ {
				settings := c.settings
				settings.MaxIterations = n
				if when := fmt.Sprint("after iteration ", n); !checkUnfinished(t, when, c.problem, solve(t, c.problem, settings), optimum) {
					t.Errorf("%s, there is no point", when)
				}
				ctx, cancel := context.WithCancel(t.Context())
				settings, lines := c.settings, 0
				settings.Log = logFunc(func(string) {
					lines++
					if lines == n {
						cancel()
					}
				})
				s, err := mcnf.Solve(ctx, c.problem, settings)
				cancel()
				if err != nil {
					t.Fatal(err)
				}
				checkUnfinished(t, fmt.Sprint("at line ", n, " of the log"), c.problem, s, optimum)
			}
		})
	}
}

func TestASolveWithNoPointSaysSoEverywhere(t *testing.T) {
	p := congested(t, 60, 10, 1)
	for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
		path := filepath.Join(t.TempDir(), "solution.json")
		ctx, cancel := context.WithDeadline(t.Context(), time.Time{}.Add(1))
		defer cancel()
		stopped, err := mcnf.Solve(ctx, p, mcnf.Settings{Pricing: pricing})
		if err == nil {
			err = stopped.WriteFile(path)
		}
		if err != nil {
			t.Fatal(err)
		}
		s, err := mcnf.ReadSolution(path)
		if err != nil {
			t.Fatal(err)
		}
		if s.Status != mcnf.Limit || checkUnfinished(t, "at once", p, s, 0) {
			t.Errorf("pricing %s: %+v", pricing, s.Summary)
		}
		for _, err := range []error{s.WritePaths(io.Discard), s.WriteLoads(io.Discard), s.WriteShortfalls(io.Discard), s.WriteFile(path + ".sol")} {
			if !errors.Is(err, mcnf.ErrNoFlows) || strings.Contains(err.Error(), "infeasible") {
				t.Errorf("pricing %s: a table's error is %v", pricing, err)
			}
		}
		if q, err := mcnf.Verify(p, s, 0); err == nil || !math.IsNaN(q.Objective) {
			t.Errorf("pricing %s: it verifies as %+v, %v", pricing, q, err)
		}
		if again := solve(t, p, mcnf.Settings{Pricing: pricing, From: s}); again.Status != mcnf.Optimal {
			t.Errorf("pricing %s, from there: %+v", pricing, again.Summary)
		}
	}
}
