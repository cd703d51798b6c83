package mcnf_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// The roads get a hierarchy and the heuristic's local passes, and the timetable gets corridors.
func roadsAndTimetable(seed uint64) map[string]*mcnf.Problem {
	return map[string]*mcnf.Problem{
		"roads":     testproblem.Roads(seed, 9, 30, 1.1),
		"timetable": testproblem.Timetable(seed, 12, 15, 80),
	}
}

// pooled returns a problem's network and demands, with so many origins in each commodity.
// If spare is positive, an origin may send that many times its demands, or keep them.
func pooled(p *mcnf.Problem, origins int, spare float64) *mcnf.Problem {
	q, size := new(mcnf.Problem), p.Size()
	for range size.Nodes {
		q.AddNode("")
	}
	for a := range mcnf.Arc(size.Arcs) {
		from, to := p.Ends(a)
		q.AddArc(from, to, p.Cost(a), p.Capacity(a))
	}
	pool := map[mcnf.Node]int{}
	var supplies [][]float64 // by pool and node
	for k := range mcnf.Commodity(size.Commodities) {
		var origin mcnf.Node
		for v, amount := range p.Supplies(k) {
			if amount > 0 {
				origin = v
			}
		}
		if _, known := pool[origin]; !known {
			pool[origin] = len(pool) / origins
		}
		if pool[origin] == len(supplies) {
			supplies = append(supplies, make([]float64, size.Nodes))
		}
		for v, amount := range p.Supplies(k) {
			supplies[pool[origin]][v] += amount
		}
	}
	for _, byNode := range supplies {
		k := q.AddCommodity("")
		for v, amount := range byNode {
			if amount > 0 && spare > 0 {
				q.SetAvailable(k, mcnf.Node(v), spare*amount)
			} else if amount != 0 {
				q.SetSupply(k, mcnf.Node(v), amount)
			}
		}
	}
	return q
}

// changeCosts makes some arcs cheaper for each commodity, and some dearer. It bars one in ten of them.
func changeCosts(p *mcnf.Problem, arcs int, seed uint64) {
	r, size := rand.New(rand.NewPCG(seed, 11)), p.Size()
	for k := range mcnf.Commodity(size.Commodities) {
		for i, a := range r.Perm(size.Arcs)[:arcs] {
			if arc := mcnf.Arc(a); i%10 == 1 && p.Capacity(arc) < mcnf.Unlimited {
				p.SetBounds(k, arc, 0, 0)
			} else {
				p.SetCommodityCost(k, arc, p.Cost(arc)*[]float64{0, 0.5, 2, 9}[r.IntN(4)])
			}
		}
	}
}

func hasTheWholeNetworksOptimum(t *testing.T, p *mcnf.Problem, got *mcnf.Solution) {
	t.Helper()
	want := solve(t, p, wholeNetwork)
	if got.Status != want.Status || want.Status == mcnf.Optimal && !near(got.Objective, want.Objective, 2e-8) {
		t.Errorf("%+v, but the whole network gives %+v", got.Summary, want.Summary)
	}
}

// Several sources make the master's systems the hardest, yet the whole network must never have to take over.
func TestOwnCostsAndSeveralSourcesHaveTheWholeNetworksOptimum(t *testing.T) {
	solves, recoveries := 0, 0
	for seed := range max(1, *seeds/200) {
		for name, p := range roadsAndTimetable(seed + 1) {
			for _, c := range []struct {
				origins, ownArcs int
				spare            float64
			}{{1, 3, 0}, {1, 36, 0}, {2, 0, 0}, {3, 12, 0}, {10, 0, 0}, {3, 0, 1.5}, {10, 3, 1.1}} {
				t.Run(fmt.Sprintf("%s/%d/%+v", name, seed, c), func(t *testing.T) {
					q := pooled(p, c.origins, c.spare)
					changeCosts(q, c.ownArcs, seed)
					got := solve(t, q, columnGeneration)
					hasTheWholeNetworksOptimum(t, q, got)
					solves++
					recoveries += got.Recoveries
				})
			}
		}
	}
	if recoveries > 0 {
		t.Errorf("the whole network took over in %d of %d solves", recoveries, solves)
	}
}

// With so many commodities the heuristic runs, and moves them within their subgraphs.
func TestTheHeuristicRoutesSeveralSources(t *testing.T) {
	for _, spare := range []float64{0, 1.2} {
		p := pooled(testproblem.Roads(2, 10, 70, 1.2), 2, spare)
		changeCosts(p, 3, 2)
		hasTheWholeNetworksOptimum(t, p, solveByColumnGeneration(t, p, mcnf.Optimal))
	}
}

func TestSeveralSourcesAreInfeasibleWhereTheWholeNetworkIs(t *testing.T) {
	crowded := pooled(testproblem.Roads(3, 9, 60, 0.2), 2, 0)
	stranded := pooled(testproblem.Roads(3, 9, 30, 2), 3, 0)
	for v, amount := range stranded.Supplies(0) {
		for a := range mcnf.Arc(stranded.Size().Arcs) {
			if from, _ := stranded.Ends(a); from == v && amount > 0 {
				stranded.SetBounds(0, a, 0, 0)
			}
		}
		if amount > 0 {
			break
		}
	}
	for _, p := range []*mcnf.Problem{crowded, stranded} {
		solveByColumnGeneration(t, p, mcnf.Infeasible)
	}
}

func TestThePlanTakesSeveralSourcesByColumnGeneration(t *testing.T) {
	for _, spare := range []float64{0, 2} {
		p := pooled(testproblem.Roads(4, 20, 60, 1.1), 3, spare)
		if s := solve(t, p, mcnf.Settings{MaxIterations: 1}); s.PricingRounds == 0 {
			t.Errorf("with %v to spare, the network is solved whole", spare)
		}
	}
}
