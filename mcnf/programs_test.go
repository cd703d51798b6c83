package mcnf_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// readTexts writes files, given as names and texts, and reads the only one or their folder.
func readTexts(t *testing.T, files map[string]string) *mcnf.Problem {
	folder := t.TempDir()
	path := folder
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if len(files) == 1 {
			path = filepath.Join(folder, name)
		}
	}
	return readFile(t, path)
}

func TestProgramsWithFarBounds(t *testing.T) {
	for name, want := range map[string]float64{"far-bound": -3e14, "far-row": -11.6, "far-and-near": -2e17} {
		s := solve(t, readFile(t, "testdata/programs/"+name+".mps"), mcnf.Settings{})
		if s.Status != mcnf.Optimal || !near(s.Objective, want, 1e-7) {
			t.Errorf("%s is %s at %v, not optimal at %v", name, s.Status, s.Objective, want)
		}
	}
}

func TestABarelyInfeasibleProgramGetsAVerdict(t *testing.T) {
	s := solve(t, readFile(t, "testdata/programs/barely-infeasible.mps"), mcnf.Settings{})
	if s.Status != mcnf.Infeasible && (s.Status != mcnf.Optimal || s.Objective != 0) {
		t.Errorf("it is %s at %v", s.Status, s.Objective)
	}
}

func TestAConflictNamesItsLinkingRowsFirst(t *testing.T) {
	s := solve(t, readFile(t, "testdata/programs/plant-hours.mps"), mcnf.Settings{})
	if s.Status != mcnf.Infeasible || !strings.Contains(s.Message, ": plant_hours, with the balances ") {
		t.Errorf("%s: %s", s.Status, s.Message)
	}
}

// Each of twenty pairs of rows is a conflict by itself.
func TestOneOfManyConflictsIsNamed(t *testing.T) {
	var rows, columns, rhs strings.Builder
	for k := range 20 {
		fmt.Fprintf(&rows, " G need%d\n L room%[1]d\n", k)
		fmt.Fprintf(&columns, " x%d need%[1]d 1 room%[1]d 2\n y%[1]d need%[1]d 3 room%[1]d 7\n", k)
		fmt.Fprintf(&rhs, " b need%d 5 room%[1]d 9\n", k)
	}
	text := fmt.Sprintf("NAME\nROWS\n N cost\n%sCOLUMNS\n%sRHS\n%sENDATA\n", &rows, &columns, &rhs)
	s := solve(t, readTexts(t, map[string]string{"pairs.mps": text}), mcnf.Settings{})
	_, names, _ := strings.Cut(s.Message, ": need")
	if need, room, _ := strings.Cut(names, ", room"); s.Status != mcnf.Infeasible || need == "" || need != room {
		t.Errorf("%s: %s", s.Status, s.Message)
	}
}

// Commodity k overloads an arc, but no capacity would let q leave node c.
func TestAnUnreachableDemandBlamesNoCapacity(t *testing.T) {
	p := readTexts(t, map[string]string{
		"arcs.csv":     "from,to,cost,capacity\na,b,1,1\nb,c,1,1\n",
		"supplies.csv": "commodity,node,supply\nk,a,5\nk,c,-5\nq,c,2\nq,a,1\nq,b,-3\n",
	})
	for _, objective := range []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion} {
		for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
			s := solve(t, p, mcnf.Settings{Objective: objective, Pricing: pricing})
			if s.Status != mcnf.Infeasible || strings.Contains(s.Message, "too small") || !strings.Contains(s.Message, "commodity q") {
				t.Errorf("%v, pricing %v: %s: %s", objective, pricing, s.Status, s.Message)
			}
		}
	}
}

// A Chebyshev fit of free coefficients. Each point is there twice, 1 above a plane and 1
// below it, so the least error is 1. The normal equations would take over 800 MB.
func TestATallProgramTakesLittleMemory(t *testing.T) {
	const points, coefficients = 3000, 6
	var rows, level, rhs, bounds strings.Builder
	var columns [coefficients]strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for i := range points {
		height := 0
		for j := range columns {
			entry := 1 + random.IntN(50)
			height += entry * (j - 2)
			fmt.Fprintf(&columns[j], " x%d under%d %d over%[2]d %[3]d\n", j, i, entry)
		}
		fmt.Fprintf(&rows, " L under%d\n G over%[1]d\n", i)
		fmt.Fprintf(&level, " error under%d -1 over%[1]d 1\n", i)
		fmt.Fprintf(&rhs, " b under%d %d over%[1]d %[3]d\n", i, height-1, height+1)
	}
	for j := range columns {
		level.WriteString(columns[j].String())
		fmt.Fprintf(&bounds, " FR b x%d\n", j)
	}
	text := fmt.Sprintf("NAME\nROWS\n N cost\n%sCOLUMNS\n error cost 1\n%sRHS\n%sBOUNDS\n%sENDATA\n", &rows, &level, &rhs, &bounds)
	p := readTexts(t, map[string]string{"fit.mps": text})
	if p.Memory() > 64<<20 {
		t.Errorf("the estimate is %d bytes", p.Memory())
	}
	if s := solve(t, p, mcnf.Settings{MaxMemory: p.Memory()}); s.Status != mcnf.Optimal || !near(s.Objective, 1, 1e-7) {
		t.Errorf("%s at %v", s.Status, s.Objective)
	}
}
