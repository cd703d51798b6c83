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
	"github.com/braid/braid/mcnf/internal/format/traffic"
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
	w := newWriter(traffic.Writable(n))
	p, _ := patternOf(path, false)
	r := input.NewReader(input.Options{})
	present := p.tables(r)
	hasTerms := slices.ContainsFunc(w.Commodities, func(c model.Commodity) bool { return c.Restricted || len(c.Terms) > 0 }) ||
		slices.ContainsFunc(w.Classes, func(c model.Class) bool { return len(c.Arcs) > 0 })
	owner := slices.Concat([]string{"commodity"}, when(w.classes, "class"))
	for _, file := range []struct {
		kind   string
		needed bool
		header []string
		write  func(table.Writer)
	}{
		{"nodes", true, w.nodeHeader(), w.writeNodes},
		{"groups", len(n.Groups) > 0, []string{"group", "arc", "capacity"}, w.writeGroups},
		{"classes", w.classes, []string{"class", "group", "size", "toll_weight"}, w.writeClasses},
		{"demands", false, []string{"commodity", "from", "to", "amount"}, func(table.Writer) {}},
		{"supplies", true, slices.Concat(owner, []string{"node", "supply"}, when(w.options, "available", "penalty")), w.writeSupplies},
		{"costs", hasTerms, slices.Concat(owner, []string{"arc", "cost", "lower", "upper"}), w.writeTerms},
		{"weights", w.Weights != model.Weights{}, []string{"toll_weight", "distance_weight"}, w.writeWeights},
		{"arcs", true, w.arcHeader(), w.writeArcs},
	} {
		target := p.stem(file.kind) + p.extension
		if !file.needed && !wouldBeRead(r, file.kind, present[file.kind]) {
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

// wouldBeRead reports whether a file would count as a model's table of some kind. The path may be "".
func wouldBeRead(r *input.Reader, kind, path string) bool {
	if path == "" || !slices.Contains(commonWords, kind) {
		return path != ""
	}
	src, err := r.Open(path)
	return err == nil && layouts[kind].open(r, src) != nil
}

// A writer writes the optional columns only if the network has a use for them.
type writer struct {
	*model.Network
	names                           naming.Names
	twoWay, options, leastLoads     bool
	delays, lengths, tolls, classes bool
}

func newWriter(n *model.Network) writer {
	return writer{
		Network:    n,
		names:      naming.Of(n),
		twoWay:     slices.ContainsFunc(n.Arcs, func(a model.Arc) bool { return a.TwoWay }),
		options:    slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.HasOptions() }),
		leastLoads: n.HasLeastLoads(),
		delays:     n.HasDelays(),
		lengths:    slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Length != 0 }),
		tolls:      slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Toll != 0 }),
		classes:    len(n.Classes) > 0,
	}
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

func (w writer) arcHeader() []string {
	return slices.Concat([]string{"arc", "from", "to"}, when(w.twoWay, "two_way"), when(w.delays, "delay"), []string{"cost", "capacity"},
		when(w.leastLoads, "lower"), when(w.delays, "nominal", "alpha", "beta"), when(w.lengths, "length"), when(w.tolls, "toll"))
}

func (w writer) writeArcs(t table.Writer) {
	for a, arc := range w.Arcs {
		road := w.Network.RoadOf(a)
		words := slices.Concat([]string{w.names.Arcs[a], w.names.Nodes[arc.From], w.names.Nodes[arc.To]}, when(w.twoWay, yesOrNo(arc.TwoWay)), when(w.delays, road.Delay.Kind.String()))
		t.Row(words, slices.Concat([]float64{road.Time, arc.Capacity}, when(w.leastLoads, arc.Lower), w.roadCells(road))...)
	}
}

func (w writer) writeGroups(t table.Writer) {
	for g, group := range w.Groups {
		for _, a := range group.Arcs {
			t.Row([]string{w.names.Groups[g], w.names.Arcs[a]}, group.Capacity)
		}
	}
}

// row returns the names that start a row of supplies or of costs.
func (w writer) row(commodity string, class int32, part string) []string {
	if w.classes {
		return []string{commodity, w.className(class), part}
	}
	return []string{commodity, part}
}

func (w writer) writeSupplies(t table.Writer) {
	blank := math.NaN()
	for k, c := range w.Commodities {
		if len(c.Supplies) == 0 && w.Nodes > 0 {
			c.Supplies = []model.Supply{{}}
		}
		for _, s := range c.ListedSupplies() {
			switch row := w.row(w.names.Commodities[k], c.Class, w.names.Nodes[s.Node]); {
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
	write := func(commodity string, class int32, term model.Term) {
		if !term.OwnCost {
			term.Cost = math.NaN() // an empty cell
		}
		t.Row(w.row(commodity, class, w.names.Arcs[term.Arc]), term.Cost, term.Lower, term.Upper)
	}
	for i, c := range w.Classes {
		for _, own := range c.Arcs {
			write("", int32(i+1), traffic.Term(own))
		}
	}
	for k, c := range w.Commodities {
		if !c.Restricted {
			for _, term := range c.Terms {
				write(w.names.Commodities[k], 0, term)
			}
			continue
		}
		for a := range int32(len(w.Arcs)) {
			write(w.names.Commodities[k], 0, c.On(a))
		}
	}
}
