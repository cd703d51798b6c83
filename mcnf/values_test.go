package mcnf_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// writeBoth writes a problem's MPS and its solution's values, and returns their paths.
func writeBoth(t *testing.T, p *mcnf.Problem, objective mcnf.Objective, s *mcnf.Solution) (mps, sol string) {
	t.Helper()
	folder := t.TempDir()
	mps, sol = filepath.Join(folder, "p.mps"), filepath.Join(folder, "p.sol")
	program, err := p.Program(objective)
	if err != nil {
		t.Fatal(err)
	} else if err := program.WriteFile(mps); err != nil {
		t.Fatal(err)
	} else if err := s.WriteFile(sol); err != nil {
		t.Fatal(err)
	}
	return mps, sol
}

// pointFault says why a .sol is not a feasible point of an MPS file, with the objective that it claims.
func pointFault(mps, sol string) error {
	const tolerance = 1e-6
	m, err := format.ReadFile(mps, format.Options{})
	if err != nil {
		return err
	}
	text, _ := os.ReadFile(sol)
	words := strings.Fields(string(text))
	if len(words) < 2 || words[0] != "=obj=" {
		return fmt.Errorf("it starts with %.20q", text)
	}
	lp := m.LP
	x, activity, objective := make([]float64, lp.A.Cols), make([]float64, lp.A.Rows), lp.Offset
	for pair := range slices.Chunk(words[2:], 2) {
		j := slices.Index(lp.ColNames, pair[0])
		if j < 0 {
			return fmt.Errorf("the MPS has no column %s", pair[0])
		}
		x[j], _ = strconv.ParseFloat(pair[1], 64)
		objective += lp.Cost[j] * x[j]
	}
	lp.A.MulVecTo(activity, x)
	names, lower, upper := slices.Concat(lp.ColNames, lp.RowNames), slices.Concat(lp.Lower, lp.RowLower), slices.Concat(lp.Upper, lp.RowUpper)
	for i, v := range slices.Concat(x, activity) {
		if max(lower[i]-v, v-upper[i]) > tolerance*(1+math.Abs(v)) {
			return fmt.Errorf("%s is %v, outside [%v, %v]", names[i], v, lower[i], upper[i])
		}
	}
	if claimed, _ := strconv.ParseFloat(words[1], 64); !near(objective, claimed, tolerance) {
		return fmt.Errorf("the objective is %v, not %v", objective, claimed)
	}
	return nil
}

var everyObjective = []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow}

func TestValuesAreAPointOfTheConvertedProgram(t *testing.T) {
	large := network(3, [][4]float64{{0, 1, 1, 4e6}, {0, 2, 2, 3e6}, {2, 1, 3, 5e6}}, []float64{5e6, -5e6, 0})
	problems := []*mcnf.Problem{readFile(t, "testdata/misread/sol-names"), readFile(t, "../examples/relief"), readFile(t, "../examples/freight"), large}
	for seed := range uint64(40) {
		problems = append(problems, testproblem.Awkward(seed))
	}
	checked := 0
	for i, p := range problems {
		for _, objective := range everyObjective {
			s, err := mcnf.Solve(t.Context(), p, mcnf.Settings{Objective: objective})
			if err != nil || s.Status != mcnf.Optimal {
				continue
			}
			checked++
			if err := pointFault(writeBoth(t, p, objective, s)); err != nil {
				t.Errorf("problem %d, %s: %v", i, objective, err)
			}
		}
	}
	if checked < len(problems) {
		t.Errorf("only %d were optimal", checked)
	}
}

func TestHiGHSReadsTheValues(t *testing.T) {
	if _, err := exec.LookPath("highs"); err != nil {
		t.Skip("highs is not installed")
	}
	p := readFile(t, "../examples/relief")
	for _, settings := range []mcnf.Settings{{}, {Objective: mcnf.Congestion}, {Objective: mcnf.MaxFlow}, {MaxIterations: 2}} {
		mps, sol := writeBoth(t, p, settings.Objective, solve(t, p, settings))
		highs := exec.Command("highs", "--read_solution_file", sol, mps)
		highs.Dir = t.TempDir() // for its log
		if out, err := highs.CombinedOutput(); err != nil || !regexp.MustCompile(`Model status\s*: Optimal`).Match(out) || strings.Contains(string(out), "ERROR") {
			t.Errorf("%+v: %v\n%s", settings, err, out)
		}
	}
}

func TestValuesShortOfAnOptimumSaySo(t *testing.T) {
	p := readFile(t, "../examples/freight")
	_, sol := writeBoth(t, p, mcnf.LeastCost, solve(t, p, mcnf.Settings{MaxIterations: 1, Pricing: mcnf.PricingOff}))
	if text, _ := os.ReadFile(sol); !regexp.MustCompile(`\A=obj= \S+ # limit\n`).Match(text) {
		t.Errorf("got %.80q", text)
	}
}
