package mcnf_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/braid/braid/mcnf"
)

// Two commodities want the same cheap arc, which has room for 10.
func Example() {
	var p mcnf.Problem
	port, city := p.AddNode("port"), p.AddNode("city")
	rail := p.AddArc(port, city, 2, 10)
	road := p.AddArc(port, city, 5, mcnf.Unlimited)
	coal := p.AddDemand("coal", port, city, 8)
	fruit := p.AddDemand("fruit", port, city, 6)
	p.SetCommodityCost(fruit, road, 3)

	s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at a cost of %.1f\n", s.Status, s.Objective)
	fmt.Printf("by rail: coal %.1f, fruit %.1f\n", s.Flow(coal, rail), s.Flow(fruit, rail))
	fmt.Printf("one more unit of rail saves %.1f\n", s.Price(rail))
	// Output:
	// optimal at a cost of 32.0
	// by rail: coal 8.0, fruit 2.0
	// one more unit of rail saves 1.0
}

// A Solver and the last solution make the next solve quicker.
func ExampleSolver() {
	p, err := mcnf.ReadFile("../examples/freight", mcnf.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	var solver mcnf.Solver
	var last *mcnf.Solution
	for range 2 {
		if last, err = solver.Solve(context.Background(), p, mcnf.Settings{From: last}); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s at a cost of %.1f\n", last.Status, last.Objective)
		p.ScaleDemands(1.01)
	}
	// Output:
	// optimal at a cost of 3380.0
	// optimal at a cost of 3440.5
}

// Resolve starts from the solver's last solution, after the problem has been edited in place.
func ExampleSolver_Resolve() {
	var p mcnf.Problem
	port, city := p.AddNode("port"), p.AddNode("city")
	p.SetArcName(p.AddArc(port, city, 2, 10), "rail")
	p.SetArcName(p.AddArc(port, city, 5, 6), "road")
	coal := p.AddDemand("coal", port, city, 8)
	rail, _ := p.FindArc("rail")

	var solver mcnf.Solver
	for _, edit := range []func(){
		func() { p.SetDemand(coal, 12) },
		func() { p.SetCapacity(rail, 0) },
		func() { p.SetCapacity(rail, 9) },
		func() { p.AddDemand("fruit", port, city, 1) },
	} {
		edit()
		s, err := solver.Resolve(context.Background(), &p, mcnf.Settings{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.1f\n", s.Status, s.Objective)
	}
	// Output:
	// optimal 30.0
	// infeasible NaN
	// optimal 33.0
	// optimal 38.0
}

func ExampleProblem_AddRow() {
	var p mcnf.Problem
	p.SetMaximize(true)
	bread, cake := p.AddColumn("bread", 3, 0, mcnf.Unlimited), p.AddColumn("cake", 4, 0, 5)
	oven := p.AddRow("oven", -mcnf.Unlimited, 16)
	p.SetCoefficient(oven, bread, 2)
	p.SetCoefficient(oven, cake, 2)
	s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{Vertex: true})
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(s.WriteDuals(os.Stdout, &p), s.WriteReducedCosts(os.Stdout, &p)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// row,activity,lower,upper,dual
	// oven,16,,16,1.5
	// column,value,lower,upper,cost,reduced_cost
	// bread,3,0,,3,0
	// cake,5,0,5,4,1
}

func ExampleSolution_WriteMarginalCosts() {
	var p mcnf.Problem
	near, far, city := p.AddNode("near"), p.AddNode("far"), p.AddNode("city")
	p.AddArc(near, city, 2, mcnf.Unlimited)
	p.AddArc(far, city, 5, mcnf.Unlimited)
	coal := p.AddCommodity("coal")
	p.SetAvailable(coal, near, 6)
	p.SetAvailable(coal, far, 20)
	p.SetSupply(coal, city, -8)
	s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.WriteMarginalCosts(os.Stdout, &p); err != nil {
		log.Fatal(err)
	}
	// Output:
	// commodity,node,kind,amount,marginal_cost
	// coal,near,supply,6,-3
	// coal,far,supply,20,0
	// coal,city,demand,8,5
}

func ExampleVerify() {
	var p mcnf.Problem
	a, b := p.AddNode("a"), p.AddNode("b")
	p.AddArc(a, b, 1, 3)
	p.AddDemand("d", a, b, 5)
	s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	_, err = mcnf.Verify(&p, s, 0)
	fmt.Println(s.Status, "is proved:", err == nil)
	fmt.Println(s.Message)
	// Output:
	// infeasible is proved: true
	// capacities are too small, by at least 2 in all: arc 1 (a to b) at 3; to let demand go unserved, give it a "penalty"
}

func ExampleSolution_Routes() {
	var p mcnf.Problem
	west, middle, east := p.AddNode("west"), p.AddNode("middle"), p.AddNode("east")
	p.AddArc(west, east, 1, 10)
	p.AddArc(west, middle, 1, 30)
	p.SetTwoWay(p.AddArc(east, middle, 1, 30), true)
	traffic := p.AddDemand("traffic", west, east, 20)

	s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{Objective: mcnf.Congestion})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: a peak of %.3g at a cost of %.3g\n", s.Status, s.Objective, s.Cost)
	for route := range s.Routes(traffic) {
		fmt.Printf("%.3g by %s\n", route.Amount, p.NodeName(route.Nodes[1]))
	}
	// Output:
	// optimal: a peak of 0.5 at a cost of 35
	// 15 by middle
	// 5 by east
}

// Each scenario changes a clone, and the base problem stays as it is.
func ExampleProblem_Clone() {
	base := new(mcnf.Problem)
	port, city := base.AddNode("port"), base.AddNode("city")
	rail := base.AddArc(port, city, 2, 10)
	base.AddArc(port, city, 5, mcnf.Unlimited)
	base.AddDemand("coal", port, city, 8)

	strike := base.Clone()
	strike.SetCapacity(rail, 0)
	for _, p := range []*mcnf.Problem{base, strike} {
		s, err := mcnf.Solve(context.Background(), p, mcnf.Settings{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("with %g by rail, the cost is %.1f\n", p.Capacity(rail), s.Objective)
	}
	// Output:
	// with 10 by rail, the cost is 16.0
	// with 0 by rail, the cost is 40.0
}

// Drivers fill a short road until it is as slow as the long one. All together would lose less
// time if more took the long one.
func ExampleDelay() {
	var p mcnf.Problem
	home, work := p.AddNode("home"), p.AddNode("work")
	short := p.AddArc(home, work, 10, mcnf.Unlimited)
	p.SetDelay(short, mcnf.Delay{Function: mcnf.BPR, Nominal: 100, Alpha: 1, Beta: 1}) // 10 + load/10
	p.AddArc(home, work, 30, mcnf.Unlimited)
	p.AddDemand("cars", home, work, 300)

	for _, objective := range []mcnf.Objective{mcnf.Equilibrium, mcnf.SystemOptimum} {
		s, err := mcnf.Solve(context.Background(), &p, mcnf.Settings{Objective: objective})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %.0f take the short road, in %.0f minutes; the total time is %.0f\n", objective, s.Loads()[short], s.Times()[short], s.TotalTime)
	}
	// Output:
	// equilibrium: 200 take the short road, in 30 minutes; the total time is 9000
	// system: 100 take the short road, in 20 minutes; the total time is 8000
}
