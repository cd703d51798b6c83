package mcnf_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// Each of these files is easy to misread into another problem, or to refuse.
func TestFilesThatAreEasyToMisread(t *testing.T) {
	for name, want := range map[string]struct {
		objective float64
		warning   string // part of them; if it is empty, there must be none
	}{
		"sense-comment.mps":           {21, ""},
		"marker-default.mps":          {11, "between 0 and 1"},
		"objname.mps":                 {10, ""},
		"objname-one-line.mps":        {10, ""},
		"dollar-comment.mps":          {12, ""},
		"bounds-only-column.mps":      {6, `"unused" is in BOUNDS but not in COLUMNS`},
		"unlimited.min":               {15, ""},
		"unlimited.od":                {19, ""},
		"closed-road":                 {10, "so it is closed"},
		"missing-value":               {7, "NA is taken as an empty capacity"},
		"misnamed-table":              {20, ""},
		"pooled-rows":                 {6, "to keep the pairs apart"},
		"town/Town_network_2020.tntp": {15, ""},
	} {
		p, err := mcnf.ReadFile(filepath.Join("testdata", "misread", name), mcnf.ReadOptions{Relax: true})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		s, said := solve(t, p, mcnf.Settings{}), strings.Join(p.Warnings(), "\n")
		if s.Status != mcnf.Optimal || !near(s.Objective, want.objective, 1e-7) || !strings.Contains(said, want.warning) || want.warning == "" && said != "" {
			t.Errorf("%s is %s at %v, and warns %q", name, s.Status, s.Objective, said)
		}
	}
	for _, relax := range []bool{false, true} {
		_, err := mcnf.ReadFile("testdata/misread/sos-marker.mps", mcnf.ReadOptions{Relax: relax})
		if said := fmt.Sprint(err); !strings.Contains(said, "sos-marker.mps:6: SOS sets are not supported") || strings.Contains(said, "--relax") {
			t.Errorf("SOS sets give %v", err)
		}
	}
}

// The optimum is Clp's.
func TestReliefExample(t *testing.T) {
	p := readFile(t, "../examples/relief")
	for _, q := range []*mcnf.Problem{p, converted(t, p, "p.json"), converted(t, p, "p.csv"), converted(t, p, "p.mps")} {
		if s := solve(t, q, mcnf.Settings{}); s.Status != mcnf.Optimal || !near(s.Objective, 58277, 1e-7) || len(q.Warnings()) > 0 {
			t.Errorf("got %+v, and warnings %q", s.Summary, q.Warnings())
		}
	}
}
