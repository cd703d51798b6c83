package mcnf_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf"
)

func asJSON(t testing.TB, s *mcnf.Solution) []byte {
	var out bytes.Buffer
	if err := s.WriteJSON(&out); err != nil {
		t.Error(err)
	}
	return out.Bytes()
}

// This goes through the public accessors alone, so it checks the check as well.
func TestOptimalityConditions(t *testing.T) {
	for seed := range uint64(6) {
		p := congested(t, 10+15*int(seed), 1+4*int(seed), seed)
		for range 12 { // demands that merge
			p.AddDemand("", 1, mcnf.Node(2+p.Size().Commodities%8), 0.1)
		}
		s, size := solve(t, p, mcnf.Settings{}), p.Size()
		if s.Status != mcnf.Optimal {
			t.Fatalf("seed %d: %+v", seed, s.Summary)
		}
		loads, slackness := s.Loads(), 0.0
		for k := range mcnf.Commodity(size.Commodities) {
			left := make([]float64, size.Nodes)
			for v, amount := range p.Supplies(k) {
				left[v] = amount
			}
			for a := range mcnf.Arc(size.Arcs) {
				from, to := p.Ends(a)
				flow := s.Flow(k, a)
				left[from], left[to] = left[from]-flow, left[to]+flow
				// A generated commodity pays up to 1.001 more on one arc.
				if reduced := p.Cost(a) + s.Price(a) - s.Potential(k, from) + s.Potential(k, to); flow < 0 || reduced < -1.002 || flow > 0.01 && reduced > 0.01 {
					t.Fatalf("seed %d: flow %g at a reduced cost of %g", seed, flow, reduced)
				}
			}
			if max(slices.Max(left), -slices.Min(left)) > 1e-6 {
				t.Fatalf("seed %d: commodity %d is not conserved: %v", seed, k, left)
			}
		}
		for a := range mcnf.Arc(size.Arcs) {
			if slackness += s.Price(a) * (p.Capacity(a) - loads[a]); s.Price(a) < 0 || loads[a] > p.Capacity(a)*(1+1e-8) {
				t.Fatalf("seed %d: arc %d has load %g and price %g", seed, a, loads[a], s.Price(a))
			}
		}
		if tight, _ := s.Bottlenecks(p); slackness > 1e-7*s.Objective || len(tight) == 0 {
			t.Errorf("seed %d: unused capacity is worth %g, with %d bottlenecks", seed, slackness, len(tight))
		}
	}
}

func TestEveryMethodFindsTheOptimum(t *testing.T) {
	for _, p := range []*mcnf.Problem{congested(t, 40, 11, 1), congested(t, 150, 1, 2)} {
		want := solve(t, p, mcnf.Settings{Start: mcnf.Cold})
		all := []mcnf.Settings{{Start: mcnf.Paper}, {Start: mcnf.Warm, Phase1Gap: 1e-3}, {Preconditioner: ipm.Complete}, {Preconditioner: ipm.Power}, {Preconditioner: ipm.Power, Terms: 2}}
		for _, method := range []ipm.FlowSolver{ipm.FlowJacobi, ipm.FlowTree, ipm.FlowTreeDiagonal, ipm.FlowCholesky} {
			all = append(all, mcnf.Settings{Start: mcnf.Warm, FlowSolver: method})
		}
		for _, settings := range all {
			s := solve(t, p, settings)
			if s.Status != mcnf.Optimal || !near(s.Objective, want.Objective, 1e-7) || s.Recoveries > 0 && settings.Start != mcnf.Paper || settings.Start != "" && s.Phase1Iterations == 0 {
				t.Errorf("%+v: %+v", settings, s.Summary)
			}
		}
	}
}

func TestSameBitsForAnyThreadsAndAnySolver(t *testing.T) {
	allowThreads(t, 5)
	p := congested(t, 150, 27, 3)
	for _, p := range []*mcnf.Problem{p, converted(t, p, "p.mps")} {
		want := asJSON(t, solve(t, p, mcnf.Settings{Threads: 1}))
		var solves sync.WaitGroup
		for _, threads := range []int{2, 5} {
			solves.Go(func() {
				var solver mcnf.Solver
				for range 2 {
					if s, err := solver.Solve(t.Context(), p, mcnf.Settings{Threads: threads}); err != nil || s.Threads != threads || !bytes.Equal(asJSON(t, s), want) {
						t.Errorf("%d threads give another solution (%v)", threads, err)
					}
				}
			})
		}
		solves.Wait()
	}
}

// disguised rewrites an MPS file with its rows and columns renamed and shuffled, and
// its rows scaled by factors of either sign.
func disguised(text string, r *rand.Rand) string {
	var rows, rest []string
	columns, factor, section := map[string]string{}, map[string]float64{"COST": 1}, ""
	name := func(old string) string { return fmt.Sprintf("%x", old) }
	for line := range strings.Lines(text) {
		f := strings.Fields(line)
		switch {
		case line[0] != ' ':
			section = f[0]
		case section == "ROWS" && f[0] != "N":
			if factor[f[1]] = []float64{1, -1, 4, -0.5}[r.IntN(4)]; factor[f[1]] < 0 && f[0] == "L" {
				f[0] = "G"
			}
			rows = append(rows, fmt.Sprintln("", f[0], name(f[1])))
		case section != "ROWS":
			v, _ := strconv.ParseFloat(f[2], 64)
			if line = fmt.Sprintln("", name(f[0]), name(f[1]), v*factor[f[1]]); section == "RHS" {
				rest = append(rest, line)
			} else {
				columns[f[0]] += line
			}
		}
	}
	var body []string
	for _, lines := range columns {
		body = append(body, lines)
	}
	slices.Sort(body)
	for _, list := range [][]string{rows, body} {
		r.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	return "ROWS\n" + strings.Join(rows, "") + " N " + name("COST") + "\nCOLUMNS\n" + strings.Join(body, "") + "RHS\n" + strings.Join(rest, "") + "ENDATA\n"
}

func TestStructureIsFoundFromTheMatrixAlone(t *testing.T) {
	p, path := congested(t, 30, 9, 4), filepath.Join(t.TempDir(), "p.mps")
	if err := p.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	want, _ := p.Info()
	objective := solve(t, p, mcnf.Settings{}).Objective
	for seed := range uint64(4) {
		q := read(t, disguised(string(text), rand.New(rand.NewPCG(seed, 0))))
		if got, _ := q.Info(); got.Structure != want.Structure || !near(solve(t, q, mcnf.Settings{}).Objective, objective, 1e-7) {
			t.Errorf("seed %d: found %v, want %v", seed, got.Structure, want.Structure)
		}
	}
}

func TestEarlierSolutionSavesIterations(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for what, change := range map[string]func(p *mcnf.Problem, a mcnf.Arc){
		"costs":      func(p *mcnf.Problem, a mcnf.Arc) { p.SetCost(a, p.Cost(a)*(0.99+0.02*r.Float64())) },
		"capacities": func(p *mcnf.Problem, a mcnf.Arc) { p.SetCapacity(a, p.Capacity(a)*(0.99+0.02*r.Float64())) },
		"demands":    func(p *mcnf.Problem, _ mcnf.Arc) { p.ScaleDemands(1.00002) },
	} {
		for _, name := range []string{"p.json", "p.mps"} {
			p, path := congested(t, 100, 20, 5), filepath.Join(t.TempDir(), "s.json")
			err := solve(t, converted(t, p, name), mcnf.Settings{}).WriteFile(path)
			earlier, readErr := mcnf.ReadSolution(path)
			if err != nil || readErr != nil {
				t.Fatal(err, readErr)
			}
			for a := range mcnf.Arc(p.Size().Arcs) {
				change(p, a)
			}
			p = converted(t, p, name)
			cold, again := solve(t, p, mcnf.Settings{Start: mcnf.Cold}), solve(t, p, mcnf.Settings{From: earlier})
			if again.Status != mcnf.Optimal || !near(again.Objective, cold.Objective, 1e-7) || 3*again.Iterations > 2*cold.Iterations {
				t.Errorf("%s, %s: %d iterations against %d cold; %s", what, name, again.Iterations, cold.Iterations, again.Status)
			}
			if _, err := mcnf.Solve(t.Context(), converted(t, congested(t, 100, 19, 5), name), mcnf.Settings{From: earlier}); err == nil || !strings.Contains(err.Error(), "count is") {
				t.Errorf("%s: another network gives %v", name, err)
			}
		}
	}
}

// The first problem fills some arcs exactly, so its duals can be of any size.
func TestEarlierSolutionWithNoInteriorDoesNotStall(t *testing.T) {
	p, err := mcnf.ReadFile(filepath.Join(publicFolder(t), "mnetgen/128-32-6.nod"), mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	earlier := solve(t, p, mcnf.Settings{})
	p.ScaleDemands(0.99)
	if s := solve(t, p, mcnf.Settings{From: earlier}); s.Status != mcnf.Optimal || s.Recoveries > 0 {
		t.Errorf("%+v", s.Summary)
	}
}

func TestVerifyRefusesFalseProofs(t *testing.T) {
	arcs := func(cost, capacity float64) *mcnf.Problem {
		return network(2, [][4]float64{{0, 1, 1, 3}, {0, 1, 2, capacity}, {1, 0, cost, open}}, []float64{5, -5})
	}
	optimal, infeasible, unbounded := arcs(1, open), arcs(1, 1), arcs(-3, open)
	problems := []*mcnf.Problem{optimal, infeasible, unbounded, arcs(-1.5, 9), with(arcs(1, open), func(p *mcnf.Problem) { p.ScaleDemands(1 + 1e-6) })}
	problems[3].SetCost(0, 1+1e-6)
	for _, name := range []string{"p.json", "p.mps"} {
		for i, solved := range problems[:3] {
			s := solve(t, converted(t, solved, name), mcnf.Settings{})
			for j, other := range problems {
				if _, err := mcnf.Verify(converted(t, other, name), s, 0); (err == nil) != (i == j) {
					t.Errorf("%s: the %s solution on problem %d gives %v", name, s.Status, j, err)
				}
			}
		}
	}
	s := solve(t, optimal, mcnf.Settings{})
	s.Objective *= 1.001
	if _, err := mcnf.Verify(optimal, s, 0); err == nil {
		t.Error("a false objective was verified")
	}
}
