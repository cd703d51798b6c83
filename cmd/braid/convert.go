package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/mcnf"
)

func (a *app) convertCommand() *cobra.Command {
	in := input{converts: true}
	var objective mcnf.Objective
	c := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a problem as MPS, a JSON model or CSV tables",
		Long: `Write a problem in the format that OUT's name gives: .mps, .json, or CSV tables
for a folder or a .csv file, which is then the table of arcs with the others
beside it.

MPS holds no delays. The capacities of a TNTP or GMNS network are written as limits,
without their delays, unless --objective is equilibrium or system.`,
		Example: `  braid convert planar150 planar150.mps
  braid convert SiouxFalls_net.tntp --demand-scale 0.5 tables/`,
		Args: cobra.ExactArgs(2),
		RunE: a.action(abortable(func(ctx context.Context, args []string) error {
			toMPS := strings.EqualFold(filepath.Ext(args[1]), ".mps")
			if objective != mcnf.LeastCost && !objective.HasDelays() && !toMPS {
				return usagef("only an .mps file can hold --objective %s: give that flag to solve instead", objective)
			} else if err := keepInputs(in.files(args[0]), args[1]); err != nil {
				return err
			} else if err := probeProblem(args[1]); err != nil {
				return err
			}
			problem, err := a.load(ctx, in, args[0])
			if err != nil {
				return err
			}
			if toMPS && hasCoordinates(problem) {
				fmt.Fprintf(a.stderr, "warning: %s will not have the nodes' coordinates: only .json and CSV tables hold them\n", args[1])
			}
			if objective.HasDelays() && !toMPS && problem.Size().Columns == 0 {
				problem.LiftNominalCapacities()
			} else if objective != mcnf.LeastCost {
				if problem, err = problem.Program(objective); err != nil {
					return err
				}
			}
			return writeProblem(problem, args[1])
		})),
	}
	in.register(c)
	objectiveFlag(c, &objective, "what the MPS file optimises, or whether a road network keeps its delays")
	return c
}

func hasCoordinates(problem *mcnf.Problem) bool {
	for v := range problem.Size().Nodes {
		if _, _, known := problem.Position(mcnf.Node(v)); known {
			return true
		}
	}
	return false
}
