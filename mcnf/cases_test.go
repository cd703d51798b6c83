package mcnf_test

import (
	"context"
	"math"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

const open = mcnf.Unlimited

// network builds a problem from arcs {from, to, cost, capacity} and from each
// commodity's supplies, by node.
func network(nodes int, arcs [][4]float64, supplies ...[]float64) *mcnf.Problem {
	p := new(mcnf.Problem)
	for range nodes {
		p.AddNode("")
	}
	for _, a := range arcs {
		p.AddArc(mcnf.Node(a[0]), mcnf.Node(a[1]), a[2], a[3])
	}
	for _, amounts := range supplies {
		k := p.AddCommodity("")
		for v, amount := range amounts {
			p.SetSupply(k, mcnf.Node(v), amount)
		}
	}
	return p
}

func with(p *mcnf.Problem, change func(*mcnf.Problem)) *mcnf.Problem {
	change(p)
	return p
}

func read(t testing.TB, text string) *mcnf.Problem {
	t.Helper()
	p, err := mcnf.Read(strings.NewReader(text), "test", mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// solve solves a problem and, if the status claims an answer, verifies it.
func solve(t testing.TB, p *mcnf.Problem, settings mcnf.Settings) *mcnf.Solution {
	t.Helper()
	s, err := mcnf.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := mcnf.Verify(p, s, settings.Tolerance); (err == nil) != (s.Status == mcnf.Optimal || s.Status == mcnf.Infeasible || s.Status == mcnf.Unbounded) {
		t.Fatalf("status %s, but Verify gives %v", s.Status, err)
	}
	return s
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

// converted writes a problem under the given name and reads it back.
func converted(t testing.TB, p *mcnf.Problem, name string) *mcnf.Problem {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := p.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	q, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return q
}

func congested(t testing.TB, nodes, commodities int, seed uint64) *mcnf.Problem {
	p, err := testproblem.Congested(testproblem.Options{Nodes: nodes, Commodities: commodities, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestCasesThatBreakFlowSolvers(t *testing.T) {
	type arcs = [][4]float64
	type b = []float64
	diamond := func(capacity, cost float64) arcs {
		return arcs{{0, 1, cost, capacity}, {1, 3, cost, capacity}, {0, 2, 2 * cost, capacity}, {2, 3, 2 * cost, capacity}}
	}
	star := arcs{{0, 1, 1, open}, {0, 2, 2, open}, {0, 3, 3, open}}
	cycle := func(capacity float64) arcs { return arcs{{0, 1, 1, open}, {1, 2, -4, capacity}, {2, 0, 1, open}} }
	for name, c := range map[string]struct {
		problem   *mcnf.Problem
		status    mcnf.Status
		objective float64
		words     string
	}{
		"fractions":          {network(2, arcs{{0, 1, 0.25, 1.5}, {0, 1, 0.7, 2.25}}, b{1.1, -1.1}, b{0.9, -0.9}), mcnf.Optimal, 0.725, ""},
		"negative costs":     {network(4, diamond(3, -1), b{4, 0, 0, -4}), mcnf.Optimal, -14, ""},
		"costs of 2^30":      {network(2, arcs{{0, 1, 1 << 30, open}, {0, 1, 1, 3}}, b{2, -2}, b{2, -2}), mcnf.Optimal, 1<<30 + 3, ""},
		"unused 2^30":        {network(2, arcs{{0, 1, 1 << 30, open}, {0, 1, 1, 3}, {0, 1, 2, 9}}, b{4, -4}, b{0, 0}), mcnf.Optimal, 5, ""},
		"thirds":             {network(4, star, b{1, -1. / 3, -1. / 3, -1. / 3}), mcnf.Optimal, 2, ""},
		"rounded thirds":     {network(4, star, b{1, -0.3333333333, -0.3333333333, -0.3333333333}), mcnf.Optimal, 2, ""},
		"two against one":    {network(4, star, b{2, -1}), mcnf.Infeasible, 0, "total 2, and its demands total 1"},
		"capped cycle":       {network(3, cycle(5), b{}, b{1, -1}), mcnf.Optimal, -9, ""},
		"open cycle":         {network(3, cycle(open), b{}, b{1, -1}), mcnf.Unbounded, 0, "arc 2 (2 to 3)"},
		"cycle, infeasible":  {network(4, cycle(open), b{1, 0, 0, -1}), mcnf.Infeasible, 0, "cannot reach node 4"},
		"disconnected":       {network(5, arcs{{0, 1, 2, 5}, {2, 3, 3, 5}}, b{1, -1, 2, -2}, b{1, -1}), mcnf.Optimal, 10, ""},
		"wrong way":          {network(3, arcs{{0, 1, 1, 5}, {2, 1, 1, 5}}, b{2, -1, -1}), mcnf.Infeasible, 0, "cannot reach node 3"},
		"loops":              {network(2, arcs{{0, 0, -2, 3}, {1, 1, 1, open}, {0, 1, 1, 9}}, b{1, -1}, b{2, -2}), mcnf.Optimal, -3, ""},
		"open loop":          {network(1, arcs{{0, 0, -1, open}}, b{}), mcnf.Unbounded, 0, "arc 1"},
		"zero capacity":      {network(2, arcs{{0, 1, 1, 0}, {0, 1, 4, 9}}, b{1, -1}, b{0, 0}, b{1, -1}), mcnf.Optimal, 8, ""},
		"no arcs":            {network(2, nil, b{0, 0}), mcnf.Optimal, 0, ""},
		"no arcs, a demand":  {network(2, nil, b{1, -1}), mcnf.Infeasible, 0, "cannot reach node 2"},
		"no commodities":     {network(4, diamond(1, -1)), mcnf.Optimal, 0, ""},
		"nothing":            {new(mcnf.Problem), mcnf.Optimal, 0, ""},
		"against the arcs":   {network(4, diamond(3, 1), b{4, 0, 0, -4}, b{1, 1, 0, -2}, b{0, -1, 0, 1}), mcnf.Infeasible, 0, "cannot reach node 2"},
		"no interior":        {network(4, diamond(3, 1), b{3, 0, 0, -3}, b{2, 1, -1, -2}, b{0, 0, 1, -1}), mcnf.Optimal, 17, ""},
		"just too small":     {network(4, diamond(3, 1), b{3, 0, 0, -3}, b{3.0001, 0, 0, -3.0001}), mcnf.Infeasible, 0, "capacities are too small"},
		"zero costs":         {network(4, diamond(3, 0), b{4, 0, 0, -4}, b{0, 1, 0, -1}), mcnf.Optimal, 0, ""},
		"nine orders":        {network(3, arcs{{0, 1, 1e-4, 1e5}, {0, 1, 1e5, open}, {2, 0, 1, 1e-4}, {2, 1, 1e5, 1}}, b{1e5, -1e5}, b{0, -2e-4, 2e-4}), mcnf.Optimal, 30, ""},
		"tiny data":          {network(4, diamond(3e-9, 1), b{3e-9, 0, 0, -3e-9}, b{4e-9, 0, 0, -4e-9}), mcnf.Infeasible, 0, "capacities are too small"},
		"huge capacities":    {network(4, diamond(1e18, 1), b{3, 0, 0, -3}, b{0, 1, 0, -1}), mcnf.Optimal, 7, ""},
		"lower bounds":       {with(network(4, diamond(9, 1), b{4, 0, 0, -4}), func(p *mcnf.Problem) { p.SetBounds(0, 2, 1.5, open) }), mcnf.Optimal, 11, ""},
		"own bounds":         {with(network(4, star, b{2, -2}), func(p *mcnf.Problem) { p.SetBounds(0, 0, 0, 1) }), mcnf.Infeasible, 0, "bounds of commodity 1"},
		"lower above shared": {with(network(3, cycle(2), b{}), func(p *mcnf.Problem) { p.SetBounds(0, 1, 3, 4) }), mcnf.Infeasible, 0, "arc 2 (2 to 3) at 2"},
		"group":              {with(network(4, diamond(9, 1), b{4, 0, 0, -4}), func(p *mcnf.Problem) { p.AddGroup("g", 6, 0, 1) }), mcnf.Optimal, 10, ""},
		"no transit":         {with(network(4, diamond(9, 1), b{4, 0, 0, -4}, b{0, 1, 0, -1}), func(p *mcnf.Problem) { p.ForbidTransit(1) }), mcnf.Optimal, 17, ""},
	} {
		t.Run(name, func(t *testing.T) {
			for _, start := range []mcnf.Start{mcnf.Cold, mcnf.Warm, mcnf.Paper} {
				for kind, p := range map[string]*mcnf.Problem{"network": c.problem, "MPS": converted(t, c.problem, "p.mps")} {
					s := solve(t, p, mcnf.Settings{Start: start})
					if s.Status != c.status || c.status == mcnf.Optimal && !near(s.Objective, c.objective, 1e-7) || kind == "network" && !strings.Contains(s.Message, c.words) {
						t.Errorf("%s, %s start: %s at %v: %s", kind, start, s.Status, s.Objective, s.Message)
					}
				}
			}
		})
	}
}

func TestGeneralPrograms(t *testing.T) {
	for name, c := range map[string]struct {
		body      string
		status    mcnf.Status
		objective float64
	}{
		"redundant rows": {"E a\nE b\nE c\nCOLUMNS\nx z 1 a 1\nx b 2 c 3\ny z 2 a 3\ny b 1 c 4\nRHS\na 5 b 5\nc 10", mcnf.Optimal, 4},
		"contradiction":  {"E a\nE b\nCOLUMNS\nx z 1 a 1\nx b 2\ny a 3 b 6\nRHS\na 5 b 11", mcnf.Infeasible, 0},
		"free columns":   {"G a\nG b\nCOLUMNS\nx z 1 a 1\nx b 1\ny a 2 b -3\nRHS\na -4 b -9\nBOUNDS\nFR x\nFR y", mcnf.Optimal, -6},
		"unattached":     {"L a\nCOLUMNS\nx z -1 a 2\ny z -3\nRHS\na 4 z 10\nBOUNDS\nUP y 2", mcnf.Optimal, -18},
		"open column":    {"L a\nCOLUMNS\nx z -1 a 2\ny z -3\nRHS\na 4", mcnf.Unbounded, 0},
		"crossed bounds": {"L a\nCOLUMNS\nx z 1 a 1\nBOUNDS\nLO x 3\nUP x 2", mcnf.Infeasible, 0},
		"far bounds":     {"G a\nCOLUMNS\nx z 1 a 3\nRHS\na 1\nBOUNDS\nLO x -1e15\nUP x 1e15", mcnf.Optimal, 1. / 3},
		"maximum":        {"L a\nCOLUMNS\nx z 2 a 1\ny z 3 a 2\nRHS\na 4\nOBJSENSE\n MAX", mcnf.Optimal, 8},
	} {
		if s := solve(t, read(t, "NAME\nROWS\nN z\n"+c.body+"\nENDATA\n"), mcnf.Settings{}); s.Status != c.status || c.status == mcnf.Optimal && !near(s.Objective, c.objective, 1e-7) {
			t.Errorf("%s: %s at %v", name, s.Status, s.Objective)
		}
	}
}

// allowThreads lets solves use some threads until the test ends, however few cores there are.
func allowThreads(t *testing.T, threads int) {
	before := runtime.GOMAXPROCS(threads)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

// A logFunc is a log that is called with each line.
type logFunc func(line string)

func (f logFunc) Write(p []byte) (int, error) {
	for line := range strings.Lines(string(p)) {
		f(line)
	}
	return len(p), nil
}

// isRow reports whether a line of the log is that of an iteration or a round.
var isRow = regexp.MustCompile(`^ *\d+ +[-+\d]`).MatchString

// cancelAtRow returns a log that calls cancel at its nth row, counted from 1.
func cancelAtRow(n int, cancel func()) logFunc {
	return func(line string) {
		if isRow(line) {
			n--
		}
		if n == 0 {
			cancel()
		}
	}
}

func TestUnfinishedSolvesReturnTheirBestPoint(t *testing.T) {
	p := congested(t, 60, 10, 1)
	optimum := solve(t, p, mcnf.Settings{})
	ctx, cancel := context.WithCancel(t.Context())
	stopped, err := mcnf.Solve(ctx, p, mcnf.Settings{Log: cancelAtRow(1+len(optimum.History)/2, cancel)})
	if err != nil || stopped.Status != mcnf.Interrupted || !near(stopped.Objective, optimum.Objective, 0.1) || !strings.Contains(stopped.Message, "best point") {
		t.Errorf("canceled: %+v, %v", stopped.Summary, err)
	}
	for _, settings := range []mcnf.Settings{{MaxIterations: 2}, {MaxIterations: 9}} {
		if s := solve(t, p, settings); s.Status != mcnf.Limit || math.IsNaN(s.Objective) || s.Iterations > settings.MaxIterations {
			t.Errorf("%+v: %+v", settings, s.Summary)
		}
	}
	if s := solve(t, p, mcnf.Settings{Tolerance: 1e-30}); s.Status != mcnf.Stalled || !near(s.Objective, optimum.Objective, 1e-7) {
		t.Errorf("an impossible tolerance: %+v", s.Summary)
	}
}

func TestMistakesAreErrors(t *testing.T) {
	line := [][4]float64{{0, 1, 1, 1}}
	for want, c := range map[string]struct {
		problem  *mcnf.Problem
		settings mcnf.Settings
	}{
		"no Node 1":          {problem: network(1, line)},
		"no Arc 3":           {problem: with(network(2, line), func(p *mcnf.Problem) { p.SetCost(3, 1) })},
		"cost NaN":           {problem: with(network(2, line), func(p *mcnf.Problem) { p.SetCost(0, math.NaN()) })},
		"capacity -1":        {problem: with(network(2, line), func(p *mcnf.Problem) { p.SetCapacity(0, -1) })},
		"are 2 and 1":        {problem: with(network(2, line, nil), func(p *mcnf.Problem) { p.SetBounds(0, 0, 2, 1) })},
		"linear program":     {problem: with(read(t, testproblem.AwkwardMPS(1)), func(p *mcnf.Problem) { p.AddNode("") })},
		"unknown start":      {network(2, line), mcnf.Settings{Start: "hot"}},
		"needs about 16 MB ": {network(2, line), mcnf.Settings{MaxMemory: 1 << 20}},
	} {
		if _, err := mcnf.Solve(t.Context(), c.problem, c.settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
