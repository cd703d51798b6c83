package mcnf_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf"
)

// slope returns how the optimum grows with a small change to a copy of the problem.
func slope(t *testing.T, p *mcnf.Problem, s *mcnf.Solution, change func(q *mcnf.Problem, step float64)) float64 {
	t.Helper()
	const step = 1e-4
	q := p.Clone()
	change(q, step)
	moved := solve(t, q, mcnf.Settings{Objective: s.Goal, Tolerance: 1e-10})
	if moved.Status == mcnf.Infeasible {
		return math.Inf(1)
	}
	return (moved.Objective - s.Objective) / step
}

func sameSlope(got, want float64) bool {
	return got == want || near(got, want, 2e-3) && !math.IsInf(want, 0)
}

// must returns a result that can have no error.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// byBothMethods visits the solutions of the whole problem and of column generation, each in memory and stored.
func byBothMethods(t *testing.T, p *mcnf.Problem, objective mcnf.Objective, visit func(*mcnf.Solution)) {
	for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
		s := solve(t, p, mcnf.Settings{Objective: objective, Pricing: pricing, Tolerance: 1e-10})
		visit(s)
		visit(reread(t, s))
	}
}

func TestMarginalCostsOfDemandsAreSlopes(t *testing.T) {
	for _, objective := range fiveObjectives {
		p := ringRoad(5, 7, 8, objective.HasDelays())
		p.SetClass(1, p.AddClass("lorry", 2.5))
		p.SetPenalty(2, 0.5)
		p.SetDemand(3, 0)
		island := p.AddNode("island")
		p.AddArc(0, island, 1, 0)
		p.AddDemand("no route", 0, island, 0)
		p.SetPenalty(p.AddDemand("no route, but a penalty", 0, island, 0), 7)
		if objective == mcnf.MaxFlow {
			p.ScaleDemands(12) // so that some go short
		}
		byBothMethods(t, p, objective, func(s *mcnf.Solution) {
			entries := must(s.MarginalCosts(p))
			if len(entries) != p.Size().Commodities {
				t.Fatalf("%s: %v", objective, entries)
			}
			for _, e := range entries {
				want := slope(t, p, s, func(q *mcnf.Problem, step float64) { q.SetDemand(e.Commodity, e.Amount+step) })
				if !sameSlope(e.Cost, want) {
					t.Errorf("%s: %+v, but the slope is %g", objective, e, want)
				}
			}
		})
	}
}

// plants has a commodity with available supplies and an optional demand, and one that has to balance.
func plants() *mcnf.Problem {
	p := network(5, [][4]float64{{0, 2, 1, 30}, {1, 2, 4, 40}, {2, 3, 1, 50}, {2, 4, 2, 3.3}, {1, 4, 9, 1.2}, {0, 3, 7, 20}},
		[]float64{0, 0, 0, -5, -6}, []float64{1, 0.5, 0, -1.25, -0.25})
	p.SetAvailable(0, 0, 4)
	p.SetAvailable(0, 1, 30)
	p.SetPenaltyAt(0, 4, 20)
	return p
}

func TestMarginalCostsOfSuppliesAreSlopes(t *testing.T) {
	p := plants()
	for _, objective := range []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow} {
		byBothMethods(t, p, objective, func(s *mcnf.Solution) {
			entries := must(s.MarginalCosts(p))
			if objective == mcnf.MaxFlow { // all is optional, so a balanced commodity is degenerate
				entries = entries[:4]
			}
			for _, e := range entries {
				want := slope(t, p, s, func(q *mcnf.Problem, step float64) {
					if !e.Supply {
						step = -step
					}
					q.SetSupply(e.Commodity, e.Node, q.Supply(e.Commodity, e.Node)+step)
					if e.Commodity == 1 {
						q.SetSupply(1, 0, q.Supply(1, 0)-step)
					}
				})
				if !sameSlope(e.Cost, want) {
					t.Errorf("%s: %+v, but the slope is %g", objective, e, want)
				}
			}
		})
	}
}

func TestPricesAreSlopes(t *testing.T) {
	p := network(6, [][4]float64{{0, 5, 1, 1}, {0, 5, 2, open}, {0, 1, 1, open}, {1, 5, 2, open}, {0, 2, 1, open}, {2, 5, 3, open}, {0, 5, 9, 99}, {0, 5, 12, open}})
	p.SetClass(p.AddDemand("", 0, 5, 10), p.AddClass("", 2))
	p.SetClassSizeIn(0, p.AddGroup("shift", 6, 1), 3)
	p.SetNodeCapacity(1, 3)
	p.SetOutflow(2, 4)
	p.SetLeastLoad(7, 1)
	byBothMethods(t, p, mcnf.LeastCost, func(s *mcnf.Solution) {
		want := "kind,name,load,limit,price\narc,1,1,1,4\narc,7,7,99,0\ngroup,shift,6,6,2.33333333333\nnode,2,3,3,3\noutflow,3,4,4,2.5\nleast_load,8,1,1,-1.5\n"
		if got := output(t, func(w io.Writer) error { return s.WritePrices(w, p) }); got != want {
			t.Errorf("the table is\n%s", got)
		}
		for _, l := range must(s.Prices(p)) {
			a, _ := p.FindArc(l.Name)
			v, _ := p.FindNode(l.Name)
			saving := -slope(t, p, s, func(q *mcnf.Problem, step float64) {
				switch l.Kind {
				case "arc":
					q.SetCapacity(a, l.Limit+step)
				case "group":
					q.SetGroupCapacity(0, l.Limit+step)
				case "node":
					q.SetNodeCapacity(v, l.Limit+step)
				case "outflow":
					q.SetOutflow(v, l.Limit+step)
				default:
					q.SetLeastLoad(a, l.Limit+step)
				}
			})
			if !sameSlope(l.Price, saving) {
				t.Errorf("%+v, but a unit saves %g", l, saving)
			}
		}
	})
}

func TestAProgramsDualsAreSlopes(t *testing.T) {
	least := bakery()
	least.SetMaximize(false)
	for j := range mcnf.Column(3) {
		least.SetColumnCost(j, -least.ColumnCost(j))
	}
	for _, p := range []*mcnf.Problem{bakery(), least} {
		byBothMethods(t, p, mcnf.LeastCost, func(s *mcnf.Solution) {
			if got := must(s.Activities(p)); !allNear(got, []float64{10, 16, 6}) {
				t.Errorf("the activities are %v", got)
			}
			for i, dual := range s.Duals() {
				lower, upper := p.RowBounds(mcnf.Row(i))
				want := slope(t, p, s, func(q *mcnf.Problem, step float64) { q.SetRowBounds(mcnf.Row(i), lower+step, upper+step) })
				if !sameSlope(dual, want) {
					t.Errorf("row %d has the dual %g and the slope %g", i, dual, want)
				}
			}
			for j, reduced := range must(s.ReducedCosts(p)) {
				want := slope(t, p, s, func(q *mcnf.Problem, step float64) { q.SetColumnBounds(mcnf.Column(j), step, open) })
				if !sameSlope(reduced, want) {
					t.Errorf("column %d has the reduced cost %g and the slope %g", j, reduced, want)
				}
			}
		})
	}
}

func TestDualsAreThoseOfTheSolvedProblem(t *testing.T) {
	p := plants()
	s := solve(t, p, mcnf.Settings{})
	want := must(s.MarginalCosts(p))
	p.SetCost(1, 5)
	if got := must(s.MarginalCosts(p)); !slices.Equal(got, want) {
		t.Errorf("an edit turns %v into %v", want, got)
	}
	if _, err := reread(t, s).MarginalCosts(p); err == nil {
		t.Error("a stored solution takes an edited network for its own")
	}
	if _, err := s.ReducedCosts(p); err == nil {
		t.Error("a network has reduced costs")
	}
	p.SetSupply(0, 3, -1000)
	if _, err := solve(t, p, mcnf.Settings{}).Prices(p); !errors.Is(err, mcnf.ErrNoFlows) {
		t.Errorf("an infeasible problem gives %v", err)
	}
	program := bakery()
	stored := reread(t, solve(t, program, mcnf.Settings{}))
	program.SetColumnCost(0, 1)
	if _, err := stored.ReducedCosts(program); err == nil {
		t.Error("a stored solution takes an edited program for its own")
	}
}
