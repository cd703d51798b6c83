package main

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

func (a *app) infoCommand() *cobra.Command {
	var in input
	var asJSON bool
	c := &cobra.Command{
		Use:     "info FILE",
		Short:   "Show a problem's format, sizes, structure and expected memory",
		Example: "  braid info ken-18.mps.bz2",
		Args:    cobra.ExactArgs(1),
		RunE: a.action(abortable(func(ctx context.Context, args []string) error {
			problem, err := a.load(ctx, in, args[0])
			if err != nil {
				return err
			}
			info, err := problem.Info()
			if err != nil {
				return err
			} else if asJSON {
				return json.NewEncoder(a.stdout).Encode(infoJSON(info))
			}
			size := fmt.Sprintf("%d nodes, %d arcs, %d groups of arcs, %d commodities", info.Nodes, info.Arcs, info.Groups, info.Commodities)
			if info.DelayedArcs > 0 {
				size += fmt.Sprintf("\ndelays      on %d arcs", info.DelayedArcs)
			}
			if info.Classes > 0 {
				size += fmt.Sprintf("\nclasses     %d", info.Classes)
			}
			if info.Rows+info.Columns > 0 {
				size = fmt.Sprintf("%d rows, %d columns, %d nonzeros", info.Rows, info.Columns, info.Nonzeros)
			}
			_, err = fmt.Fprintf(a.stdout, "name        %s\nformat      %s\nsize        %s\nstructure   %v\nmemory      %s\n",
				info.Name, info.Format, size, info.Structure, machine.Range(info.LeastMemory, info.Memory))
			return err
		})),
	}
	in.register(c)
	c.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return c
}

// infoJSON returns what to encode for an Info, with null for each part that was not counted.
func infoJSON(info mcnf.Info) any {
	if info.Blocks == 0 || info.BlockRows > 0 {
		return info
	}
	return struct {
		mcnf.Info
		BlockRows    *int `json:"block_rows"`
		BlockArcs    *int `json:"block_arcs"`
		LinkingRows  *int `json:"linking_rows"`
		LooseColumns *int `json:"loose_columns"`
	}{Info: info}
}
