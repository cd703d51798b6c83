package mcnf_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// These problems are the smallest that take the paths of column generation that the public
// cities and timetables take. After a change in tuning, check that with -coverpkg.

// solveByColumnGeneration returns a verified answer that needed no recovery, and that has
// the same bits on one thread and on three.
func solveByColumnGeneration(t *testing.T, p *mcnf.Problem, want mcnf.Status) *mcnf.Solution {
	t.Helper()
	allowThreads(t, 3)
	one, three := solve(t, p, columnGeneration), solve(t, p, mcnf.Settings{Pricing: mcnf.PricingOn, Threads: 3})
	if one.Status != want || one.Recoveries > 0 || one.Iterations > 0 && one.PricingRounds == 0 {
		t.Fatalf("want %s by column generation alone, got %+v", want, one.Summary)
	}
	if three.Threads != 3 || !bytes.Equal(asJSON(t, one), asJSON(t, three)) {
		t.Errorf("%+v on one thread, and %+v on three", one.Summary, three.Summary)
	}
	return one
}

// The roads get a contraction hierarchy, and the timetable is swept in topological order.
func TestRoadsAndTimetablesHaveTheWholeNetworksOptimum(t *testing.T) {
	for name, p := range map[string]*mcnf.Problem{
		"roads":     testproblem.Roads(1, 10, 40, 1.1),
		"timetable": testproblem.Timetable(1, 12, 15, 60),
	} {
		t.Run(name, func(t *testing.T) {
			got, want := solveByColumnGeneration(t, p, mcnf.Optimal), solve(t, p, wholeNetwork)
			if want.Status != mcnf.Optimal || !near(got.Objective, want.Objective, 2e-8) {
				t.Errorf("%+v, but the whole network gives %+v", got.Summary, want.Summary)
			}
			if tight, err := got.Bottlenecks(p); err != nil || len(tight) == 0 {
				t.Errorf("no capacity binds (%v)", err)
			}
		})
	}
}

// So many trains are full that the master problem's preconditioner is a sparse factor.
func TestACrowdedTimetableHasAVerifiedOptimum(t *testing.T) {
	solveByColumnGeneration(t, testproblem.Timetable(1, 80, 10, 700), mcnf.Optimal)
}

// The subgraphs are too large to find the least overload, so the certificate has capped prices.
func TestOverloadedRoadsHaveACertificate(t *testing.T) {
	for name, headroom := range map[string]float64{"far too narrow": 0.7, "a little too narrow": 0.9} {
		t.Run(name, func(t *testing.T) {
			s := solveByColumnGeneration(t, testproblem.Roads(1, 12, 64, headroom), mcnf.Infeasible)
			if !strings.Contains(s.Message, "capacities are too small") {
				t.Errorf("%+v", s.Summary)
			}
		})
	}
}
