package mcnf_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

const samples = "internal/format/testdata"

func readFile(t testing.TB, path string) *mcnf.Problem {
	t.Helper()
	p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Each sample sends 4 at 2.5, 3 at 6 and 5 at 1.
func TestEveryFormatGivesOneOptimum(t *testing.T) {
	paths, err := mcnf.Find(samples, "")
	if err != nil || len(paths) != 8 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		if s := solve(t, readFile(t, path), mcnf.Settings{}); !near(s.Objective, 33, 1e-7) {
			t.Errorf("%s: %+v", path, s.Summary)
		}
	}
	if _, err := mcnf.ReadFile("absent", mcnf.ReadOptions{}); !errors.Is(err, os.ErrNotExist) || !errors.As(err, new(*mcnf.FileError)) {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestConversionLosesNothing(t *testing.T) {
	problems := []*mcnf.Problem{readFile(t, samples+"/tiny.json"), readFile(t, samples+"/tiny.nod")}
	for seed := range uint64(20) {
		problems = append(problems, testproblem.Awkward(seed))
	}
	for i, p := range problems {
		want := solve(t, p, mcnf.Settings{})
		for _, name := range []string{"p.json", "p.csv", "my_arcs.csv"} {
			q := converted(t, p, name)
			if _, err := mcnf.Verify(q, want, 0); err != nil || solve(t, q, mcnf.Settings{}).Status != want.Status {
				t.Errorf("problem %d as %s: %v", i, name, err)
			}
		}
	}
}

// These files stand for what users have stored. Add to them; never change them.
func TestStoredSolutionsStillOpen(t *testing.T) {
	for solution, problem := range map[string]string{"network-v1.json": "tiny.json", "program-v1.json": "tiny.mps"} {
		path := filepath.Join("testdata", solution)
		s, err := mcnf.ReadSolution(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := os.ReadFile(path)
		if _, err := mcnf.Verify(readFile(t, filepath.Join(samples, problem)), s, 0); err != nil || !bytes.Equal(asJSON(t, s), stored) {
			t.Errorf("%s does not come back whole (%v)", solution, err)
		}
	}
}

func FuzzSolution(f *testing.F) {
	problems := []*mcnf.Problem{readFile(f, samples+"/tiny.json"), readFile(f, samples+"/tiny.mps")}
	for _, p := range problems {
		f.Add(asJSON(f, solve(f, p, mcnf.Settings{})))
	}
	path := filepath.Join(f.TempDir(), "s.json")
	f.Fuzz(func(t *testing.T, text []byte) {
		if err := os.WriteFile(path, text, 0o666); err != nil {
			t.Fatal(err)
		}
		s, err := mcnf.ReadSolution(path)
		for _, p := range problems {
			if err != nil {
				break
			} else if q, err := mcnf.Verify(p, s, 0); err == nil && !near(q.Objective, 33, 1e-6) {
				t.Fatalf("verified %s at %v", s.Status, q.Objective)
			}
		}
	})
}

func table(t *testing.T, text string) (names []string, amounts []float64) {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		if v, _ := strconv.ParseFloat(row[len(row)-1], 64); v > 1e-5 {
			names, amounts = append(names, strings.Join(row[:len(row)-1], "|")), append(amounts, v)
		}
	}
	return names, amounts
}

func TestMergedDemandsKeepTheirOwnFlowsAndNames(t *testing.T) {
	var p mcnf.Problem
	a, b, c := p.AddNode("=A1"), p.AddNode("b,\"b\""), p.AddNode("c")
	p.AddArc(a, b, 1, 6)
	p.AddArc(b, c, 1, open)
	p.AddArc(a, c, 5, open)
	p.AddDemand("near", a, b, 2)
	p.AddDemand("@far", a, c, 7)
	s := solve(t, converted(t, &p, "p.csv"), mcnf.Settings{})
	var flows, paths bytes.Buffer
	if err := errors.Join(s.WriteCSV(&flows), s.WritePaths(&paths)); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]map[string]float64{
		flows.String(): {`near|1|'=A1|b,"b"`: 2, `'@far|1|'=A1|b,"b"`: 4, `'@far|2|b,"b"|c`: 4, `'@far|3|'=A1|c`: 3},
		paths.String(): {`near|'=A1|b,"b"|'=A1 > b,"b"|1`: 2, `'@far|'=A1|c|'=A1 > b,"b" > c|1 > 2`: 4, `'@far|'=A1|c|'=A1 > c|3`: 3},
	} {
		names, amounts := table(t, text)
		for i, name := range names {
			if !near(amounts[i], want[name], 1e-6) || len(names) != len(want) {
				t.Fatalf("got\n%s", text)
			}
		}
	}
}

func TestPathsIncludeCycles(t *testing.T) {
	var paths bytes.Buffer
	if err := solve(t, network(2, [][4]float64{{0, 1, 1, 5}, {1, 0, -2, open}}, []float64{2, -2}), mcnf.Settings{}).WritePaths(&paths); err != nil {
		t.Fatal(err)
	}
	if names, amounts := table(t, paths.String()); len(names) != 2 || !near(amounts[0], 2, 1e-6) || !near(amounts[1], 3, 1e-6) || strings.Count(names[1], ">") != 3 {
		t.Errorf("got\n%s", &paths)
	}
}
