package main

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
)

var lemonCost = regexp.MustCompile(`Min flow cost: (\S+)`)

func (b *bench) flows(instances []string) error {
	solvers := []string{"auto", "tree-diag", "tree", "jacobi", "cholesky"}
	header("Instance", "Flow solver", "Iterations", "PCG steps", "Seconds", "Over LEMON")
	for _, instance := range orDefault(instances, []string{"dimacs/netgen_8_14a.min"}) {
		path := filepath.Join(b.data, instance)
		commands := [][]string{{"sh", "-c", `dimacs-solver -long "$0" 2>&1`, path}}
		for _, solver := range solvers {
			commands = append(commands, solveCommand(b.simd, path, "--flow-solver", solver))
		}
		results, err := b.compare(commands...)
		if err != nil {
			return err
		}
		lemon := results[0]
		cost, found := find(lemonCost, lemon.output)
		row(shortName(instance), "LEMON", "", "", figure(lemon.seconds), "")
		for i, o := range results[1:] {
			s, counts := o.summary(), []string{"", ""}
			if !o.timedOut {
				if counts = []string{fmt.Sprint(s.Iterations), fmt.Sprint(s.PCGIterations)}; !found || math.Abs(s.Objective/cost-1) > agreement {
					return fmt.Errorf("%s: Braid has %v, but LEMON printed\n%s", instance, s.Objective, lemon.output)
				}
			}
			row("", "`"+solvers[i]+"`", counts[0], counts[1], bounded(o, o.seconds), bounded(o, o.seconds/lemon.seconds))
		}
	}
	return nil
}
