package mcnf_test

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

func skimText(t *testing.T, p *mcnf.Problem, s *mcnf.Solution) string {
	t.Helper()
	return output(t, func(w io.Writer) error { return s.WriteSkims(w, p) })
}

// skims returns each cost by the rest of its row, joined by spaces.
func skims(t *testing.T, p *mcnf.Problem, s *mcnf.Solution) map[string]float64 {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(skimText(t, p, s))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	costs := map[string]float64{}
	for _, row := range rows[1:] {
		last := len(row) - 1
		if costs[strings.Join(row[:last], " ")], err = strconv.ParseFloat(row[last], 64); err != nil {
			t.Fatal(err)
		}
	}
	return costs
}

func TestSkimsNameEveryPair(t *testing.T) {
	var p mcnf.Problem
	from, between, to := p.AddNode("a, b"), p.AddNode("between"), p.AddNode("=c")
	p.AddArc(from, between, 1, open)
	p.AddArc(between, to, 1.5, open)
	p.AddDemand("", from, to, 1)
	want := "from,to,cost\n\"a, b\",\"a, b\",0\n\"a, b\",'=c,2.5\n'=c,\"a, b\",inf\n'=c,'=c,0\n"
	if got := skimText(t, &p, solve(t, &p, mcnf.Settings{})); got != want {
		t.Error(got)
	}
}

func TestSkimsAreWhatAUnitPays(t *testing.T) {
	// Lorries of size 2 pay 3 more than cars on the first road, and vans are barred from the second.
	classes := func(p *mcnf.Problem) {
		lorry, van := p.AddClass("lorry", 2), p.AddClass("van", 1)
		p.SetToll(0, 1)
		p.SetClassTollWeight(lorry, 3)
		p.SetClassCost(lorry, 1, 100)
		p.BarClass(van, 1)
		p.SetCapacity(0, 15)
	}
	inGroup := func(p *mcnf.Problem) {
		classes(p)
		p.SetCapacity(0, open)
		p.SetClassSizeIn(0, p.AddGroup("", 15, 0), 5)
	}
	atNode := network(3, [][4]float64{{0, 2, 1, open}, {2, 1, 1, open}, {0, 1, 9, open}, {1, 0, 1, 0}}, []float64{5, -5})
	atNode.SetNodeCapacity(2, 3)
	cycle := network(2, [][4]float64{{0, 1, -3, 5}, {1, 0, 1, open}}, []float64{1, -1})
	for name, c := range map[string]struct {
		problem   *mcnf.Problem
		objective mcnf.Objective
		want      map[string]float64
	}{
		"delays":            {commute(), mcnf.Equilibrium, map[string]float64{"1 2": 30}},
		"no marginal costs": {commute(), mcnf.SystemOptimum, map[string]float64{"1 2": 27.5}},
		"no delays":         {commute(), mcnf.LeastCost, map[string]float64{"1 2": 10}},
		"a queue":           {with(commute(), classes), mcnf.Equilibrium, map[string]float64{" 1 2": 35, "lorry 1 2": 25 + 3 + 10, "van 1 2": 35}},
		"a price by size":   {with(commute(), classes), mcnf.LeastCost, map[string]float64{" 1 2": 20, "lorry 1 2": 10 + 3 + 2*10}},
		"a group":           {with(commute(), inGroup), mcnf.Equilibrium, map[string]float64{" 1 2": 35, "lorry 1 2": 25 + 3 + 10*5/2}},
		"a node":            {atNode, mcnf.LeastCost, map[string]float64{"1 2": 9, "2 1": math.Inf(1)}},
		"max-flow":          {atNode, mcnf.MaxFlow, map[string]float64{"1 2": 9}},
		"a negative cycle":  {cycle, mcnf.LeastCost, map[string]float64{"1 2": -1, "2 1": 1}},
	} {
		got := skims(t, c.problem, reread(t, solve(t, c.problem, mcnf.Settings{Objective: c.objective, Tolerance: 1e-10})))
		for pair, want := range c.want {
			if !allNear([]float64{got[pair]}, []float64{want}) {
				t.Errorf("%s: got %v, want %v for %q", name, got, want, pair)
			}
		}
	}
}

func TestSkimsNeedLeastCosts(t *testing.T) {
	for _, p := range []*mcnf.Problem{network(2, [][4]float64{{0, 1, 1, 1}}, []float64{2, -2}), network(2, [][4]float64{{0, 1, -2, open}, {1, 0, 1, open}}, []float64{1, -1})} {
		if s := solve(t, p, mcnf.Settings{}); !errors.Is(s.WriteSkims(io.Discard, p), mcnf.ErrNoFlows) {
			t.Errorf("a problem that is %s has skims", s.Status)
		}
	}
	bounded := network(2, [][4]float64{{0, 1, -2, open}, {1, 0, 1, open}}, []float64{1, -1})
	bounded.SetBounds(0, 0, 0, 5)
	if err := solve(t, bounded, mcnf.Settings{}).WriteSkims(io.Discard, bounded); err == nil || !strings.Contains(err.Error(), "cycle") {
		t.Errorf("got %v", err)
	}
}

// The smaller networks are searched by Dijkstra's method, and the larger ones by a hierarchy.
func TestSkimsAgreeWithFloydAndWarshall(t *testing.T) {
	allowThreads(t, 3)
	for seed, nodes := range []int{12, 30, 150, 200} {
		r, p := rand.New(rand.NewPCG(uint64(seed), 1)), network(nodes, nil)
		least, heights := make([][]float64, nodes), make([]float64, nodes)
		for v := range least {
			least[v], heights[v] = slices.Repeat([]float64{math.Inf(1)}, nodes), float64(seed%2*r.IntN(9))
			least[v][v] = 0
		}
		for range 3 * nodes {
			u := r.IntN(nodes)
			v := (u + nodes - 7 + r.IntN(15)) % nodes
			cost := float64(r.IntN(5)) + heights[u] - heights[v] // which may be negative, but on no cycle
			a := p.AddArc(mcnf.Node(u), mcnf.Node(v), cost, open)
			least[u][v] = min(least[u][v], cost)
			if seed%2 == 0 && r.IntN(4) == 0 {
				p.SetTwoWay(a, true)
				least[v][u] = min(least[v][u], cost)
			}
		}
		for between := range nodes {
			if between%3 == 0 {
				p.ForbidTransit(mcnf.Node(between))
				continue
			}
			for u := range nodes {
				for v := range nodes {
					least[u][v] = min(least[u][v], least[u][between]+least[between][v])
				}
			}
		}
		s := solve(t, p, mcnf.Settings{})
		got := skims(t, p, s)
		for u := 0; u < nodes; u += 3 {
			for v := 0; v < nodes; v += 3 {
				pair := p.NodeName(mcnf.Node(u)) + " " + p.NodeName(mcnf.Node(v))
				if cost, found := got[pair]; !found || cost != least[u][v] {
					t.Fatalf("seed %d: %s costs %v, want %v", seed, pair, cost, least[u][v])
				}
			}
		}
		if skimText(t, p, s) != skimText(t, p, solve(t, p, mcnf.Settings{Threads: 1})) {
			t.Errorf("seed %d: the threads change the skims", seed)
		}
	}
}
