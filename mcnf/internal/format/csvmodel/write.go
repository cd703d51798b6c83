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
	w := writer{n, naming.Of(n), slices.ContainsFunc(n.Arcs, func(a model.Arc) bool { return a.TwoWay }),
		slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.HasOptions() }), n.HasLeastLoads()}
	p, _ := patternOf(path, false)
	present := p.tables(input.NewReader(input.Options{}))
	hasTerms := slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.Restricted || len(c.Terms) > 0 })
	for _, file := range []struct {
		kind   string
		needed bool
		header []string
		write  func(table.Writer)
	}{
		{"nodes", true, w.nodeHeader(), w.writeNodes},
		{"groups", len(n.Groups) > 0, []string{"group", "arc", "capacity"}, w.writeGroups},
		{"demands", false, []string{"commodity", "from", "to", "amount"}, func(table.Writer) {}},
		{"supplies", true, slices.Concat([]string{"commodity", "node", "supply"}, when(w.options, "available", "penalty")), w.writeSupplies},
		{"costs", hasTerms, []string{"commodity", "arc", "cost", "lower", "upper"}, w.writeTerms},
		{"arcs", true, slices.Concat([]string{"arc", "from", "to"}, when(w.twoWay, "two_way"), []string{"cost", "capacity"}, when(w.leastLoads, "lower")), w.writeArcs},
	} {
		target := p.stem(file.kind) + p.extension
		if !file.needed && present[file.kind] == "" {
			continue
		}
		err := atomicfile.Write(target, func(out io.Writer) error {
			t := table.NewWriter(out, file.header...)
			file.write(t)
			return t.Close()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// A writer writes the optional columns only if the network has a use for them.
type writer struct {
	*model.Network
	names                       naming.Names
	twoWay, options, leastLoads bool
}

func when[T string | float64](wanted bool, cells ...T) []T {
	if wanted {
		return cells
	}
	return nil
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func (w writer) nodeHeader() []string {
	return slices.Concat([]string{"node", "through"}, when(w.NodeCapacities != nil, "capacity"), when(w.Outflows != nil, "outflow"),
		when(w.Places != nil && !w.Geographic, "x", "y"), when(w.Places != nil && w.Geographic, "lon", "lat"))
}

func (w writer) writeNodes(t table.Writer) {
	for v, name := range w.names.Nodes {
		var numbers []float64
		if w.NodeCapacities != nil {
			numbers = append(numbers, w.NodeCapacities[v])
		}
		if w.Outflows != nil {
			numbers = append(numbers, w.Outflows[v])
		}
		if w.Places != nil {
			numbers = append(numbers, w.Places[v].X, w.Places[v].Y)
		}
		_, centroid := slices.BinarySearch(w.Centroids, int32(v))
		t.Row([]string{name, yesOrNo(!centroid)}, numbers...)
	}
}

func (w writer) writeArcs(t table.Writer) {
	for a, arc := range w.Arcs {
		words := append([]string{w.names.Arcs[a], w.names.Nodes[arc.From], w.names.Nodes[arc.To]}, when(w.twoWay, yesOrNo(arc.TwoWay))...)
		t.Row(words, append([]float64{arc.Cost, arc.Capacity}, when(w.leastLoads, arc.Lower)...)...)
	}
}

func (w writer) writeGroups(t table.Writer) {
	for g, group := range w.Groups {
		for _, a := range group.Arcs {
			t.Row([]string{w.names.Groups[g], w.names.Arcs[a]}, group.Capacity)
		}
	}
}

func (w writer) writeSupplies(t table.Writer) {
	blank := math.NaN()
	for k, c := range w.Commodities {
		if len(c.Supplies) == 0 && w.Nodes > 0 {
			c.Supplies = []model.Supply{{}}
		}
		for _, s := range c.ListedSupplies() {
			switch row := []string{w.names.Commodities[k], w.names.Nodes[s.Node]}; {
			case !w.options:
				t.Row(row, s.Amount)
			case s.MayGoUnserved():
				t.Row(row, s.Amount, blank, s.Penalty)
			case s.Optional:
				t.Row(row, blank, min(s.Amount, table.Unlimited), blank)
			default:
				t.Row(row, s.Amount, blank, blank)
			}
		}
	}
}

func (w writer) writeTerms(t table.Writer) {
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
