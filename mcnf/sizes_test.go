package mcnf_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// everyMethod has each start of the whole problem, column generation, and a vertex by both.
var everyMethod = []mcnf.Settings{
	{Pricing: mcnf.PricingOff},
	{Pricing: mcnf.PricingOn},
	{Start: mcnf.Cold},
	{Pricing: mcnf.PricingOn, Vertex: true},
	{Start: mcnf.Paper},
	{Pricing: mcnf.PricingOff, Vertex: true},
}

// classed gives a problem some classes, and deals its commodities out among them.
func classed(p *mcnf.Problem, classes ...model.Class) *mcnf.Problem {
	n := mcnf.ModelOf(p).Network
	n.Classes = classes
	for k := range n.Commodities {
		n.Commodities[k].Class = int32(1 + k%len(classes))
	}
	return p
}

// carsAndLorries sends 4 cars, and 4 lorries of size 2.5, by a road that costs 1 or by one that costs 6.
func carsAndLorries(cheap, dear float64) *mcnf.Problem {
	p := network(2, [][4]float64{{0, 1, 1, cheap}, {0, 1, 6, dear}}, []float64{4, -4}, []float64{4, -4})
	return classed(p, model.Class{Size: 1}, model.Class{Size: 2.5})
}

// byEveryMethod is byMethod for each.
func byEveryMethod(t *testing.T, p *mcnf.Problem, objective mcnf.Objective, visit func(*testing.T, *mcnf.Solution)) {
	for method := range everyMethod {
		byMethod(t, p, objective, method, visit)
	}
}

// byMethod visits a problem's solution and, if that is an optimum, the one from a restart there.
func byMethod(t *testing.T, p *mcnf.Problem, objective mcnf.Objective, method int, visit func(*testing.T, *mcnf.Solution)) {
	t.Run(fmt.Sprint(objective, method), func(t *testing.T) {
		settings := everyMethod[method]
		settings.Objective, settings.Threads = objective, 1
		s := solve(t, p, settings)
		visit(t, s)
		if s.Status == mcnf.Optimal {
			settings.From = s
			visit(t, solve(t, p, settings))
		}
	})
}

// The cars save 5 for each unit of the cheap road, and the lorries 2, which is then its price.
func TestALorryTakesItsSizeOfACapacity(t *testing.T) {
	byEveryMethod(t, carsAndLorries(9, open), mcnf.LeastCost, func(t *testing.T, s *mcnf.Solution) {
		fall := func(k mcnf.Commodity) float64 { return s.Potential(k, 0) - s.Potential(k, 1) }
		got := []float64{s.Objective, s.Flow(0, 0), s.Flow(1, 0), s.Loads()[0], s.Loads()[1], s.Price(0), fall(0), fall(1)}
		if want := []float64{18, 4, 2, 9, 5, 2, 3, 6}; !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-7) }) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// The load of 14 is twice the capacities. At most the cars and 3 units of load in lorries fit.
func TestCongestionCountsLoadsAndMaxFlowUnits(t *testing.T) {
	for objective, want := range map[mcnf.Objective][2]float64{mcnf.Congestion: {2, 4 + 2.4 + 6*1.6}, mcnf.MaxFlow: {5.2, 4 + 0.4 + 6*0.8}} {
		byEveryMethod(t, carsAndLorries(5, 2), objective, func(t *testing.T, s *mcnf.Solution) {
			if s.Status != mcnf.Optimal || !near(s.Objective, want[0], 1e-8) || !near(s.Cost, want[1], 1e-7) {
				t.Errorf("%+v, want %v", s.Summary, want)
			}
		})
	}
}

// The 8 units would fit in a capacity of 11, and their load of 14 does not.
func TestSizesCanMakeCapacitiesTooSmall(t *testing.T) {
	byEveryMethod(t, carsAndLorries(9, 2), mcnf.LeastCost, func(t *testing.T, s *mcnf.Solution) {
		if s.Status != mcnf.Infeasible || !strings.Contains(s.Message, "too small, by at least 3 in all") {
			t.Errorf("%s: %s", s.Status, s.Message)
		}
	})
}

func TestAClosedArcLacksTheLoadThatIsToCrossIt(t *testing.T) {
	for _, size := range []float64{0.25, 1e4} {
		p := classed(network(2, [][4]float64{{0, 1, 1, 0}}, []float64{4, -4}), model.Class{Size: size})
		byEveryMethod(t, p, mcnf.LeastCost, func(t *testing.T, s *mcnf.Solution) {
			if !strings.Contains(s.Message, fmt.Sprintf("too small, by at least %g in all: arc 1", 4*size)) {
				t.Errorf("%s: %s", s.Status, s.Message)
			}
		})
	}
}

// Sizes too far from 1 to compute with may leave no verdict, but never a wrong one.
func TestExtremeSizesEndCleanly(t *testing.T) {
	for _, size := range []float64{5e-324, 1e-30, 1e15} {
		p := carsAndLorries(9, open)
		mcnf.ModelOf(p).Network.Classes[1].Size = size
		want := map[bool]float64{true: 8, false: 28}[size < 1]
		for _, settings := range everyMethod {
			if s := solve(t, p, settings); s.Status == mcnf.Infeasible || s.Status == mcnf.Optimal && !near(s.Objective, want, 1e-7) {
				t.Errorf("size %g: %+v", size, s.Summary)
			}
		}
	}
}

func TestAClassThatIsCutOffIsNamed(t *testing.T) {
	p := carsAndLorries(open, open)
	mcnf.ModelOf(p).Network.Classes[1] = model.Class{Name: "lorry", Size: 2.5, Arcs: []model.ClassArc{{Arc: 0, Barred: true}, {Arc: 1, Barred: true}}}
	byEveryMethod(t, p, mcnf.LeastCost, func(t *testing.T, s *mcnf.Solution) {
		if s.Status != mcnf.Infeasible || !strings.Contains(s.Message, "commodity 2 (class lorry) cannot reach") {
			t.Errorf("%s: %s", s.Status, s.Message)
		}
	})
}

func TestAClassHasItsOwnSizeInAGroup(t *testing.T) {
	for _, c := range []struct{ capacity, size, cost, price float64 }{
		{3, 0.5, 1 + 6*3 + 4, 5}, // the lorries save 10 for each unit of the group, and leave room for one car
		{0, 0, 6*4 + 4, 5},       // it is closed to the cars alone
		{0, 0.5, 6 * 8, 10},      // it is closed to all, and a lorry would gain the most by it
	} {
		p := carsAndLorries(open, open)
		p.AddGroup("", c.capacity, 0)
		mcnf.ModelOf(p).Network.Classes[1].GroupSizes = []model.GroupSize{{Size: c.size}}
		byEveryMethod(t, p, mcnf.LeastCost, func(t *testing.T, s *mcnf.Solution) {
			unique := c.capacity > 0 || c.size > 0 // else any higher price proves the optimum too
			if price := s.GroupPrice(0); !near(s.Objective, c.cost, 1e-8) || price < c.price-1e-7 || unique && price > c.price+1e-7 {
				t.Errorf("%+v: the cost is %v and the price %v", c, s.Objective, price)
			}
		})
	}
}

// A million parcels fit where one car does, so the capacity is no bound on their number.
func TestAHugeDemandIsTrimmedByItsSize(t *testing.T) {
	p := classed(network(2, [][4]float64{{0, 1, 1, 3}}, []float64{1e15, -1e15}), model.Class{Size: 1e-6})
	byEveryMethod(t, p, mcnf.MaxFlow, func(t *testing.T, s *mcnf.Solution) {
		if s.Status != mcnf.Optimal || !near(s.Objective, 3e6, 1e-8) {
			t.Errorf("%+v", s.Summary)
		}
	})
}

// classedPlan returns a plan whose commodities have classes, with sizes, costs and barred arcs.
func classedPlan(seed uint64) *plan {
	p, r := limitedPlan(seed), rand.New(rand.NewPCG(seed, 15))
	if seed%4 < 2 {
		p = newPlan(seed)
		p.loosen()
	}
	if seed%8 == 1 || seed%8 == 2 {
		p.close(r)
	}
	n := mcnf.ModelOf(p.Problem).Network
	forced := map[mcnf.Arc]bool{}
	p.eachWay(func(c *planColumn, a mcnf.Arc, _ mcnf.Node) { forced[a] = forced[a] || c.lower != 0 })
	for range 1 + r.IntN(3) {
		class := model.Class{Size: []float64{0.1, 0.3, 1, 1.5, 2.5}[r.IntN(5)]}
		if r.IntN(4) == 0 {
			class.GroupSizes = []model.GroupSize{{Size: []float64{0, 0.7, 3}[r.IntN(3)]}}
		}
		for a, arc := range n.Arcs {
			if r.IntN(4) == 0 {
				barred := r.IntN(4) == 0 && !forced[mcnf.Arc(a)]
				class.Arcs = append(class.Arcs, model.ClassArc{Arc: int32(a), Barred: barred, Cost: arc.Cost + float64(r.IntN(12))/4})
			}
		}
		n.Classes = append(n.Classes, class)
	}
	for k := range n.Commodities {
		if r.IntN(8) > 0 {
			n.Commodities[k].Class = 1 + r.Int32N(int32(len(n.Classes)))
		}
	}
	p.eachWay(func(c *planColumn, a mcnf.Arc, _ mcnf.Node) {
		var k int
		for row := range c.rows {
			fmt.Sscanf(row, "N%d_", &k)
		}
		c.takeClass(n.Class(n.Commodities[k].Class), a)
	})
	return p
}

// takeClass makes the column of a flow on an arc that of a class.
func (c *planColumn) takeClass(class *model.Class, a mcnf.Arc) {
	for row := range c.rows {
		if row == "G" && class.GroupSizes != nil {
			c.rows[row] *= class.GroupSizes[0].Size
		} else if row[0] != 'N' {
			c.rows[row] *= class.Size
		}
	}
	for _, own := range class.Arcs {
		if own.Arc == int32(a) && own.Barred {
			c.upper = 0
		} else if own.Arc == int32(a) && !c.ownCost {
			c.cost = own.Cost
		}
	}
}

func TestClassesAgreeWithTheirDefinition(t *testing.T) {
	seen, count := map[mcnf.Status]bool{}, *seeds/10
	if testing.Short() {
		count /= 3
	}
	for seed := range count {
		p := classedPlan(seed)
		for _, objective := range []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow} {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { seen[classesAgree(t, p, objective, int(seed/8)%3)] = true })
		}
	}
	if !seen[mcnf.Optimal] || !seen[mcnf.Infeasible] {
		t.Errorf("the only outcomes were %v", seen)
	}
}

// classesAgree holds a plan's Program, and a pair of the methods, to the plan's own linear program.
func classesAgree(t *testing.T, p *plan, objective mcnf.Objective, pair int) mcnf.Status {
	status, want := reference(t, p.program(objective, math.NaN()))
	if objective == mcnf.MaxFlow {
		want = p.demand - want
	}
	agrees := func(t *testing.T, s *mcnf.Solution) {
		if s.Status != status || status == mcnf.Optimal && !near(s.Objective, want, 1e-7) {
			t.Errorf("%s at %v, want %s at %v: %s", s.Status, s.Objective, status, want, s.Message)
		}
	}
	program, err := p.Program(objective)
	if err != nil {
		t.Fatal(err)
	}
	agrees(t, solve(t, program, mcnf.Settings{Threads: 1}))
	if status == mcnf.Optimal && objective != mcnf.LeastCost {
		status, _ = reference(t, p.program(objective, want)) // the cheapest flows may be unbounded
	}
	byMethod(t, p.Problem, objective, 2*pair, agrees)
	byMethod(t, p.Problem, objective, 2*pair+1, agrees)
	return status
}

// withTraffic gives a network cars, lorries and vans. The lorries have their own costs on half
// of the arcs, and the vans are barred from a few that have capacities.
func withTraffic(p *mcnf.Problem, seed uint64) *mcnf.Problem {
	r, lorries, vans := rand.New(rand.NewPCG(seed, 16)), model.Class{Size: 2.5}, model.Class{Size: 0.3}
	for a := range mcnf.Arc(p.Size().Arcs) {
		p.SetCapacity(a, 2*p.Capacity(a))
		if r.IntN(2) == 0 {
			lorries.Arcs = append(lorries.Arcs, model.ClassArc{Arc: int32(a), Cost: p.Cost(a) * 3 * r.Float64()})
		}
		if r.IntN(40) == 0 && p.Capacity(a) < open {
			vans.Arcs = append(vans.Arcs, model.ClassArc{Arc: int32(a), Barred: true})
		}
	}
	return classed(p, model.Class{Size: 1}, lorries, vans)
}

// Between them these take a hierarchy, a sequence and corridors, and the heuristic for several sources.
func TestColumnGenerationSweepsEachClassOnItsOwnCosts(t *testing.T) {
	for seed := range max(1, *seeds/200) {
		free := testproblem.Roads(seed, 9, 30, 1.1)
		for a := range mcnf.Arc(free.Size().Arcs) {
			free.SetCost(a, 0)
		}
		for name, p := range map[string]*mcnf.Problem{
			"roads":     testproblem.Roads(seed, 9, 30, 0.8),
			"free":      free,
			"pools":     pooled(testproblem.Roads(seed, 9, 54, 1.1), 2, 0),
			"timetable": testproblem.Timetable(seed, 12, 15, 80),
			"streets":   shortTrips(seed),
		} {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				s := solveByColumnGeneration(t, withTraffic(p, seed), mcnf.Optimal)
				if s.PricingRounds < 2 && name != "free" {
					t.Error("no capacity binds")
				}
				if name == "roads" {
					hasTheWholeNetworksOptimum(t, p, s)
				}
			})
		}
	}
}

// shortTrips returns a large grid of streets, with demands that each go a few blocks.
func shortTrips(seed uint64) *mcnf.Problem {
	const side = 40
	p, r := testproblem.Roads(seed, side, 0, 1), rand.New(rand.NewPCG(seed, 17))
	for a := range mcnf.Arc(p.Size().Arcs) {
		p.SetCapacity(a, 1)
	}
	for range 60 {
		from := mcnf.Node((1+r.IntN(side-4))*side + 1 + r.IntN(side-4))
		p.AddDemand("", from, from+side+2, 1)
	}
	return p
}
