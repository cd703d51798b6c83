package main

import (
	"context"

	"github.com/spf13/cobra"
)

func (a *app) convertCommand() *cobra.Command {
	var in input
	c := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a problem as MPS, a JSON model or CSV tables",
		Long: `Write a problem in the format that OUT's name gives: .mps, .json, or CSV tables
for a folder or a .csv file, which is then the table of arcs with the others
beside it.`,
		Example: `  braid convert planar150 planar150.mps
  braid convert SiouxFalls_net.tntp --demand-scale 0.5 tables/`,
		Args: cobra.ExactArgs(2),
		RunE: a.action(abortable(func(ctx context.Context, args []string) error {
			if err := keepInputs(args[0], args[1]); err != nil {
				return err
			}
			problem, err := a.load(ctx, in, args[0])
			if err != nil {
				return err
			}
			return writeProblem(problem, args[1])
		})),
	}
	in.register(c)
	return c
}
