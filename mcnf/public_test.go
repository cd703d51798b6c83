package mcnf_test

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf"
)

var (
	withLarge = flag.Bool("large", false, "solve the largest public instances too")
	large     = []string{"pds-100.mps.bz2", "pds-60.mps.bz2", "planar1000", "BerlinCenter.od.gz", "Philadelphia.od.gz", "planar2500.gz", "grid15.gz", "SBT-6255-0.txt.gz"}
)

func publicFolder(t *testing.T) string {
	folder, present := shared.Folder()
	if !present || testing.Short() {
		t.Skip("the public instances are absent, or the run is short")
	}
	return folder
}

func TestPublicInstances(t *testing.T) {
	solveTable(t, publicFolder(t))
}

func TestPublicCities(t *testing.T) {
	solveTable(t, filepath.Join(publicFolder(t), "city"))
}

// solveTable holds the instances of a folder to its table of optima.
func solveTable(t *testing.T, folder string) {
	table, err := os.ReadFile(filepath.Join(folder, "optima.tsv"))
	if err != nil {
		t.Skip(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		f := strings.Split(line, "\t") // file, flags, optimum, source
		t.Run(filepath.Base(f[0])+f[1], func(t *testing.T) {
			if slices.Contains(large, filepath.Base(f[0])) && !*withLarge {
				t.Skip("needs -large")
			}
			p := readFile(t, filepath.Join(folder, f[0]))
			if scale, err := strconv.ParseFloat(strings.TrimPrefix(f[1], "--demand-scale "), 64); err == nil {
				p.ScaleDemands(scale)
			}
			s, tolerance := solve(t, p, mcnf.Settings{}), 1e-7
			if strings.Contains(f[3], "good to") {
				tolerance = 1e-4
			}
			t.Logf("%s %.11g in %d iterations, %.2f s", s.Status, s.Objective, s.Iterations, s.Seconds)
			if want, err := strconv.ParseFloat(f[2], 64); err != nil && string(s.Status) != f[2] || err == nil && !(s.Status == mcnf.Optimal && math.Abs(s.Objective/want-1) <= tolerance) {
				t.Errorf("want %s: %+v", f[2], s.Summary)
			}
			if slices.Contains(shared.Paper, f[0]) && s.Iterations > 60 || s.Recoveries > 0 {
				t.Errorf("%d iterations, with %d recoveries", s.Iterations, s.Recoveries)
			}
		})
	}
}

func TestPaperStartOnThePapersInstances(t *testing.T) {
	folder := publicFolder(t)
	for _, name := range shared.Paper {
		if s := solve(t, readFile(t, filepath.Join(folder, name)), mcnf.Settings{Start: mcnf.Paper}); s.Status != mcnf.Optimal || s.Phase1Iterations == 0 {
			t.Errorf("%s: %+v", name, s.Summary)
		}
	}
}
