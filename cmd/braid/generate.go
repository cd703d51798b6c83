package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/generate"
)

func (a *app) generateCommand() *cobra.Command {
	var options generate.Options
	var output string
	c := &cobra.Command{
		Use:   "generate",
		Short: "Make a seeded, feasible, congested problem",
		Long: `Make a road-like network whose cheap arcs are too small for the demand. The same
flags always give the same problem, and the network depends only on --seed and
--nodes.`,
		Example: `  braid generate --nodes 400 --commodities 50 -o test.mps
  braid generate --seed 7 | braid solve -`,
		Args: cobra.NoArgs,
		RunE: a.action(abortable(func(context.Context, []string) error {
			problem, err := generate.Congested(options)
			if err != nil {
				return usageError{err}
			} else if output == "" || output == "-" {
				return problem.WriteJSON(a.stdout)
			}
			return writeProblem(problem, output)
		})),
	}
	f := c.Flags()
	f.IntVar(&options.Nodes, "nodes", 100, "the number of nodes; there are about 4.5 arcs for each")
	f.IntVar(&options.Commodities, "commodities", 20, "the number of commodities")
	f.IntVar(&options.Destinations, "destinations", 4, "the number of demands of each commodity")
	f.Float64Var(&options.Headroom, "headroom", 0.1, "spare capacity, as a share of what a random routing needs")
	f.Uint64Var(&options.Seed, "seed", 1, "the seed")
	f.StringVarP(&output, "output", "o", "", "the file to write, as for convert (default: a JSON model on stdout)")
	return c
}
