package solve

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

var towns = flag.Uint64("towns", 150, "the number of seeded towns that traffic assignment solves")

// A townPlan says what a seeded town has besides delays.
type townPlan struct {
	side, demands int
	limits        bool // on arcs, groups and nodes
	classes       bool
	penalties     bool
	awkward       bool // several sources, supplies that may stay, and own bounds
}

func planOf(seed uint64, side, demands int) townPlan {
	return townPlan{side: side, demands: demands, limits: seed&2 != 0, classes: seed&4 != 0, penalties: seed&8 != 0}
}

// town returns a grid of streets with delays of every kind. Odd seeds ask for the system optimum.
func town(seed uint64, plan townPlan) *model.Network {
	r := rand.New(rand.NewPCG(seed, 19))
	n := &model.Network{Nodes: plan.side * plan.side}
	busy := 5 * float64(plan.demands) / float64(plan.side) // about the load of a street
	street := func(from, to int32, twoWay bool) {
		n.Arcs = append(n.Arcs, model.Arc{From: from, To: to, Cost: float64(r.IntN(9)), Capacity: math.Inf(1), TwoWay: twoWay})
		road, nominal := n.Road(len(n.Arcs)-1), busy*(0.3+r.Float64())
		road.Toll = float64(r.IntN(4) / 3)
		road.Delay = []model.Delay{{}, model.NewDelay(model.BPR, nominal, 0.15, 4), model.NewDelay(model.BPR, nominal, 0.15, 4),
			model.NewDelay(model.BPR, nominal, r.Float64(), float64(r.IntN(8))/2), model.NewDelay(model.Conical, nominal, 2+5*r.Float64(), math.NaN()),
			model.NewDelay(model.Akcelik, nominal, 5, r.Float64()), model.NewDelay(model.Kleinrock, 2*nominal, nominal, 0)}[r.IntN(7)]
	}
	for v := range int32(n.Nodes) {
		for _, u := range []int32{v + 1, v + int32(plan.side)} {
			if int(u) >= n.Nodes || u == v+1 && int(u)%plan.side == 0 {
				continue
			}
			twoWay := r.IntN(4) == 0
			street(v, u, twoWay)
			if !twoWay {
				street(u, v, false)
			}
		}
	}
	n.SetWeights(model.Weights{Toll: 2})
	n.Centroids = []int32{0}
	for range plan.demands {
		from := r.IntN(n.Nodes)
		c := model.Demand("", int32(from), int32((from+1+r.IntN(n.Nodes-1))%n.Nodes), 1+9*r.Float64())
		if plan.penalties && r.IntN(4) > 0 {
			c.AllowShortfall(float64(plan.side) * (2 + 10*r.Float64()))
		}
		n.Commodities = append(n.Commodities, c)
	}
	if plan.limits {
		addLimits(n, r, busy)
	}
	if plan.classes {
		addClasses(n, r)
	}
	if plan.awkward {
		addAwkward(n, r)
	}
	return n.Under(model.Equilibrium + model.Principle(seed&1))
}

func addLimits(n *model.Network, r *rand.Rand, busy float64) {
	for a := range n.Arcs {
		if r.IntN(4) == 0 {
			n.Arcs[a].Capacity = busy * float64(r.IntN(8)) / 5
		}
	}
	for range 2 {
		first := int32(r.IntN(len(n.Arcs) - 5))
		n.Groups = append(n.Groups, model.Group{Capacity: busy * (1 + r.Float64()), Arcs: []int32{first, first + 2, first + 5}})
	}
	n.NodeCapacities = slices.Repeat([]float64{math.Inf(1)}, n.Nodes)
	n.NodeCapacities[n.Nodes/2] = busy * (1 + r.Float64())
}

func addClasses(n *model.Network, r *rand.Rand) {
	arc := int32(r.IntN(len(n.Arcs) - 1))
	n.Classes = []model.Class{{Size: 2.5, OwnTollWeight: true, TollWeight: 0.5, Arcs: []model.ClassArc{{Arc: arc, Barred: true}, {Arc: arc + 1, Cost: 3}}}, {Size: 0.3}}
	for g := range n.Groups {
		n.Classes[g].GroupSizes = []model.GroupSize{{Group: int32(g), Size: float64(r.IntN(3))}}
	}
	for k := range n.Commodities {
		c := &n.Commodities[k]
		c.Class = int32(r.IntN(3))
		if r.IntN(10) == 0 {
			own := c.Term(int32(r.IntN(len(n.Arcs))))
			own.OwnCost, own.Cost = true, 0.5
		}
	}
}

func addAwkward(n *model.Network, r *rand.Rand) {
	for k := range min(len(n.Commodities), 6) {
		c := &n.Commodities[k]
		switch from, to := int32(r.IntN(n.Nodes)), int32(r.IntN(n.Nodes)); k % 3 {
		case 0:
			c.Supplies = append(c.Supplies, model.Supply{Node: from, Amount: 4}, model.Supply{Node: to, Amount: -4})
		case 1:
			c.Supplies = append(c.Supplies, model.Supply{Node: from, Amount: 3, Optional: true})
		default:
			for range len(n.Arcs) / 3 {
				c.Term(int32(r.IntN(len(n.Arcs)))).Upper = 1 + 3*r.Float64()
			}
		}
		c.SortSupplies()
	}
}

func assigned(t *testing.T, s *Solver, n *model.Network, settings Settings) *Result {
	t.Helper()
	problem := &model.Problem{Network: n}
	if err := problem.Validate(); err != nil {
		t.Fatal(err)
	}
	settings.MaxMemory, settings.Threads = 1<<32, max(settings.Threads, 1)
	if settings.MaxIterations == 0 {
		settings.MaxIterations = 500
	}
	result, err := s.Solve(context.Background(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAssignmentAgreesWithASlowMethod(t *testing.T) {
	if testing.Short() {
		t.Skip("the slow method is slow")
	}
	compared := 0
	for seed := range uint64(32) {
		n := town(seed, planOf(seed, 3, 8))
		result := assigned(t, new(Solver), n, Settings{Tolerance: 1e-10})
		if result.Status == Infeasible {
			continue
		}
		compared++
		if want := slowObjective(n, 600); result.Status != Optimal || !(math.Abs(result.Measures.Objective-want) <= 1e-6*want) {
			t.Errorf("seed %d ends %s at %.10g, and the slow method at %.10g", seed, result.Status, result.Measures.Objective, want)
		}
	}
	if compared < 24 {
		t.Errorf("only %d towns were feasible", compared)
	}
}

func TestEveryTownGetsAVerdictThatTheCheckAccepts(t *testing.T) {
	verdicts := map[Status]int{}
	for seed := range *towns {
		plan := planOf(seed, 3+int(seed%7), 10+int(seed%11)*20)
		plan.awkward = seed%5 == 0
		n, tolerance := town(seed, plan), []float64{1e-4, 1e-8, 1e-12}[seed%3]
		result := assigned(t, new(Solver), n, Settings{Tolerance: tolerance})
		verdicts[result.Status]++
		problem := &model.Problem{Network: n}
		if result.Status == Infeasible {
			if _, err := check.Infeasibility(problem, result.Point, tolerance, nil); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
		} else if m := check.Optimality(problem, result.Point, nil); result.Status != Optimal || !m.Within(tolerance) {
			t.Errorf("seed %d, %+v at %g, ends %s after %d rounds with %+v", seed, plan, tolerance, result.Status, result.Stats.PricingRounds, m)
		}
	}
	if verdicts[Optimal] < int(*towns)/2 || verdicts[Infeasible] == 0 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

func TestAssignmentHasTheSameBitsOnAnyThreadsAndInAKeptSolver(t *testing.T) {
	kept := new(Solver)
	for _, seed := range []uint64{0, 12, 12, 14, 15} {
		plan := planOf(seed, 8, 400)
		plan.awkward = seed == 15
		n := town(seed, plan)
		one, three := assigned(t, new(Solver), n, Settings{Tolerance: 1e-8}), assigned(t, kept, n, Settings{Tolerance: 1e-8, Threads: 3})
		if one.Status != three.Status || !reflect.DeepEqual(one.Point, three.Point) {
			t.Errorf("seed %d ends %s with %+v on one thread, and %s with %+v on three", seed, one.Status, one.Measures, three.Status, three.Measures)
		}
	}
}

func TestAssignmentResumesAfterAnyChange(t *testing.T) {
	for seed := range uint64(16) {
		n := town(seed, planOf(seed, 6, 80))
		first := assigned(t, new(Solver), n, Settings{Tolerance: 1e-9})
		if first.Status != Optimal {
			continue
		}
		if again := assigned(t, new(Solver), n, Settings{Tolerance: 1e-8, From: first.Point}); again.Status != Optimal || again.Stats.Iterations > first.Stats.Iterations/2 {
			t.Errorf("seed %d ends %s after %d iterations from its own optimum", seed, again.Status, again.Stats.Iterations)
		}
		changed := n.Clone()
		changed.Commodities[0].Supplies = model.Demand("", 7, 30, 5).Supplies
		loads, _ := first.Point.Loads(n)
		changed.Arcs[slices.Index(loads, slices.Max(loads))].Capacity = 0
		for a := 0; a < len(n.Arcs); a += 5 {
			changed.Commodities[1].Term(int32(a)).Upper = 0
		}
		fresh, resumed := assigned(t, new(Solver), changed, Settings{Tolerance: 1e-8}), assigned(t, new(Solver), changed, Settings{Tolerance: 1e-8, From: first.Point})
		if fresh.Status != resumed.Status || math.Abs(fresh.Measures.Objective-resumed.Measures.Objective) > 1e-6*fresh.Measures.Objective {
			t.Errorf("seed %d ends %s at %g afresh, and %s at %g resumed", seed, fresh.Status, fresh.Measures.Objective, resumed.Status, resumed.Measures.Objective)
		}
	}
}

func TestAnUnfinishedAssignmentMeetsTheDemandsAndBoundsTheOptimum(t *testing.T) {
	n := town(0, planOf(0, 8, 400))
	for a := range n.Roads {
		n.Roads[a].Delay = model.Delay{Kind: model.BPR, Nominal: 100, Alpha: 0.15, Beta: 4}
	}
	optimum, early := assigned(t, new(Solver), n, Settings{Tolerance: 1e-10}), assigned(t, new(Solver), n, Settings{Tolerance: 1e-10, MaxIterations: 1})
	if m, best := early.Measures, optimum.Measures.Objective; early.Status != Limit || !(m.PrimalResidual < 1e-12 && m.DualObjective < best && best < m.Objective) {
		t.Errorf("one iteration ends %s with %+v, and the optimum is %g", early.Status, m, best)
	}
}

func TestKleinrockQueuesTakeAllButAFullLoad(t *testing.T) {
	for demand, want := range map[float64]Status{15: Optimal, 29.9: Optimal, 29.999: Optimal, 30: Infeasible, 30.001: Infeasible, 100: Infeasible} {
		n := &model.Network{Nodes: 2, Arcs: slices.Repeat([]model.Arc{{To: 1, Capacity: math.Inf(1)}}, 2), Commodities: []model.Commodity{model.Demand("", 0, 1, demand)}}
		n.Road(0).Delay, n.Road(1).Delay = model.NewDelay(model.Kleinrock, 10, 1, 0), model.NewDelay(model.Kleinrock, 20, 1, 0)
		result := assigned(t, new(Solver), n.Under(model.System), Settings{Tolerance: 1e-8})
		// The spare capacity is shared out by the square roots of the capacities.
		optimum := math.Pow(math.Sqrt(10)+math.Sqrt(20), 2)/(30-demand) - 2
		if result.Status != want || want == Infeasible && !strings.Contains(result.Message, "at 10,") && !strings.Contains(result.Message, "at 20,") ||
			want == Optimal && !(math.Abs(result.Measures.Objective-optimum) <= 1e-7*optimum) {
			t.Errorf("a demand of %g ends %s at %.10g, not %s at %.10g: %s", demand, result.Status, result.Measures.Objective, want, optimum, result.Message)
		}
	}
}
