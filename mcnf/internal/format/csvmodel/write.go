package csvmodel

import (
	"io"
	"math"
	"os"
	"slices"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/model"
)

// Write writes a network's tables into a folder, or beside the table of arcs
// that path names. A table that is not needed is emptied if it exists, since it
// would otherwise be read with the rest.
func Write(path string, n *model.Network) error {
	if input.IsFolder(path) {
		if err := os.MkdirAll(path, 0o777); err != nil {
			return err
		}
	}
	w := csvWriter{n, naming.Of(n)}
	hasTerms := slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.Restricted || len(c.Terms) > 0 })
	for _, part := range []struct {
		kind   string
		needed bool
		header []string
		write  func(table.Writer)
	}{
		{"nodes", true, []string{"node", "through"}, w.writeNodes},
		{"groups", len(n.Groups) > 0, []string{"group", "arc", "capacity"}, w.writeGroups},
		{"demands", false, []string{"commodity", "from", "to", "amount"}, func(table.Writer) {}},
		{"supplies", true, []string{"commodity", "node", "supply"}, w.writeSupplies},
		{"costs", hasTerms, []string{"commodity", "arc", "cost", "lower", "upper"}, w.writeTerms},
		{"arcs", true, []string{"arc", "from", "to", "cost", "capacity"}, w.writeArcs},
	} {
		target := TablePath(path, part.kind)
		if !part.needed && !input.Exists(target) {
			continue
		}
		err := atomicfile.Write(target, func(out io.Writer) error {
			t := table.NewWriter(out, part.header...)
			part.write(t)
			return t.Close()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

type csvWriter struct {
	*model.Network
	names naming.Names
}

func (w csvWriter) writeNodes(t table.Writer) {
	for v, name := range w.names.Nodes {
		through := "yes"
		if _, terminal := slices.BinarySearch(w.Terminals, int32(v)); terminal {
			through = "no"
		}
		t.Row([]string{name, through})
	}
}

func (w csvWriter) writeArcs(t table.Writer) {
	for a, arc := range w.Arcs {
		t.Row([]string{w.names.Arcs[a], w.names.Nodes[arc.From], w.names.Nodes[arc.To]}, arc.Cost, arc.Capacity)
	}
}

func (w csvWriter) writeGroups(t table.Writer) {
	for g, group := range w.Groups {
		for _, a := range group.Arcs {
			t.Row([]string{w.names.Groups[g], w.names.Arcs[a]}, group.Capacity)
		}
	}
}

func (w csvWriter) writeSupplies(t table.Writer) {
	for k, c := range w.Commodities {
		if len(c.Supplies) == 0 && w.Nodes > 0 {
			t.Row([]string{w.names.Commodities[k], w.names.Nodes[0]}, 0)
		}
		for _, s := range c.Supplies {
			t.Row([]string{w.names.Commodities[k], w.names.Nodes[s.Node]}, s.Amount)
		}
	}
}

func (w csvWriter) writeTerms(t table.Writer) {
	blank := math.Inf(1)
	for k, c := range w.Commodities {
		terms := c.Terms
		for a := range w.Arcs {
			row := []string{w.names.Commodities[k], w.names.Arcs[a]}
			switch {
			case len(terms) > 0 && int(terms[0].Arc) == a:
				cost := blank
				if terms[0].OwnCost {
					cost = terms[0].Cost
				}
				t.Row(row, cost, terms[0].Lower, terms[0].Upper)
				terms = terms[1:]
			case c.Restricted:
				t.Row(row, blank, 0, 0)
			}
		}
	}
}
