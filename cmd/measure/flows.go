package main

import (
	"fmt"
	"regexp"
	"strings"
)

var lemonCost = regexp.MustCompile(`Min flow cost: (\S+)`)

func (b *bench) flows() error {
	header("Instance", "Flow solver", "Iterations", "PCG steps", "Seconds", "Over LEMON")
	return b.each([]string{"dimacs/netgen_8_14a.min"}, func(name, path string) error {
		var contenders []contender
		names := strings.Split(*solvers, ",")
		for _, solver := range names {
			contenders = append(contenders, b.command(solveCommand(b.simd, path, "--flow-solver", solver)...))
		}
		if !skipped("lemon") {
			contenders = append(contenders, b.command("sh", "-c", `exec dimacs-solver -long "$0" 2>&1`, path))
		}
		results, err := compare(contenders...)
		if err != nil {
			return err
		}
		lemon := results[len(results)-1]
		if !skipped("lemon") {
			row(name, "LEMON", "", "", bounded(lemon, lemon.seconds), "")
		}
		for i, solver := range names {
			m := results[i]
			s, cells := m.summary(), []string{name, "`" + solver + "`", "", "", bounded(m, m.seconds), ""}
			if !m.timedOut {
				cells[2], cells[3] = fmt.Sprint(s.Iterations), fmt.Sprint(s.PCGIterations)
			}
			if !skipped("lemon") && !lemon.timedOut {
				if cost, found := find(lemonCost, lemon.output); !found || !m.timedOut && !agree(s.Objective, cost) {
					return fmt.Errorf("the objective is %v, but LEMON printed\n%s", s.Objective, lemon.output)
				}
				cells[5] = bounded(m, m.seconds/lemon.seconds)
			}
			row(cells...)
		}
		return nil
	})
}
