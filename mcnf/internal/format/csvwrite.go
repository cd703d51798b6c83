package format

import (
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf/internal/model"
)

// names holds distinct names for the things in a network.
type names struct{ nodes, arcs, groups, commodities []string }

func namesOf(n *model.Network) names {
	list := func(count int, name func(int) string) []string {
		all := make([]string, count)
		for i := range all {
			all[i] = name(i)
		}
		return distinct(all, strings.TrimSpace)
	}
	return names{list(n.Nodes, n.NodeName), list(len(n.Arcs), n.ArcName), list(len(n.Groups), n.GroupName), list(len(n.Commodities), n.CommodityName)}
}

// WriteCSV writes a network's tables into a folder, or beside the table of arcs
// that path names. A table that is not needed is emptied if it exists, since it
// would otherwise be read with the rest.
func WriteCSV(path string, n *model.Network) error {
	if isFolder(path) {
		if err := os.MkdirAll(path, 0o777); err != nil {
			return err
		}
	}
	w := csvWriter{n, namesOf(n)}
	hasTerms := slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.Restricted || len(c.Terms) > 0 })
	for _, table := range []struct {
		kind   string
		needed bool
		header []string
		write  func(TableWriter)
	}{
		{"nodes", true, []string{"node", "through"}, w.writeNodes},
		{"groups", len(n.Groups) > 0, []string{"group", "arc", "capacity"}, w.writeGroups},
		{"demands", false, []string{"commodity", "from", "to", "amount"}, func(TableWriter) {}},
		{"supplies", true, []string{"commodity", "node", "supply"}, w.writeSupplies},
		{"costs", hasTerms, []string{"commodity", "arc", "cost", "lower", "upper"}, w.writeTerms},
		{"arcs", true, []string{"arc", "from", "to", "cost", "capacity"}, w.writeArcs},
	} {
		target := tablePath(path, table.kind)
		if !table.needed && !exists(target) {
			continue
		}
		err := atomicfile.Write(target, func(out io.Writer) error {
			t := NewTableWriter(out, table.header...)
			table.write(t)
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
	names
}

func (w csvWriter) writeNodes(t TableWriter) {
	for v, name := range w.nodes {
		through := "yes"
		if _, terminal := slices.BinarySearch(w.Terminals, int32(v)); terminal {
			through = "no"
		}
		t.Row([]string{name, through})
	}
}

func (w csvWriter) writeArcs(t TableWriter) {
	for a, arc := range w.Arcs {
		t.Row([]string{w.arcs[a], w.nodes[arc.From], w.nodes[arc.To]}, arc.Cost, arc.Capacity)
	}
}

func (w csvWriter) writeGroups(t TableWriter) {
	for g, group := range w.Groups {
		for _, a := range group.Arcs {
			t.Row([]string{w.groups[g], w.arcs[a]}, group.Capacity)
		}
	}
}

func (w csvWriter) writeSupplies(t TableWriter) {
	for k, c := range w.Commodities {
		if len(c.Supplies) == 0 && w.Nodes > 0 {
			t.Row([]string{w.commodities[k], w.nodes[0]}, 0)
		}
		for _, s := range c.Supplies {
			t.Row([]string{w.commodities[k], w.nodes[s.Node]}, s.Amount)
		}
	}
}

func (w csvWriter) writeTerms(t TableWriter) {
	blank := math.Inf(1)
	for k, c := range w.Commodities {
		terms := c.Terms
		for a := range w.Arcs {
			row := []string{w.commodities[k], w.arcs[a]}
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
