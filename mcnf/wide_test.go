package mcnf_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/braid/braid/mcnf"
)

var firstSeed = flag.Uint64("first-seed", 0, "the first random network with wide costs or amounts, or sequence of edits")

// wide returns a small network with penalty arcs for an even seed, and with costs
// over 16 decades for an odd one. Most are feasible.
func wide(seed uint64) *mcnf.Problem {
	random, p := rand.New(rand.NewPCG(seed, 5)), new(mcnf.Problem)
	chance := func(share float64) bool { return random.Float64() < share }
	nodes, whole, rich := 3+random.IntN(10), chance(0.6), chance(0.3)
	amount := func(most int) float64 {
		if whole {
			return float64(1 + random.IntN(most))
		}
		return float64(1+random.IntN(100*most)) / 100
	}
	cost := func() float64 {
		switch {
		case chance(0.05):
			return 0
		case seed%2 == 0:
			return amount(10)
		}
		return amount(9) * math.Pow10(random.IntN(16)-6)
	}
	penalty := func() float64 {
		if seed%2 == 0 {
			return math.Pow10(6 + random.IntN(10))
		}
		return 1e10
	}
	pair := func() (from, to mcnf.Node) {
		both := random.Perm(nodes)
		return mcnf.Node(both[0]), mcnf.Node(both[1])
	}
	for range nodes {
		p.AddNode("")
	}
	arcs := nodes + random.IntN(4*nodes)
	for range arcs {
		from, to := pair()
		if a := p.AddArc(from, to, cost(), amount(40)); chance(0.15) {
			p.SetCapacity(a, mcnf.Unlimited)
		} else if rich && chance(0.1) {
			p.SetCost(a, -p.Cost(a))
		}
	}
	ring := chance(0.4)
	for v := 0; ring && v < nodes; v++ {
		p.AddArc(mcnf.Node(v), mcnf.Node((v+1)%nodes), penalty(), mcnf.Unlimited)
	}
	for range 1 + random.IntN(6) {
		from, to := pair()
		k := p.AddDemand("", from, to, amount(20))
		if !ring && chance(0.97) {
			p.AddArc(from, to, penalty(), mcnf.Unlimited)
		}
		if rich && chance(0.5) {
			p.SetBounds(k, mcnf.Arc(random.IntN(arcs)), 0, amount(10))
			p.SetCommodityCost(k, mcnf.Arc(random.IntN(arcs)), penalty())
		}
	}
	if rich {
		both := random.Perm(arcs)
		p.AddGroup("", amount(40), mcnf.Arc(both[0]), mcnf.Arc(both[1]))
	}
	return p
}

// glpkVerdict matches the line of a solution file with the primal and dual statuses and the objective.
var glpkVerdict = regexp.MustCompile(`(?m)^s bas \d+ \d+ (\w) (\w) (\S+)`)

// exactAnswer solves a program in rational arithmetic.
func exactAnswer(t *testing.T, path string) (mcnf.Status, float64) {
	out, err := exec.Command("glpsol", "--exact", "--freemps", path, "-w", path+".sol").CombinedOutput()
	text, _ := os.ReadFile(path + ".sol")
	m := glpkVerdict.FindSubmatch(text)
	if err != nil || m == nil {
		t.Fatalf("glpsol: %v\n%s", err, out)
	}
	if string(m[1]) != "f" {
		return mcnf.Infeasible, 0
	} else if string(m[2]) != "f" {
		return mcnf.Unbounded, 0
	}
	objective, _ := strconv.ParseFloat(string(m[3]), 64)
	return mcnf.Optimal, objective
}

// Each network is solved as it is and as an MPS file. Without GLPK, the answers
// still have their proofs.
func TestWideCostsNeverStall(t *testing.T) {
	_, noPeer := exec.LookPath("glpsol")
	path, count := filepath.Join(t.TempDir(), "wide.mps"), *seeds
	if testing.Short() {
		count /= 10
	}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		p := wide(seed)
		if err := p.WriteFile(path); err != nil {
			t.Fatal(err)
		}
		network, program := solve(t, p, mcnf.Settings{Threads: 1}), solve(t, readFile(t, path), mcnf.Settings{Threads: 1})
		status, objective := network.Status, network.Objective
		if noPeer == nil {
			status, objective = exactAnswer(t, path)
		}
		for kind, s := range map[string]*mcnf.Solution{"network": network, "MPS": program} {
			if s.Status != status || status != mcnf.Infeasible && !(status == mcnf.Optimal && near(s.Objective, objective, 1e-7)) {
				t.Errorf("seed %d, %s: %s with %+v; want %s at %v", seed, kind, s.Status, s.Quality, status, objective)
			}
		}
	}
}

func TestPenaltiesThatAreNotPaidAndCostsThatAreLostInRounding(t *testing.T) {
	none := mcnf.Unlimited
	for want, c := range map[float64]struct{ arcs, demands [][4]float64 }{
		88: {[][4]float64{{0, 1, 1, 25}, {0, 2, 2, 4}, {1, 2, 4, 21}, {0, 1, 1e12, none}, {1, 2, 1e9, none}}, [][4]float64{{0, 1, 16}, {1, 2, 18}}},
		436e9: {[][4]float64{{0, 2, 5e-6, 38}, {0, 4, 6e-4, 15}, {1, 2, 7e6, 27}, {2, 3, 4e9, 16}, {3, 4, 2e-3, 27}, {4, 3, 1e10, none}, {3, 2, 1e10, none}, {0, 3, 1e10, none}},
			[][4]float64{{4, 3, 19}, {3, 2, 19}, {0, 3, 14}}},
		0.126: {[][4]float64{{0, 1, 9e-3, 17}, {0, 2, -6e8, 13}, {2, 3, 0, 35}, {3, 4, 9, 32}, {0, 4, 9, 23}, {1, 4, 1e9, none}}, [][4]float64{{0, 1, 14}}},
	} {
		p := new(mcnf.Problem)
		for range 5 {
			p.AddNode("")
		}
		for _, a := range c.arcs {
			p.AddArc(mcnf.Node(a[0]), mcnf.Node(a[1]), a[2], a[3])
		}
		for _, d := range c.demands {
			p.AddDemand("", mcnf.Node(d[0]), mcnf.Node(d[1]), d[2])
		}
		if s := solve(t, p, mcnf.Settings{}); s.Status != mcnf.Optimal || !near(s.Objective, want, 1e-8) {
			t.Errorf("want %v: %+v", want, s.Summary)
		}
	}
}
