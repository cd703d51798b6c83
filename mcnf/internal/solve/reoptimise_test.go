package solve_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/testproblem"
	"github.com/braid/braid/mcnf/internal/whole"
)

// edited returns a copy of a program with a few costs, bounds or right-hand sides changed.
func edited(p *model.Problem, random *rand.Rand) *model.Problem {
	lp := *p.LP
	lp.Cost, lp.Lower, lp.Upper = slices.Clone(lp.Cost), slices.Clone(lp.Lower), slices.Clone(lp.Upper)
	lp.RowLower, lp.RowUpper = slices.Clone(lp.RowLower), slices.Clone(lp.RowUpper)
	for range 3 {
		i, j, step := random.IntN(lp.A.Rows), random.IntN(lp.A.Cols), float64(random.IntN(13)-6)
		switch random.IntN(4) {
		case 0:
			lp.Cost[j] += step
		case 1:
			lp.Lower[j], lp.Upper[j] = lp.Lower[j]+step, lp.Upper[j]+step
		case 2:
			lp.RowLower[i], lp.RowUpper[i] = lp.RowLower[i]+step, lp.RowUpper[i]+step
		default:
			lp.Upper[j] = math.Inf(1)
		}
	}
	return &model.Problem{LP: &lp}
}

func TestPivotsGiveWhatAFreshSolveOfAProgramGives(t *testing.T) {
	run := func(s *solve.Solver, p *model.Problem, from *model.Point, threads int) *solve.Result {
		r, err := s.Solve(t.Context(), p, solve.Settings{Tolerance: 1e-8, Threads: threads, MaxIterations: 500, MaxMemory: 1 << 30, Start: whole.Cold, From: from})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	var kept solve.Solver
	all, pivoted := map[solve.Status]int{}, map[solve.Status]int{}
	for seed := range uint64(150) {
		p, err := format.Read(strings.NewReader(testproblem.AwkwardMPS(seed)), "awkward.mps", format.Options{})
		if err != nil {
			t.Fatal(err)
		}
		base, random := run(new(solve.Solver), p, nil, 1), rand.New(rand.NewPCG(seed, 0))
		for step := 0; step < 6 && base.Status == solve.Optimal; step++ {
			q := edited(p, random)
			fresh, again := run(new(solve.Solver), q, nil, 1), run(&kept, q, base.Point, 1)
			if want := fresh.Measures.Objective; again.Status != fresh.Status || math.Abs(again.Measures.Objective-want) > 1e-6*(1+math.Abs(want)) {
				t.Fatalf("seed %d, step %d: %s at %g, not %s at %g", seed, step, again.Status, again.Measures.Objective, fresh.Status, want)
			}
			if !reflect.DeepEqual(again.Point, run(new(solve.Solver), q, base.Point, 2).Point) {
				t.Fatalf("seed %d, step %d: a kept solver's point is not a new one's", seed, step)
			}
			all[again.Status]++
			if again.Stats.Iterations == 0 && again.Stats.Start == string(whole.Previous) {
				pivoted[again.Status]++
			}
		}
	}
	t.Logf("pivots answered %v of %v", pivoted, all)
	for _, status := range []solve.Status{solve.Optimal, solve.Infeasible, solve.Unbounded} {
		if 2*pivoted[status] <= all[status] {
			t.Errorf("too few of those that are %s", status)
		}
	}
}

func TestPivotsGiveWhatAFreshSolveOfANetworkGives(t *testing.T) {
	run := func(p *mcnf.Problem, from *mcnf.Solution) *mcnf.Solution {
		s, err := mcnf.Solve(t.Context(), p, mcnf.Settings{Pricing: mcnf.PricingOff, Threads: 1, From: from})
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	p, random := testproblem.Roads(1, 8, 16, 1.3), rand.New(rand.NewPCG(1, 0))
	base := run(p, nil)
	loads := base.Loads()
	for step := range 12 {
		q := p.Clone()
		for range 4 {
			arc := random.IntN(len(loads))
			q.SetCapacity(mcnf.Arc(arc), loads[arc]*float64(step%4)/4)
		}
		if step%3 == 0 {
			q.SetCost(mcnf.Arc(random.IntN(len(loads))), 20*random.Float64())
			q.ScaleDemands(0.98)
		}
		fresh, again := run(q, nil), run(q, base)
		if again.Status != fresh.Status || math.Abs(again.Objective/fresh.Objective-1) > 1e-7 || again.Iterations > 0 {
			t.Errorf("step %d: %s at %g in %d iterations, not %s at %g in none", step, again.Status, again.Objective, again.Iterations, fresh.Status, fresh.Objective)
		}
	}
}
