package mcnf_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// limitOutflows limits what leaves some of a plan's nodes.
func (p *plan) limitOutflows(r *rand.Rand, sized resize) {
	for v := range mcnf.Node(p.Size().Nodes) {
		if r.IntN(3) == 0 {
			p.SetOutflow(v, sized(float64(r.IntN(40))/2))
			p.capacities[fmt.Sprint("O", v)] = p.Outflow(v)
		}
	}
	p.eachWay(func(c *planColumn, _ mcnf.Arc, tail mcnf.Node) { c.rows[fmt.Sprint("O", tail)] = 1 })
}

// requireLoads gives some of a plan's one-way arcs a least load, which may be all their capacity.
func (p *plan) requireLoads(r *rand.Rand, sized resize) {
	for a := range mcnf.Arc(p.Size().Arcs) {
		if !p.TwoWay(a) && r.IntN(5) == 0 {
			p.SetLeastLoad(a, min(sized(float64(1+r.IntN(8))/4), max(p.Capacity(a), 0.25)))
			p.capacities[fmt.Sprint("L", a)] = -p.LeastLoad(a)
		}
	}
	p.eachWay(func(c *planColumn, a mcnf.Arc, _ mcnf.Node) { c.rows[fmt.Sprint("L", a)] = -1 })
}

func limitedPlan(seed uint64) *plan {
	p, r := newPlan(seed), rand.New(rand.NewPCG(seed, 14))
	p.loosen()
	if seed%5 == 0 {
		p.tilt(r)
	}
	if seed%3 != 0 {
		p.limitOutflows(r, same)
	}
	if seed%3 != 1 {
		p.requireLoads(r, same)
	}
	return p
}

func TestOutflowsAndLeastLoadsAgreeWithTheirDefinition(t *testing.T) { plansAgree(t, limitedPlan) }

func TestOutflowsAndLeastLoadsSurviveEveryFormat(t *testing.T) {
	for seed := range uint64(6) {
		p := limitedPlan(seed).Problem
		want := solve(t, p, mcnf.Settings{})
		for _, name := range []string{"m.json", "m_arcs.csv", "m.mps"} {
			if s := solve(t, converted(t, p, name), mcnf.Settings{}); s.Status != want.Status || s.Status == mcnf.Optimal && !near(s.Objective, want.Objective, 1e-7) {
				t.Errorf("seed %d as %s is %s at %v, want %s at %v", seed, name, s.Status, s.Objective, want.Status, want.Objective)
			}
		}
	}
}

func TestALeastLoadHasANegativePrice(t *testing.T) {
	p := readFile(t, "testdata/arc-lower")
	s := reread(t, solve(t, p, mcnf.Settings{Pricing: mcnf.PricingOn}))
	if s.Status != mcnf.Optimal || !near(s.Objective, 156, 1e-9) || !near(s.Price(3), -8, 1e-7) || len(p.Warnings()) > 0 {
		t.Fatalf("%+v at a price of %v, and %v", s.Summary, s.Price(3), p.Warnings())
	}
	if all, _ := s.Bottlenecks(p); len(all) != 1 || all[0].Name != "the least load of arc 4 (b to t)" || all[0].Capacity != 12 || all[0].Price != s.Price(3) {
		t.Errorf("the bottlenecks are %v", all)
	}
	var loads strings.Builder
	if s.WriteLoads(&loads); !strings.Contains(loads.String(), "4,b,t,12,30,0.4,-") {
		t.Errorf("the loads are\n%s", &loads)
	}
	p.SetLeastLoad(3, 12.5)
	if _, err := mcnf.Verify(p, s, 0); err == nil {
		t.Error("a load below the least passes")
	}
	p.SetLeastLoad(3, 29)
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.Congestion}); !near(s.Objective, 29./30, 1e-8) {
		t.Errorf("the peak is %v, which the least load should set", s.Objective)
	}
	p.SetCapacity(1, 20)
	if s := solve(t, p, mcnf.Settings{}); s.Status != mcnf.Infeasible || !strings.Contains(s.Message, "arc 4 (b to t) at 29") || !strings.Contains(s.Message, "arc 2 (s to b) at 20") {
		t.Errorf("%+v", s.Summary)
	}
}

func TestAFreeCycleThatMeetsALeastLoadStays(t *testing.T) {
	p := network(5, [][4]float64{{0, 1, 1, 9}, {0, 2, 1, 9}, {3, 4, 0, 5}, {4, 3, 0, open}}, []float64{1, -1}, []float64{2, 0, -2})
	p.SetLeastLoad(2, 4)
	for _, vertex := range []bool{false, true} {
		s := solve(t, p, mcnf.Settings{Vertex: vertex})
		if s.Status != mcnf.Optimal || s.Message != "" || !near(s.Objective, 3, 1e-9) || s.Loads()[2] < 4-1e-9 {
			t.Errorf("%+v with the loads %v", s.Summary, s.Loads())
		}
		conserves(t, p, s)
	}
}

func TestAnOutflowLimitsWhatAPlantMakes(t *testing.T) {
	p := readFile(t, "testdata/misread/plant-capacity")
	p.SetOutflow(0, 5)
	for _, pricing := range bothMethods {
		s := reread(t, solve(t, p, mcnf.Settings{Pricing: pricing}))
		all, _ := s.Bottlenecks(p)
		if !near(s.Objective, 40, 1e-9) || !near(s.OutflowPrice(0), 4, 1e-7) || !slices.ContainsFunc(all, func(b mcnf.Bottleneck) bool { return b.Name == "the outflow of node P" }) {
			t.Errorf("%+v, with the bottlenecks %v", s.Summary, all)
		}
	}
	p.SetOutflow(1, 5)
	if s := solve(t, p, mcnf.Settings{}); !strings.Contains(s.Message, "the outflow of node P at 5, the outflow of node Q at 5") {
		t.Errorf("%+v", s.Summary)
	}
	if s := solve(t, p, mcnf.Settings{Objective: mcnf.Congestion}); !near(s.Objective, 1.2, 1e-8) {
		t.Errorf("the peak is %v", s.Objective)
	}
}

func TestOnlyFilesWithTheNewLimitsHaveVersion3(t *testing.T) {
	for name, c := range map[string]struct {
		change     func(*mcnf.Problem)
		new        bool
		text, edit string
	}{
		"no limit":   {change: func(p *mcnf.Problem) { p.SetOutflow(0, open) }},
		"outflow":    {func(p *mcnf.Problem) { p.SetOutflow(0, 77) }, true, "77", "78"},
		"least load": {func(p *mcnf.Problem) { p.SetLeastLoad(0, 0.625) }, true, "0.625", "0.5"},
	} {
		p, path := with(network(2, [][4]float64{{0, 1, 1, 9}}, []float64{1, -1}), c.change), filepath.Join(t.TempDir(), "f.json")
		if err := p.WriteFile(path); err != nil {
			t.Fatal(err)
		}
		model, _ := os.ReadFile(path)
		solution := asJSON(t, solve(t, p, mcnf.Settings{}))
		for _, file := range [][]byte{model, solution} {
			if bytes.Contains(bytes.ReplaceAll(file, []byte(" "), nil), []byte(`"version":3`)) != c.new {
				t.Errorf("%s is written as\n%s", name, file)
			}
		}
		if !c.new {
			continue
		}
		os.WriteFile(path, bytes.Replace(solution, []byte(c.text), []byte(c.edit), 1), 0o666)
		edited, err := mcnf.ReadSolution(path)
		if err == nil {
			_, err = mcnf.Verify(p, edited, 0)
		}
		if !strings.Contains(fmt.Sprint(err), "it has the "+name) {
			t.Errorf("an edited %s gives %v", name, err)
		}
	}
}

func TestLimitsWithNoMeaningAreRefused(t *testing.T) {
	for words, files := range map[string][2]string{
		"arcs.csv:2: the arc is two-way and has the least load 2": {"from,to,cost,lower,two_way\na,b,1,2,yes\n", "node\na\nb\n"},
		"arcs.csv:2:":  {"from,to,cost,lower\na,b,1,-2\n", "node\na\nb\n"},
		"nodes.csv:3:": {"from,to,cost\na,b,1\n", "node,outflow\na,\nb,-1\n"},
	} {
		folder := t.TempDir()
		for name, text := range map[string]string{"arcs.csv": files[0], "nodes.csv": files[1], "demands.csv": "from,to,amount\na,b,1\n"} {
			os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666)
		}
		if _, err := mcnf.ReadFile(folder, mcnf.ReadOptions{}); !strings.Contains(fmt.Sprint(err), words) {
			t.Errorf("want %q, got %v", words, err)
		}
	}
}
