package mcnf_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/braid/braid/mcnf"
)

// town has demands that merge, in an order that mixes their origins.
func town(t *testing.T) *mcnf.Problem {
	p := congested(t, 30, 2, 1)
	for i := range mcnf.Node(60) {
		p.AddDemand("", i%6, 6+i%23, 0.001*float64(1+i))
	}
	return p
}

// answers lists every flow and potential, with the arcs and nodes outermost.
func answers(size mcnf.Size, s *mcnf.Solution) string {
	var out strings.Builder
	for i := range max(size.Arcs, size.Nodes) {
		for k := range mcnf.Commodity(size.Commodities) {
			fmt.Fprintln(&out, s.Flow(k, mcnf.Arc(i%size.Arcs)), s.Potential(k, mcnf.Node(i%size.Nodes)))
		}
	}
	return out.String()
}

func TestFlowsAreWorkedOutAfterAChangeAndFromAFile(t *testing.T) {
	p := town(t)
	size, s := p.Size(), solve(t, p, mcnf.Settings{})
	if bytes.Contains(asJSON(t, s), []byte(`"potentials"`)) {
		t.Error("the file has a table of origins by nodes")
	}
	stored := reread(t, s)
	conserves(t, p, stored)
	want := answers(size, stored)
	p.ScaleDemands(3)
	p.SetCost(0, 1000)
	p.SetCommodityCost(5, 1, 77)
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			if answers(size, s) != want {
				t.Error("the solution has changed with its problem")
			}
		})
	}
	callers.Wait()
}

func TestVerifyRefusesFlowsOfOtherDemands(t *testing.T) {
	pair := func(a, b float64) *mcnf.Problem {
		return network(2, [][4]float64{{0, 1, 1, open}}, []float64{a, -a}, []float64{b, -b})
	}
	if _, err := mcnf.Verify(pair(3, 5), solve(t, pair(5, 3), mcnf.Settings{}), 0); err == nil {
		t.Error("the joint flow was enough")
	}
}

// edited stores a solution, replaces some of its text, and reads it back.
func edited(t *testing.T, s *mcnf.Solution, from, to string) (*mcnf.Solution, error) {
	t.Helper()
	path, text := filepath.Join(t.TempDir(), "s.json"), string(asJSON(t, s))
	if err := os.WriteFile(path, []byte(strings.Replace(text, from, to, 1)), 0o666); err != nil || !strings.Contains(text, from) {
		t.Fatalf("cannot replace %s in %s (%v)", from, text, err)
	}
	return mcnf.ReadSolution(path)
}

func TestDamagedSolutionsAreErrors(t *testing.T) {
	p := network(3, [][4]float64{{0, 1, 1, open}, {1, 2, 1, 7}})
	p.AddDemand("", 0, 1, 2)
	p.AddDemand("", 0, 2, 3)
	p.AddDemand("", 1, 2, 1)
	s := solve(t, p, mcnf.Settings{})
	for _, c := range [][3]string{
		{`"version":2`, `"version":99`, "s.json:3: its \"version\" is 99"},
		{`braid-solution`, `braid-model`, "s.json:2: its \"format\""},
		{`"optimal"`, `"fine"`, "not a status"},
		{`"flows":[5,3]`, `"flows":[5,NaN]`, `s.json:23: "NaN" is not a number`},
		{`"flows":[5,3]`, `"flows":[5,,3]`, `is not a number`},
		{`"flows":[5,3]`, `"flows":[5]`, "a flow for each"},
		{`"arcs":[0,1]`, `"arcs":[0,2]`, "ascending arcs"},
		{`"arcs":[0,1]`, `"arcs":[0,0.5]`, "not a whole number"},
		{`"members":[0,1]`, `"members":[0,2]`, "no other flows"},
		{`"sinks":[1,2]`, `"sinks":[1,3]`, "unknown node"},
		{`"sinks":[1,2]`, `"sinks":[1]`, "a sink and an amount"},
		{`"sinks"`, `"anchors":[[3,0]],"sinks"`, "known nodes"},
		{`"sinks"`, `"anchors":[[1]],"sinks"`, "too few"},
		{`"to":2`, `"to":-2`, "s.json:17: -2 is negative"},
		{`{"name":"2"}`, `{"name":"2","unserved":[[0,1]]}`, "optional demands"},
		{`"flows":[5,3]}]}`, `"flows":[5,3`, "no end"},
	} {
		if _, err := edited(t, s, c[0], c[1]); !errors.As(err, new(*mcnf.FileError)) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: want %q, got %v", c[1], c[2], err)
		}
	}
	path := filepath.Join(t.TempDir(), "s.json")
	if err := os.WriteFile(path, []byte(`{"format":"braid-solution","version":2,"commodities":[`+strings.Repeat("{},", 1<<18)+"{}]}"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := mcnf.ReadSolutionWith(path, mcnf.ReadOptions{MaxMemory: 8 << 20}); err == nil || !strings.Contains(err.Error(), "limit is") {
		t.Errorf("a file that swells gives %v", err)
	}
}

// relief has a depot with stock to spare, a two-way road, a small hub and a demand that may wait.
func relief() *mcnf.Problem {
	p := new(mcnf.Problem)
	depot, hub, town := p.AddNode("depot"), p.AddNode("hub"), p.AddNode("town")
	p.SetTwoWay(p.AddArc(hub, depot, 1, 10), true)
	p.AddArc(hub, town, 2, open)
	p.SetNodeCapacity(hub, 6)
	water := p.AddCommodity("water")
	p.SetAvailable(water, depot, 20)
	p.SetSupply(water, town, -4)
	p.SetPenalty(p.AddDemand("tents", depot, town, 5), 10)
	return p
}

func TestResultsAreInThePlannersTerms(t *testing.T) {
	p := relief()
	s := solve(t, p, mcnf.Settings{})
	tight, _ := s.Bottlenecks(p)
	if !near(s.Objective, 48, 1e-9) || !near(s.Flow(0, 0), -4, 1e-9) || !near(s.NodePrice(1), 7, 1e-7) || len(tight) != 1 || tight[0].Name != "node hub" {
		t.Errorf("%+v, with bottlenecks %v", s.Summary, tight)
	}
	for want, write := range map[string]func(io.Writer) error{
		"commodity,arc,from,to,flow\nwater,1,depot,hub,4\nwater,2,hub,town,4\ntents,1,depot,hub,2\ntents,2,hub,town,2\n":                  s.WriteCSV,
		"commodity,from,to,nodes,arcs,amount\nwater,depot,town,depot > hub > town,1 > 2,4\ntents,depot,town,depot > hub > town,1 > 2,2\n": s.WritePaths,
		"arc,from,to,flow,capacity,share,price\n1,hub,depot,6,10,0.6,0\n2,hub,town,6,,,0\n":                                               s.WriteLoads,
		"commodity,node,unserved,unused\nwater,depot,0,16\ntents,town,3,0\ntents,depot,0,3\n":                                             s.WriteShortfalls,
	} {
		var got strings.Builder
		if err := write(&got); err != nil || got.String() != want {
			t.Errorf("got\n%swant\n%s(%v)", &got, want, err)
		}
	}
	for words, change := range map[string]func(*mcnf.Problem){
		`node hub at 3; to let demand go unserved, give it a "penalty"`: func(p *mcnf.Problem) { p.SetNodeCapacity(1, 3) },
		`total 2, and its demands total 4; to let demand go unserved`:   func(p *mcnf.Problem) { p.SetAvailable(0, 0, 2) },
		`give it in the column "available"`:                             func(p *mcnf.Problem) { p.SetSupply(0, 1, 5) },
		`cannot reach node town`:                                        func(p *mcnf.Problem) { p.SetTwoWay(0, false) },
	} {
		if s := solve(t, with(relief(), change), mcnf.Settings{}); s.Status != mcnf.Infeasible || !strings.Contains(s.Message, words) {
			t.Errorf("want %q, got %s: %s", words, s.Status, s.Message)
		}
	}
}

func TestCongestionDoesNotAdviseAPenalty(t *testing.T) {
	p := with(relief(), func(p *mcnf.Problem) { p.SetTwoWay(0, false) })
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.Congestion}); s.Status != mcnf.Infeasible || !strings.HasSuffix(s.Message, "objective max-flow") {
		t.Errorf("%s: %s", s.Status, s.Message)
	}
}

func TestVerifyChecksBothProofsOfAGoal(t *testing.T) {
	// Whatever the level, the last two arcs are interchangeable but for their cost.
	roads := func(cheap, first float64) *mcnf.Problem {
		return network(3, [][4]float64{{0, 1, 1, first}, {1, 2, cheap, open}, {1, 2, 2, open}}, []float64{8, 0, -8})
	}
	for objective, want := range map[mcnf.Objective][3]float64{mcnf.Congestion: {2, 16, 0.5}, mcnf.MaxFlow: {4, 8, 1}} {
		s := reread(t, solve(t, roads(1, 4), mcnf.Settings{Objective: objective}))
		if s.Goal != objective || !near(s.Objective, want[0], 1e-9) || !near(s.Cost, want[1], 1e-9) || !near(s.Price(0), want[2], 1e-7) {
			t.Errorf("%s: %+v at a price of %g", objective, s.Summary, s.Price(0))
		}
		for words, p := range map[string]*mcnf.Problem{"not optimal": roads(1, 5), "not the cheapest": roads(3, 4)} {
			if _, err := mcnf.Verify(p, s, 0); err == nil || !strings.Contains(err.Error(), words) {
				t.Errorf("%s: want %q, got %v", objective, words, err)
			}
		}
		for from, to := range map[string]string{`"cheapest"`: `"other"`, `"cost":`: `"cost":1`, `"objective":`: `"objective":1`, `"goal"`: `"other"`} {
			if s, err := edited(t, s, from, to); err != nil {
				t.Error(err)
			} else if _, err := mcnf.Verify(roads(1, 4), s, 0); err == nil {
				t.Errorf("%s: verified with %s", objective, to)
			}
		}
	}
}

// The last unit is served on a detour far dearer than the first guess at a penalty.
func TestMaxFlowTakesAnyDetour(t *testing.T) {
	p := network(2, [][4]float64{{0, 1, 1, 5}, {0, 1, 1e7, 1}, {0, 1, 2e7, 0}}, []float64{9, -9})
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.MaxFlow}); s.Status != mcnf.Optimal || !near(s.Objective, 6, 1e-8) || !near(s.Cost, 1e7+5, 1e-8) {
		t.Errorf("%+v", s.Summary)
	}
}

func TestAPenaltyArcHidesNoBottleneck(t *testing.T) {
	p := network(2, [][4]float64{{0, 1, 1, 3}, {0, 1, 2, 9}, {0, 1, 1e12, open}}, []float64{5, -5})
	if tight, _ := solve(t, p, mcnf.Settings{}).Bottlenecks(p); len(tight) != 1 || !near(tight[0].Price, 1, 1e-6) {
		t.Errorf("got %v", tight)
	}
}

func TestUnfinishedGoalsReturnTheirBestPoint(t *testing.T) {
	for _, p := range []*mcnf.Problem{town(t), relief()} {
		for _, objective := range []mcnf.Objective{mcnf.Congestion, mcnf.MaxFlow} {
			for _, settings := range []mcnf.Settings{{MaxIterations: 3}, {TimeLimit: time.Nanosecond}} {
				settings.Objective = objective
				s := reread(t, solve(t, p, settings))
				if s.Status == mcnf.Optimal && settings.TimeLimit == 0 { // presolve has left nothing to do
					continue
				}
				noPoint := strings.Contains(s.Message, "there is no point")
				if s.Status != mcnf.Limit || s.Goal != objective || math.IsNaN(s.Objective) != noPoint || math.IsNaN(s.Cost) != noPoint {
					t.Errorf("%+v: %+v", settings, s.Summary)
				}
			}
		}
	}
}

// These files stand for what users have stored. Add to them; never change them.
func TestVersion2StillOpens(t *testing.T) {
	merged := network(4, [][4]float64{{0, 1, 1, 4}, {1, 2, 1, open}, {0, 2, 5, open}, {3, 2, 1, open}}, []float64{1, 0, -3, 2})
	merged.SetBounds(0, 0, 0, 0.5)
	merged.AddDemand("near", 0, 1, 2)
	merged.AddDemand("far", 0, 2, 3)
	for name, c := range map[string]struct {
		problem   *mcnf.Problem
		objective mcnf.Objective
	}{"merged": {merged, ""}, "relief": {relief(), ""}, "congestion": {relief(), mcnf.Congestion}, "max-flow": {relief(), mcnf.MaxFlow}} {
		path := filepath.Join("testdata", name+"-v2.json")
		s, err := mcnf.ReadSolution(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := os.ReadFile(path)
		if _, err := mcnf.Verify(c.problem, s, 0); err != nil || s.Goal != c.objective || !bytes.Equal(asJSON(t, s), stored) {
			t.Errorf("%s does not come back whole (%v)", name, err)
		}
		conserves(t, c.problem, s)
	}
}

func TestBackbones(t *testing.T) {
	p := readFile(t, filepath.Join(publicFolder(t), "wan/rf1755"))
	var log strings.Builder
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.Congestion, Log: &log}); s.Status != mcnf.Optimal || !near(s.Objective, 0.8999788839, 1e-9) {
		t.Errorf("%+v", s.Summary)
	} else if !strings.Contains(log.String(), "rounded to multiples of 1/1") {
		t.Errorf("the prices do not show the tight cut:\n%s", &log)
	}
	p.ScaleDemands(2)
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.MaxFlow}); s.Status != mcnf.Optimal || !near(s.Objective, 242320126, 1e-9) {
		t.Errorf("%+v", s.Summary)
	}
}

// Whatever a file holds, a solution that opens can be asked anything.
func FuzzSolutionMethods(f *testing.F) {
	paths, _ := filepath.Glob("testdata/*-v?.json")
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		f.Add(text)
	}
	path, p := filepath.Join(f.TempDir(), "s.json"), relief()
	f.Fuzz(func(t *testing.T, text []byte) {
		if err := os.WriteFile(path, text, 0o666); err != nil {
			t.Fatal(err)
		}
		s, err := mcnf.ReadSolution(path)
		if err != nil {
			return
		}
		for _, write := range []func(io.Writer) error{s.WriteJSON, s.WriteCSV, s.WritePaths, s.WriteLoads, s.WriteShortfalls} {
			write(io.Discard)
		}
		if q, err := mcnf.Verify(p, s, 0); err == nil && !near(q.Objective, map[mcnf.Objective]float64{"": 48, mcnf.LeastCost: 48, mcnf.Congestion: 1.5, mcnf.MaxFlow: 6}[s.Goal], 1e-6) {
			t.Fatalf("verified %s at %v", s.Status, q.Objective)
		}
		if _, err := s.Bottlenecks(p); err == nil {
			answers(p.Size(), s)
			mcnf.Solve(t.Context(), p, mcnf.Settings{From: s, Objective: s.Goal, MaxIterations: 2, Pricing: mcnf.PricingOn})
		}
	})
}
