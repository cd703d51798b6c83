package mcnf_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// The context ends at each of the first lines of the log: before the structure is
// found, before presolve, and before the ordering.
func TestEndOfContextStopsTheStepsBeforeTheFirstIteration(t *testing.T) {
	network := congested(t, 30, 9, 1)
	path := filepath.Join(t.TempDir(), "network.mps")
	if err := network.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	var solver mcnf.Solver
	for _, p := range []*mcnf.Problem{network, readFile(t, path)} {
		for lines := 1; lines <= 3; lines++ {
			ctx, cancel := context.WithCancel(t.Context())
			s, err := solver.Solve(ctx, p, mcnf.Settings{Log: &cancelAfter{lines, cancel}})
			if cancel(); err != nil {
				t.Fatal(err)
			}
			if s.Status != mcnf.Interrupted || !strings.Contains(s.Message, "before the first iteration") || len(asJSON(t, s)) == 0 {
				t.Errorf("after %d lines: %+v", lines, s.Summary)
			}
		}
		if s, err := solver.Solve(t.Context(), p, mcnf.Settings{}); err != nil || s.Status != mcnf.Optimal {
			t.Errorf("afterwards: %+v, %v", s, err)
		}
	}
}
