package mcnf_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

func TestFilesThatAreEasyToRefuse(t *testing.T) {
	for name, want := range map[string]struct {
		goal      mcnf.Objective
		objective float64
		warning   string // part of them; if it is empty, there must be none
	}{
		"isolated-node":           {mcnf.MaxFlow, 6, `demands.csv:3: node "C" has a supply or a demand but no arc`},
		"plant-capacity":          {mcnf.LeastCost, 12, "use the column outflow"},
		"weight-header":           {mcnf.LeastCost, 40, ""},
		"tntp-comma/T_net.tntp":   {mcnf.LeastCost, 430, ""},
		"tntp-weights/T_net.tntp": {mcnf.LeastCost, 639.2, ""},
		"toll-file":               {mcnf.LeastCost, 430, "T_toll.tntp is not read"},
		"lazycons.mps":            {mcnf.LeastCost, 25, ""},
	} {
		p := readFile(t, filepath.Join("testdata", "misread", name))
		s, said := solve(t, p, mcnf.Settings{Objective: want.goal}), strings.Join(p.Warnings(), "\n")
		if s.Status != mcnf.Optimal || !near(s.Objective, want.objective, 1e-7) || !strings.Contains(said, want.warning) || want.warning == "" && said != "" {
			t.Errorf("%s is %s at %v, and warns %q", name, s.Status, s.Objective, said)
		}
	}
	if _, err := mcnf.ReadFile("testdata/misread/quoted-space", mcnf.ReadOptions{}); !strings.Contains(fmt.Sprint(err), `arcs.csv:3: node "A" looks like node " A"`) {
		t.Errorf("names that differ in spacing give %v", err)
	}
}
