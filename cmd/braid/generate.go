package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

func (a *app) generateCommand() *cobra.Command {
	var options roads.Options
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
			if err := checkSizes(options); err != nil {
				return err
			}
			problem := new(mcnf.Problem)
			roads.Build(problem, options)
			if output == "" || output == "-" {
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

func checkSizes(o roads.Options) error {
	const most = 50_000_000 // arcs or demands, so that a mistyped size does not exhaust memory
	switch {
	case o.Nodes < 2 || o.Commodities < 1 || o.Destinations < 0:
		return usagef("a problem needs at least 2 nodes, 1 commodity and 1 destination")
	case float64(o.Nodes) > most/5 || float64(o.Commodities)*float64(max(o.Destinations, 4)) > most:
		return usagef("the most that can be generated is %d nodes and %d demands", most/5, most)
	case !(o.Headroom >= 0 && o.Headroom < 1e6):
		return usagef("the headroom is %g: it must be a share from 0 up", o.Headroom)
	}
	return nil
}
