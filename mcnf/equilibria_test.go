package mcnf_test

import (
	"compress/gzip"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

var largeEquilibria = []string{"BerlinCenter", "Philadelphia"}

func numberIn(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// applyFlags does to a problem what some flags of the command do, and returns the objective that they name.
func applyFlags(t *testing.T, p *mcnf.Problem, flags string) (objective mcnf.Objective) {
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		switch pair[0] {
		case "--objective":
			objective = mcnf.Objective(pair[1])
		case "--delay":
			p.AssumeDelays(mcnf.DelayFunction(pair[1]))
		case "--toll-weight":
			p.SetTollWeight(numberIn(t, pair[1]))
		case "--distance-weight":
			p.SetDistanceWeight(numberIn(t, pair[1]))
		default:
			t.Fatalf("unknown flag %s", pair[0])
		}
	}
	return objective
}

func TestPublicEquilibria(t *testing.T) {
	folder := publicFolder(t)
	table, err := os.ReadFile(filepath.Join(folder, "traffic", "optima.tsv"))
	if err != nil {
		t.Skip(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		f := strings.Split(line, "\t") // file, flags, optimum, source
		name, _, _ := strings.Cut(filepath.Base(f[0]), "_")
		t.Run(name+f[1], func(t *testing.T) {
			if slices.Contains(largeEquilibria, name) && !*withLarge {
				t.Skip("needs -large")
			}
			p, tolerance := readFile(t, filepath.Join(folder, f[0])), 1e-11
			if strings.Contains(f[3], "to a gap") {
				tolerance = 1e-8
			}
			s := solve(t, p, mcnf.Settings{Objective: applyFlags(t, p, f[1]), Tolerance: 1e-12})
			if s.Status != mcnf.Optimal || !near(s.Objective, numberIn(t, f[2]), tolerance) {
				t.Errorf("want %s: %+v", f[2], s.Summary)
			}
			if strings.Contains(f[3], "published") || name == "Anaheim" {
				compareLoads(t, p, s, filepath.Join(folder, "traffic", name+"_flow.tntp.gz"))
			}
		})
	}
}

// compareLoads holds a solution to the published loads, on the links whose time depends on the load.
func compareLoads(t *testing.T, p *mcnf.Problem, s *mcnf.Solution, path string) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(unpacked)
	if err != nil {
		t.Fatal(err)
	}
	lines, worst, idle := strings.Split(string(text), "\n")[1:], 0.0, p.Clone()
	idle.SetDistanceWeight(0)
	for a, load := range s.Loads() {
		if d := p.Delay(mcnf.Arc(a)); d.Alpha > 0 && d.Beta > 0 && idle.Cost(mcnf.Arc(a)) > 0 {
			worst = max(worst, math.Abs(load-numberIn(t, strings.Fields(lines[a])[2])))
		}
	}
	t.Logf("the loads are off by %.1e at most", worst)
	if !(worst <= 1e-3) {
		t.Fail()
	}
}

func TestPublicGMNSFoldersReachTheirEquilibria(t *testing.T) {
	folder := publicFolder(t)
	for _, name := range []string{"Anaheim", "ASU", "Lima"} {
		s := solve(t, readFile(t, filepath.Join(folder, "gmns", name)), mcnf.Settings{Objective: mcnf.Equilibrium})
		if s.Status != mcnf.Optimal || name == "Anaheim" && !near(s.Objective, 1286032.17109602, 1e-8) {
			t.Errorf("%s: %+v", name, s.Summary)
		}
	}
}
