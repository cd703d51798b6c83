package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/braid/braid/mcnf"
)

func (a *app) verifyCommand() *cobra.Command {
	var in input
	var tolerance float64
	var objective mcnf.Objective
	c := &cobra.Command{
		Use:   "verify PROBLEM SOLUTION",
		Short: "Check a solution or certificate against its problem",
		Long: `Check that a .json solution proves its status: optimal, infeasible or unbounded.
The check shares none of the solver's numerics. The exit code is 0 if the proof
holds, and 1 if it does not, or if the file's measures or its own copy of the
capacities, costs and demands are not the problem's. Give it the --objective that
solve had, and the same --delay, weights and other flags for reading.`,
		Example: `  braid solve network.json -o solution.json
  braid verify network.json solution.json`,
		Args: cobra.ExactArgs(2),
		RunE: a.action(abortable(func(ctx context.Context, args []string) error {
			if !(tolerance > 0 && tolerance < 1) {
				return usagef("--tol is %g: it must be between 0 and 1", tolerance)
			}
			if args[1] == "" {
				return usagef("name a solution")
			}
			problem, solution, err := a.loadWith(ctx, in, args[0], args[1])
			if err != nil {
				return err
			}
			if goal := cmp.Or(solution.Goal, mcnf.LeastCost); goal != objective {
				return fmt.Errorf("%s is not verified: it answers --objective %s, not %s", args[1], goal, objective)
			}
			quality, err := mcnf.Verify(problem, solution, tolerance)
			if err != nil {
				return fmt.Errorf("%s is not verified: %w", args[1], err)
			}
			solution.Quality = quality
			_, err = fmt.Fprintf(a.stdout, "verified    %s\n%s", solution.Status, describeQuality(solution.Summary))
			return err
		})),
	}
	in.register(c)
	objectiveFlag(c, &objective, "what the solution must optimise")
	c.Flags().Float64Var(&tolerance, "tol", 1e-8, "the relative gap and residuals to allow")
	return c
}
