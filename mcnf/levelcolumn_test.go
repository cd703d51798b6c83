package mcnf_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// leastCongestion is the program for two commodities on a two-way ring, with one column,
// the level, in every capacity row. Each sends 6 to the opposite node, so the busiest
// arcs carry 6 in all.
func leastCongestion(nodes int, capacity float64, slacks bool) string {
	var rows, level, columns, rhs strings.Builder
	for a := range 2 * nodes {
		fmt.Fprintf(&level, " t c%d %g\n", a, -capacity)
		if slacks {
			fmt.Fprintf(&rows, " E c%d\n", a)
			fmt.Fprintf(&columns, " s%d c%d 1\n", a, a)
		} else {
			fmt.Fprintf(&rows, " L c%d\n", a)
		}
	}
	for k := range 2 {
		for v := range nodes {
			next := (v + 1) % nodes
			fmt.Fprintf(&rows, " E n%d_%d\n", k, v)
			for way, ends := range [2][2]int{{v, next}, {next, v}} {
				fmt.Fprintf(&columns, " x%[1]d_%[2]d n%[1]d_%[3]d 1 n%[1]d_%[4]d -1\n x%[1]d_%[2]d c%[2]d 1\n", k, 2*v+way, ends[0], ends[1])
			}
		}
		fmt.Fprintf(&rhs, " r n%[1]d_0 6 n%[1]d_%[2]d -6\n", k, nodes/2)
	}
	return fmt.Sprintf("NAME\nROWS\n N z\n%sCOLUMNS\n t z 1\n%s%sRHS\n%sENDATA\n", &rows, &level, &columns, &rhs)
}

func TestAColumnInEveryLinkingRowLeavesANetwork(t *testing.T) {
	for _, capacity := range []float64{1, 4e6} {
		for _, slacks := range []bool{false, true} {
			var log strings.Builder
			s := solve(t, read(t, leastCongestion(20, capacity, slacks)), mcnf.Settings{Log: &log})
			if !strings.Contains(log.String(), "structure: 2 network blocks with 40 nodes and 80 arcs in all, 40 linking rows") ||
				s.Status != mcnf.Optimal || !near(s.Objective, 6/capacity, 1e-7) || s.Recoveries > 0 {
				t.Errorf("capacity %g, slacks %v: %+v\n%s", capacity, slacks, s.Summary, &log)
			}
		}
	}
}
