package mcnf_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

var atEquilibrium = mcnf.Settings{Objective: mcnf.Equilibrium, Tolerance: 1e-12}

// rising gives an arc the time cost + slope·load.
func rising(p *mcnf.Problem, a mcnf.Arc, slope float64) {
	p.SetDelay(a, mcnf.Delay{Function: mcnf.BPR, Nominal: p.Cost(a) / slope, Alpha: 1, Beta: 1})
}

// commute has 30 units, and two roads with the times 10 + x and 20 + x.
func commute() *mcnf.Problem {
	p := network(2, [][4]float64{{0, 1, 10, open}, {0, 1, 20, open}}, []float64{30, -30})
	rising(p, 0, 1)
	rising(p, 1, 1)
	return p
}

// braess has 6 units, and the times 1 + 10x from 0 to 1 and from 2 to 3, and 49 + x from 0 to 2 and from
// 1 to 3. Its last arc is the shortcut from 1 to 2, with 8 + x.
func braess() *mcnf.Problem {
	p := network(4, [][4]float64{{0, 1, 1, open}, {2, 3, 1, open}, {0, 2, 49, open}, {1, 3, 49, open}, {1, 2, 8, open}}, []float64{6, 0, 0, -6})
	for a, slope := range []float64{10, 10, 1, 1, 1} {
		rising(p, mcnf.Arc(a), slope)
	}
	return p
}

func allNear(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || near(a, b, 1e-6) })
}

func TestAssignmentsWorkedOutOnPaper(t *testing.T) {
	tolled := func(p *mcnf.Problem) {
		p.SetToll(0, 2)
		p.SetTollWeight(3)
		p.SetLength(0, 8)
		p.SetDistanceWeight(0.5)
	}
	lorries := func(p *mcnf.Problem) {
		lorry := p.AddClass("lorry", 2)
		p.SetClass(p.AddDemand("lorries", 0, 1, 10), lorry)
		p.BarClass(lorry, 0)
	}
	for name, c := range map[string]struct {
		problem           *mcnf.Problem
		objective         mcnf.Objective
		loads, times      []float64
		value, cost, time float64
	}{
		"two roads":           {commute(), mcnf.Equilibrium, []float64{20, 10}, []float64{30, 30}, 650, 900, 900},
		"two roads, system":   {commute(), mcnf.SystemOptimum, []float64{17.5, 12.5}, []float64{27.5, 32.5}, 887.5, 887.5, 887.5},
		"a toll and a length": {with(commute(), tolled), mcnf.Equilibrium, []float64{15, 15}, []float64{25, 35}, 825, 1050, 900},
		"a hard limit":        {with(commute(), func(p *mcnf.Problem) { p.SetCapacity(0, 15) }), mcnf.Equilibrium, []float64{15, 15}, []float64{25, 35}, 675, 900, 900},
		"lorries":             {with(commute(), lorries), mcnf.Equilibrium, []float64{30, 20}, []float64{40, 40}, 1350, 1600, 1600},
		"Braess":              {braess(), mcnf.Equilibrium, []float64{4, 4, 2, 2, 2}, []float64{41, 41, 51, 51, 10}, 386, 552, 552},
		"Braess, system":      {braess(), mcnf.SystemOptimum, []float64{3, 3, 3, 3, 0}, []float64{31, 31, 52, 52, 8}, 498, 498, 498},
		"Braess, closed":      {with(braess(), func(p *mcnf.Problem) { p.SetCapacity(4, 0) }), mcnf.Equilibrium, []float64{3, 3, 3, 3, 0}, []float64{31, 31, 52, 52, 8}, 399, 498, 498},
	} {
		fresh := solve(t, c.problem, mcnf.Settings{Objective: c.objective, Tolerance: 1e-12})
		for _, s := range []*mcnf.Solution{fresh, reread(t, fresh)} {
			if s.Status != mcnf.Optimal || s.Goal != c.objective || !allNear(s.Loads(), c.loads) || !allNear(s.Times(), c.times) ||
				!allNear([]float64{s.Objective, s.Cost, s.TotalTime}, []float64{c.value, c.cost, c.time}) {
				t.Errorf("%s: %+v, with the loads %v and the times %v", name, s.Summary, s.Loads(), s.Times())
			}
			if _, err := mcnf.Verify(c.problem, s, 1e-12); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestAHardLimitsPriceIsItsQueue(t *testing.T) {
	p := with(commute(), func(p *mcnf.Problem) { p.SetCapacity(0, 15) })
	s := solve(t, p, atEquilibrium)
	all, err := s.Bottlenecks(p)
	if err != nil || len(all) != 1 || !allNear([]float64{all[0].Load, all[0].Capacity, all[0].Price}, []float64{15, 15, 10}) {
		t.Errorf("%+v, %v", all, err)
	}
	if fall := s.Potential(0, 0) - s.Potential(0, 1); !near(fall, 35, 1e-6) {
		t.Errorf("the potential falls by %v", fall)
	}
}

func TestVerifyRefusesFalseTotalsAndOtherDelays(t *testing.T) {
	s := solve(t, commute(), atEquilibrium)
	for want, tamper := range map[string]func(*mcnf.Problem, *mcnf.Solution){
		"states the total time": func(_ *mcnf.Problem, s *mcnf.Solution) { s.TotalTime-- },
		"states the cost":       func(_ *mcnf.Problem, s *mcnf.Solution) { s.Cost-- },
		"states the objective":  func(_ *mcnf.Problem, s *mcnf.Solution) { s.Objective-- },
		"not optimal":           func(_ *mcnf.Problem, s *mcnf.Solution) { s.Goal = mcnf.SystemOptimum },
		"with --delay":          func(p *mcnf.Problem, _ *mcnf.Solution) { rising(p, 0, 2) },
	} {
		p, stored := commute(), reread(t, s)
		tamper(p, stored)
		if _, err := mcnf.Verify(p, stored, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnAssignmentStartsFromAnEarlierSolution(t *testing.T) {
	for _, earlier := range []mcnf.Objective{mcnf.Equilibrium, mcnf.SystemOptimum, mcnf.LeastCost, mcnf.MaxFlow} {
		p, settings := commute(), atEquilibrium
		settings.From = reread(t, solve(t, p, mcnf.Settings{Objective: earlier}))
		p.ScaleDemands(2)
		if s := solve(t, p, settings); s.Start != "previous" || !allNear(s.Loads(), []float64{35, 25}) {
			t.Errorf("from %s: %+v, with the loads %v", earlier, s.Summary, s.Loads())
		}
	}
}

func TestAssumeDelays(t *testing.T) {
	build := func() *mcnf.Problem {
		p := network(2, [][4]float64{{0, 1, 3, 4}, {0, 1, 5, 4}, {0, 1, 1, 0}, {1, 0, 2, open}}, []float64{4, -4})
		p.SetCommodityCost(0, 0, 7)
		return p
	}
	p := with(build(), func(p *mcnf.Problem) { p.AssumeDelays(mcnf.BPR) })
	if p.Delay(0) != (mcnf.Delay{Function: mcnf.BPR, Nominal: 4, Alpha: 0.15, Beta: 4}) || p.Cost(0) != 3 || !math.IsInf(p.Capacity(0), 1) ||
		p.Delay(2) != (mcnf.Delay{}) || p.Capacity(2) != 0 || p.Delay(3) != (mcnf.Delay{}) {
		t.Error(contents(t, p))
	}

	p = with(build(), func(p *mcnf.Problem) { p.AssumeDelays(mcnf.Kleinrock) })
	system := mcnf.Settings{Objective: mcnf.SystemOptimum}
	if s := solve(t, p, system); !near(s.Objective, 2, 1e-7) { // each of two arcs has 2/(4 − 2)
		t.Errorf("%+v", s.Summary)
	}
	p.ScaleDemands(2.5)
	s := solve(t, p, system)
	cut, err := s.Bottlenecks(p)
	if s.Status != mcnf.Infeasible || !math.IsNaN(s.TotalTime) || err != nil || !slices.ContainsFunc(cut, func(b mcnf.Bottleneck) bool { return near(b.Capacity, 4, 1e-6) }) {
		t.Errorf("%+v, with the bottlenecks %v and %v", s.Summary, cut, err)
	}

	p = with(commute(), func(p *mcnf.Problem) { p.SetCapacity(0, 15) })
	before := contents(t, p)
	if p.AssumeDelays(mcnf.Kleinrock); contents(t, p) != before || len(p.Warnings()) != 1 {
		t.Errorf("arcs with delays became %s, with the warnings %q", contents(t, p), p.Warnings())
	}
}

// softRoads is commute in TNTP's terms, with a length of 1 in each cost. Its 30 trips fit the capacities.
func softRoads(t *testing.T) *mcnf.Problem {
	return readTexts(t, map[string]string{
		"a_net.tntp":   "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n<DISTANCE FACTOR> 1\n<END OF METADATA>\n1 2 10 1 10 1 1 0 0 1 ;\n1 2 20 1 20 1 1 0 0 1 ;\n",
		"a_trips.tntp": "<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 30;\n",
	})
}

func TestNominalCapacitiesLimitOnlyTheLinearObjectives(t *testing.T) {
	p := softRoads(t)
	if linear, s := solve(t, p, mcnf.Settings{}), solve(t, p, atEquilibrium); !allNear(linear.Loads(), []float64{10, 20}) || linear.Times() != nil || !allNear(s.Loads(), []float64{20, 10}) {
		t.Errorf("the loads are %v and %v", linear.Loads(), s.Loads())
	}
	limited := with(p.Clone(), func(p *mcnf.Problem) { p.SetCapacity(0, 15) })
	if s := solve(t, limited, atEquilibrium); !allNear(s.Times(), []float64{25, 35}) {
		t.Errorf("under a limit the times are %v", s.Times())
	}
	doubled := with(p.Clone(), func(p *mcnf.Problem) { p.ScaleDemands(2) })
	if s := solve(t, doubled, mcnf.Settings{}); s.Status != mcnf.Infeasible || !strings.Contains(s.Message, "--objective equilibrium") {
		t.Errorf("%+v", s.Summary)
	}
	if q := converted(t, p, "p.json"); q.Delay(0) != (mcnf.Delay{}) || q.Capacity(0) != 10 || q.Cost(0) != 11 {
		t.Error(contents(t, q))
	}
	p.LiftNominalCapacities()
	if q := converted(t, p, "p.json"); q.Delay(0) != p.Delay(0) || q.Delay(0).Nominal != 10 || !math.IsInf(q.Capacity(0), 1) || q.Cost(0) != 11 {
		t.Error(contents(t, q))
	}
}

func TestARoadFileStillTakesAnyCostsAndCapacities(t *testing.T) {
	p := softRoads(t)
	for a, cost := range []float64{-1, 2} {
		p.SetCost(mcnf.Arc(a), cost)
		p.SetCapacity(mcnf.Arc(a), 18)
	}
	p.AddArc(0, 1, 1, 5)
	if s := solve(t, converted(t, p, "p.mps"), mcnf.Settings{}); !near(s.Objective, -18+5+14, 1e-7) {
		t.Errorf("%+v", s.Summary)
	}
	p = softRoads(t)
	p.SetDistanceWeight(3)
	if p.SetCost(0, 2); p.Cost(0) != 5 {
		t.Errorf("under a chosen weight the cost is %v", p.Cost(0))
	}
}

func TestMistakesWithRoadsAndClassesAreErrors(t *testing.T) {
	for want, mistake := range map[string]func(*mcnf.Problem){
		`unknown delay "steep"`: func(p *mcnf.Problem) { p.SetDelay(0, mcnf.NewDelay("steep", 1)) },
		`unknown delay ""`:      func(p *mcnf.Problem) { p.AssumeDelays("") },
		"nominal capacity":      func(p *mcnf.Problem) { p.SetDelay(0, mcnf.NewDelay(mcnf.BPR, 0)) },
		"no Arc 7":              func(p *mcnf.Problem) { p.SetToll(7, 1) },
		"no Arc -1":             func(p *mcnf.Problem) { p.BarClass(p.AddClass("", 1), -1) },
		"no Class 0":            func(p *mcnf.Problem) { p.SetClass(0, 0) },
		"no Group 0":            func(p *mcnf.Problem) { p.SetClassSizeIn(p.AddClass("", 1), 0, 1) },
		"size must be positive": func(p *mcnf.Problem) { p.AddClass("", 0) },
		"no negative cost":      func(p *mcnf.Problem) { p.AddArc(0, 1, -1, 1) },
		"least load":            func(p *mcnf.Problem) { p.SetLeastLoad(0, 1) },
	} {
		if _, err := mcnf.Solve(t.Context(), with(commute(), mistake), atEquilibrium); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, vertex := mcnf.Solve(t.Context(), commute(), mcnf.Settings{Objective: mcnf.Equilibrium, Vertex: true})
	_, program := twoRoads().Program(mcnf.SystemOptimum)
	for _, err := range []error{vertex, program, commute().WriteFile(filepath.Join(t.TempDir(), "p.mps"))} {
		if err == nil || !strings.Contains(err.Error(), "not linear") {
			t.Errorf("got %v", err)
		}
	}
}

func TestWarningsOfWhatAnObjectiveLeavesOut(t *testing.T) {
	free := func(p *mcnf.Problem) {
		p.SetCost(0, 0)
		p.SetCost(1, 0)
	}
	for _, c := range []struct {
		problem   *mcnf.Problem
		objective mcnf.Objective
		want      string
	}{
		{commute(), mcnf.Equilibrium, "[]"},
		{twoRoads(), mcnf.LeastCost, "[]"},
		{commute(), "", "leaves out the arcs' delays"},
		{commute(), mcnf.Congestion, "leaves out the arcs' delays"},
		{twoRoads(), mcnf.SystemOptimum, "no arc has a delay"},
		{with(commute(), free), mcnf.Equilibrium, "every delay is 0"},
		{with(commute(), func(p *mcnf.Problem) { p.SetTollWeight(1) }), mcnf.Equilibrium, "no arc has a toll"},
		{with(commute(), func(p *mcnf.Problem) { p.SetDistanceWeight(1) }), mcnf.Equilibrium, "no arc has a length"},
	} {
		if got := fmt.Sprint(c.problem.WarningsFor(c.objective)); !strings.Contains(got, c.want) {
			t.Errorf("under %q got %s, want %q", c.objective, got, c.want)
		}
	}
}

func TestOnlyAnAssignmentsSummaryHasATotalTime(t *testing.T) {
	for _, want := range []mcnf.Summary{{}, {Goal: mcnf.MaxFlow, Cost: 2}, {Goal: mcnf.Equilibrium, Cost: 2, TotalTime: 3}, {Goal: mcnf.SystemOptimum, TotalTime: math.NaN()}} {
		var got mcnf.Summary
		text, _ := json.Marshal(want)
		if err := json.Unmarshal(text, &got); err != nil || fmt.Sprint(got) != fmt.Sprint(want) || strings.Contains(string(text), "total_time") != want.Goal.HasDelays() {
			t.Errorf("%s became %+v, %v", text, got, err)
		}
	}
}

// output returns what a method writes.
func output(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestLoadsGainTimesUnderAnAssignment(t *testing.T) {
	p := network(2, [][4]float64{{0, 1, 10, 40}, {1, 0, 3, open}}, []float64{10, -10})
	rising(p, 0, 1)
	p.SetClass(0, p.AddClass("lorry", 2))
	for objective, want := range map[mcnf.Objective]string{
		mcnf.LeastCost:   "arc,from,to,flow,capacity,share,price\n1,1,2,20,40,0.5,0\n2,2,1,0,,,0\n",
		mcnf.Equilibrium: "arc,from,to,flow,capacity,share,price,time,load_over_nominal\n1,1,2,20,40,0.5,0,30,2\n2,2,1,0,,,0,3,\n",
	} {
		if got := output(t, reread(t, solve(t, p, mcnf.Settings{Objective: objective})).WriteLoads); got != want {
			t.Errorf("%s:\n%s", objective, got)
		}
	}
}

func TestPathsThroughChosenArcs(t *testing.T) {
	p := braess()
	p.AddDemand("aside", 2, 3, 0.5)
	s := reread(t, solve(t, p, atEquilibrium))
	routes := slices.Collect(strings.Lines(output(t, s.WritePaths)))
	if len(routes) != 5 {
		t.Fatal(routes)
	}
	for _, arcs := range [][]mcnf.Arc{{}, {4}, {1}, {2, 3}} {
		want := routes[0]
		for _, route := range routes[1:] {
			taken := strings.Split(strings.Split(route, ",")[4], " > ")
			if slices.ContainsFunc(arcs, func(a mcnf.Arc) bool { return slices.Contains(taken, p.ArcName(a)) }) {
				want += route
			}
		}
		if got := output(t, func(w io.Writer) error { return s.WritePathsThrough(w, arcs...) }); got != want {
			t.Errorf("through %v got\n%swant\n%s", arcs, got, want)
		}
	}
}
