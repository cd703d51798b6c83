package mcnf_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

var seeds = flag.Uint64("seeds", 300, "the number of random problems")

// awkward returns a network for an even seed, and a linear program for an odd one.
func awkward(t *testing.T, seed uint64) *mcnf.Problem {
	if seed%2 == 0 {
		return testproblem.Awkward(seed)
	}
	return read(t, testproblem.AwkwardMPS(seed))
}

func TestRandomProblemsGetProvenAnswers(t *testing.T) {
	counts := map[mcnf.Status]int{}
	for seed := range *seeds {
		start := []mcnf.Start{mcnf.Auto, mcnf.Cold, mcnf.Paper}[seed%3]
		s := solve(t, awkward(t, seed), mcnf.Settings{Start: start, Threads: 1})
		if counts[s.Status]++; s.Status == mcnf.Stalled || s.Status == mcnf.Limit {
			t.Errorf("seed %d, %s start: %+v", seed, start, s.Summary)
		}
	}
	if t.Log(counts); counts[mcnf.Optimal] == 0 || counts[mcnf.Infeasible] == 0 || counts[mcnf.Unbounded] == 0 {
		t.Error("some status never came up")
	}
}

var clpVerdict = regexp.MustCompile(`(?m)^(Optimal|PrimalInfeasible|DualInfeasible) objective (\S+)`)

func clp(t *testing.T, path string, args ...string) (verdict string, objective float64) {
	out, err := exec.Command("clp", append([]string{path, "-presolve", "off"}, args...)...).Output()
	m := clpVerdict.FindSubmatch(out)
	if m == nil {
		t.Fatalf("clp: %v\n%s", err, out)
	}
	objective, _ = strconv.ParseFloat(string(m[2]), 64)
	return string(m[1]), objective
}

// clpAnswer asks about feasibility first, with no objective, since Clp's verdict
// on a problem that is both primal and dual infeasible may be either.
func clpAnswer(t *testing.T, path string) (mcnf.Status, float64) {
	text, _ := os.ReadFile(path)
	costless := regexp.MustCompile(`(?m)^(    \S+ +(COST|obj) +)\S+$`).ReplaceAll(text, []byte("${1}0"))
	if err := os.WriteFile(path+"0.mps", costless, 0o666); err != nil {
		t.Fatal(err)
	}
	if verdict, _ := clp(t, path+"0.mps", "-primalsimplex"); verdict != "Optimal" {
		return mcnf.Infeasible, 0
	}
	if verdict, objective := clp(t, path, "-primalsimplex"); verdict == "Optimal" {
		return mcnf.Optimal, objective
	}
	return mcnf.Unbounded, 0
}

// needClp skips a test that starts Clp for each problem, unless it is there and the run is long.
func needClp(t *testing.T) {
	if _, err := exec.LookPath("clp"); err != nil || testing.Short() {
		t.Skip("clp is not installed, or the run is short")
	}
}

func TestRandomProblemsAgreeWithClp(t *testing.T) {
	needClp(t)
	folder, counts := t.TempDir(), map[mcnf.Status]int{}
	for seed := range *seeds {
		p, path := awkward(t, seed), filepath.Join(folder, fmt.Sprint(seed, ".mps"))
		err := p.WriteFile(path)
		if seed%2 == 1 { // Clp reads the same text as Braid did
			err = os.WriteFile(path, []byte(strings.ReplaceAll(testproblem.AwkwardMPS(seed), "RANGES\nBOUNDS", "BOUNDS")), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		status, objective := clpAnswer(t, path)
		counts[status]++
		if s := solve(t, p, mcnf.Settings{Threads: 1}); s.Status != status || status == mcnf.Optimal && !near(s.Objective, objective, 1e-7) {
			t.Errorf("seed %d: %s at %v, but Clp has %s at %v", seed, s.Status, s.Objective, status, objective)
		}
	}
	t.Log(counts)
}
