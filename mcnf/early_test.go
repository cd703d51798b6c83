package mcnf_test

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// The context ends at each line of the log that precedes the table of iterations: before
// the structure is found, before presolve, before the ordering, and after phase 1.
func TestEndOfContextStopsTheStepsBeforeTheFirstIteration(t *testing.T) {
	network := congested(t, 30, 9, 1)
	path := filepath.Join(t.TempDir(), "network.mps")
	if err := network.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	var solver mcnf.Solver
	for _, p := range []*mcnf.Problem{network, readFile(t, path)} {
		var lines []string
		solve(t, p, mcnf.Settings{Log: logFunc(func(line string) { lines = append(lines, line) })})
		heading := slices.IndexFunc(lines, isRow) - 1
		early := 0
		for last := range heading {
			ctx, cancel := context.WithCancel(t.Context())
			seen := 0
			s, err := solver.Solve(ctx, p, mcnf.Settings{Log: logFunc(func(string) {
				if seen == last {
					cancel()
				}
				seen++
			})})
			cancel()
			if err != nil {
				t.Fatal(err)
			}
			if s.Status != mcnf.Interrupted || strings.Contains(s.Message, "no point") != (s.Iterations == 0) || len(asJSON(t, s)) == 0 {
				t.Errorf("after %q: %+v", lines[last], s.Summary)
			}
			if s.Iterations == 0 {
				early++
			}
		}
		if early < max(1, heading-1) {
			t.Errorf("only %d solves stopped before the first iteration, with the log %q", early, lines)
		}
		if s, err := solver.Solve(t.Context(), p, mcnf.Settings{}); err != nil || s.Status != mcnf.Optimal {
			t.Errorf("afterwards: %+v, %v", s, err)
		}
	}
}
