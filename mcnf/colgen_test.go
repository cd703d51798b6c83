package mcnf_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

var (
	columnGeneration = mcnf.Settings{Pricing: mcnf.PricingOn, Threads: 1}
	wholeNetwork     = mcnf.Settings{Pricing: mcnf.PricingOff, Threads: 1}
)

// city returns a grid of two-way streets with zones on it, and trips between the zones.
// Its capacities are a share, tight, of what random routes would load. The seed chooses
// among free streets, zones that allow no transit, groups, and commodities with several
// sources, their own costs and their own bounds.
func city(seed uint64, side, trips int, tight float64) *mcnf.Problem {
	r, p := rand.New(rand.NewPCG(seed, 9)), new(mcnf.Problem)
	for range side * side {
		p.AddNode("")
	}
	streets := map[[2]int]mcnf.Arc{}
	join := func(u, v int, cost float64) {
		streets[[2]int{u, v}] = p.AddArc(mcnf.Node(u), mcnf.Node(v), cost, mcnf.Unlimited)
		streets[[2]int{v, u}] = p.AddArc(mcnf.Node(v), mcnf.Node(u), cost, mcnf.Unlimited)
	}
	for v := range side * side {
		for _, w := range []int{v + 1, v + side} {
			if w < side*side && (w == v+side || w%side > 0) {
				join(v, w, float64(int(seed%2)+r.IntN(9)))
			}
		}
	}
	corners := r.Perm(side * side)[:side*side/3]
	for _, v := range corners {
		zone := p.AddNode("")
		if join(int(zone), v, 0); seed%3 == 0 {
			p.ForbidTransit(zone)
			join(int(zone), r.IntN(side*side), 0)
		}
	}
	load := make([]float64, p.Size().Arcs)
	travel := func(k mcnf.Commodity, from, to int, amount float64) (route []mcnf.Arc) {
		p.SetSupply(k, mcnf.Node(side*side+from), amount)
		p.SetSupply(k, mcnf.Node(side*side+to), -amount)
		for at, end := corners[from], corners[to]; at != end; {
			next := testproblem.Towards(at, end, side, r)
			a := streets[[2]int{at, next}]
			route, load[a], at = append(route, a), load[a]+amount, next
		}
		return route
	}
	for trip := range trips {
		k, zones, amount := p.AddCommodity(""), r.Perm(len(corners)), float64(1+r.IntN(20))
		route := travel(k, zones[0], zones[1], amount)
		switch special := seed%4 >= 2 && trip%10 == 0; {
		case special && trip%30 == 0:
			travel(k, zones[2], zones[3], 2*amount)
		case special && trip%30 == 10:
			p.SetCommodityCost(k, route[0], 30)
		case special:
			p.SetBounds(k, route[0], amount/4, amount)
			p.SetBounds(k, route[len(route)-1], 0, amount/2)
		}
	}
	for a, flow := range load {
		if flow > 0 {
			p.SetCapacity(mcnf.Arc(a), tight*flow+float64(r.IntN(5)))
		}
	}
	for a := 0; seed%5 == 0 && a < 2*side*side; a += 14 {
		p.AddGroup("", tight*(load[a]+load[a+1])+1, mcnf.Arc(a), mcnf.Arc(a+1))
	}
	return p
}

func TestColumnGenerationAgreesWithClp(t *testing.T) {
	needClp(t)
	folder, counts, recoveries := t.TempDir(), map[mcnf.Status]int{}, 0
	for seed := range *seeds / 2 {
		p, path := testproblem.Awkward(seed), filepath.Join(folder, fmt.Sprint(seed, ".mps"))
		if seed%10 == 9 {
			p = city(seed/10, 6, 60, []float64{1, 1.3, 0.7}[seed/10%7%3])
		}
		if err := p.WriteFile(path); err != nil {
			t.Fatal(err)
		}
		status, objective := clpAnswer(t, path)
		s := solve(t, p, columnGeneration)
		if s.Status != status || status == mcnf.Optimal && !near(s.Objective, objective, 1e-7) {
			t.Errorf("seed %d: %s at %v, but Clp has %s at %v", seed, s.Status, s.Objective, status, objective)
		}
		if s.PricingRounds > 0 && s.Recoveries > 0 {
			recoveries++
		} else if s.PricingRounds > 0 {
			counts[s.Status]++
		}
	}
	if t.Log(counts, recoveries); counts[mcnf.Infeasible] == 0 || 50*recoveries >= counts[mcnf.Optimal] {
		t.Errorf("column generation alone gave %v, and the whole network took over %d times", counts, recoveries)
	}
}

func TestColumnGenerationSolvesCitiesAsTheWholeNetworkDoes(t *testing.T) {
	counts := map[mcnf.Status]int{}
	for seed := range max(4, *seeds/50) {
		p := city(seed, 9, 300, []float64{1, 0.3, 1.2, 0.8}[seed%7%4])
		got, want := solve(t, p, columnGeneration), solve(t, p, wholeNetwork)
		if got.Status != want.Status || got.Status == mcnf.Optimal && !near(got.Objective, want.Objective, 2e-8) || got.Recoveries > 0 || want.PricingRounds > 0 {
			t.Errorf("seed %d: %+v, but the whole network gives %+v", seed, got.Summary, want.Summary)
		}
		if counts[got.Status]++; got.Status == mcnf.Infeasible && !strings.Contains(got.Message, "too small") {
			t.Errorf("seed %d: %s", seed, got.Message)
		}
	}
	if t.Log(counts); len(counts) != 2 {
		t.Errorf("the cities were %v", counts)
	}
}

func TestColumnGenerationIsChosenOnlyWhereItApplies(t *testing.T) {
	large, negative := city(1, 12, 400, 1), city(1, 12, 400, 1)
	negative.AddArc(0, 0, -0.5, 1)
	for name, c := range map[string]struct {
		problem  *mcnf.Problem
		settings mcnf.Settings
		chosen   bool
	}{
		"large": {large, mcnf.Settings{}, true},
		"small": {city(1, 4, 10, 1), mcnf.Settings{}, false},
		"off":   {large, mcnf.Settings{Pricing: mcnf.PricingOff}, false},
		"cold":  {large, mcnf.Settings{Pricing: mcnf.PricingOn, Start: mcnf.Cold}, false},
		"paper": {large, mcnf.Settings{Start: mcnf.Paper}, false},
		"cycle": {negative, mcnf.Settings{Pricing: mcnf.PricingOn}, false},
	} {
		c.settings.MaxIterations = 1
		if s := solve(t, c.problem, c.settings); (s.PricingRounds > 0) != c.chosen {
			t.Errorf("%s: %d rounds of column generation", name, s.PricingRounds)
		}
	}
	if _, err := mcnf.Solve(t.Context(), large, mcnf.Settings{Pricing: "maybe"}); err == nil {
		t.Error("an unknown word was taken")
	}
}

func TestColumnGenerationHasTheSameBitsOnAnyThreads(t *testing.T) {
	allowThreads(t, 3)
	p := city(10, 12, 400, 1.2)
	one, three := solve(t, p, columnGeneration), solve(t, p, mcnf.Settings{Pricing: mcnf.PricingOn, Threads: 3})
	if one.Status != mcnf.Optimal || three.Threads != 3 || !bytes.Equal(asJSON(t, one), asJSON(t, three)) {
		t.Errorf("%+v on one thread, and %+v on three", one.Summary, three.Summary)
	}
}

func TestInterruptedColumnGenerationKeepsItsFlowsAndItsBound(t *testing.T) {
	p := city(1, 11, 400, 1.2)
	best := solve(t, p, columnGeneration)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := mcnf.Solve(ctx, p, mcnf.Settings{Pricing: mcnf.PricingOn, Log: cancelAtRow(4, cancel)})
	if err != nil || s.Status != mcnf.Interrupted || s.PricingRounds >= best.PricingRounds {
		t.Fatalf("%+v, %v", s, err)
	}
	if s.DualObjective > best.Objective || s.DualObjective < 0.8*best.Objective || s.DualResidual > 1e-12 || !near(s.Objective, best.Objective, 0.1) {
		t.Errorf("%+v, where the optimum is %v", s.Quality, best.Objective)
	}
	conserves(t, p, s)
}

func TestColumnGenerationResumesFromAStoredSolution(t *testing.T) {
	for _, seed := range []uint64{1, 10} {
		p := city(seed, 11, 400, 1.2)
		settings := columnGeneration
		settings.From = reread(t, solve(t, p, columnGeneration))
		p.ScaleDemands(0.997)
		p.SetCost(3, p.Cost(3)*1.01)
		fresh, again := solve(t, p, columnGeneration), solve(t, p, settings)
		if again.Status != mcnf.Optimal || again.Start != "previous" || again.Recoveries > 0 || !near(again.Objective, fresh.Objective, 2e-8) || again.Iterations >= fresh.Iterations {
			t.Errorf("seed %d: %+v, where a fresh solve has %+v", seed, again.Summary, fresh.Summary)
		}
	}
}

func TestColumnGenerationTakesWideCosts(t *testing.T) {
	tried, recovered := uint64(0), uint64(0)
	for seed := range *seeds / 3 {
		p := wide(seed)
		got, want := solve(t, p, columnGeneration), solve(t, p, wholeNetwork)
		if got.Status != want.Status || got.Status == mcnf.Optimal && !near(got.Objective, want.Objective, 1e-7) {
			t.Errorf("seed %d: %+v, but the whole network gives %+v", seed, got.Summary, want.Summary)
		}
		if got.PricingRounds > 0 { // else a cost is negative
			tried++
			recovered += uint64(min(1, got.Recoveries))
		}
	}
	if 2*tried < *seeds/3 || 4*recovered > tried {
		t.Errorf("column generation ran on %d problems, and the whole network took over on %d", tried, recovered)
	}
}

func TestColumnGenerationCountsItsRoutesAgainstTheMemoryLimit(t *testing.T) {
	p, settings := city(1, 12, 400, 1.2), columnGeneration
	settings.MaxMemory = p.MemoryWith(settings) - 1<<20 // the estimate is from above
	if s := solve(t, p, settings); s.Status != mcnf.Optimal {
		t.Errorf("%+v", s.Summary)
	}
	var err error
	for ; err == nil; settings.MaxMemory -= 1 << 19 {
		settings.MaxIterations = 1
		_, err = mcnf.Solve(t.Context(), p, settings)
	}
	if !strings.Contains(err.Error(), "the routes in use need") {
		t.Error(err)
	}
}
