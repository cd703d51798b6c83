package mcnf_test

import (
	"bytes"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// allocated returns the bytes that a solve allocates.
func allocated(t *testing.T, solver *mcnf.Solver, p *mcnf.Problem) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s, err := solver.Solve(t.Context(), p, mcnf.Settings{})
	runtime.ReadMemStats(&after)
	if err != nil || s.Status != mcnf.Optimal || s.PricingRounds == 0 {
		t.Fatalf("%+v, %v", s, err)
	}
	return after.TotalAlloc - before.TotalAlloc
}

func TestAKeptSolverAllocatesAThirdOnACity(t *testing.T) {
	folder, present := shared.Folder()
	if !present || testing.Short() {
		t.Skip("it needs the public instances, and some seconds")
	}
	p, err := mcnf.ReadFile(filepath.Join(folder, "city", "BerlinCenter.od.gz"), mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var solver mcnf.Solver
	first := allocated(t, &solver, p)
	second := allocated(t, &solver, p)
	t.Logf("%d MB, and then %d MB", first>>20, second>>20)
	if 3*second > first {
		t.Error("the second solve allocates over a third of the first")
	}
}

// One solver takes other networks, the same one with other data, and proofs of infeasibility, in turn.
func TestAKeptSolverGivesANewOnesBits(t *testing.T) {
	roads := testproblem.Roads(1, 12, 64, 1.1)
	busier, dearer := roads.Clone(), roads.Clone()
	busier.ScaleDemands(1.6)
	dearer.SetCost(3, 40)
	var solver mcnf.Solver
	seen := map[mcnf.Status]bool{}
	for i, p := range []*mcnf.Problem{roads, dearer, busier, roads, testproblem.Timetable(1, 12, 15, 60), testproblem.Roads(2, 10, 40, 1.1), roads} {
		kept, err := solver.Solve(t.Context(), p, columnGeneration)
		if err != nil || !bytes.Equal(asJSON(t, kept), asJSON(t, solve(t, p, columnGeneration))) {
			t.Fatalf("problem %d: %+v, %v", i, kept, err)
		}
		seen[kept.Status] = true
	}
	if !seen[mcnf.Optimal] || !seen[mcnf.Infeasible] {
		t.Errorf("the statuses were %v", seen)
	}
}

func TestAKeptSolverAllocatesLess(t *testing.T) {
	var solver mcnf.Solver
	p := testproblem.Roads(1, 16, 100, 1.1)
	if first, second := allocated(t, &solver, p), allocated(t, &solver, p); 2*second > first {
		t.Errorf("the first solve allocates %d bytes, and the second %d", first, second)
	}
}
