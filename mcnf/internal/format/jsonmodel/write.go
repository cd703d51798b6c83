package jsonmodel

import (
	"io"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/jsonwriter"
	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

type writer struct{ *jsonwriter.Writer }

// Write writes a problem as a JSON model, of the earliest version that can hold it.
func Write(out io.Writer, p *model.Problem) error {
	n, version := p.Network, 1
	if n != nil {
		n = traffic.Writable(n)
		version = versionFor(n)
	}
	w := writer{jsonwriter.New(out, formatName, version)}
	if p.Name != "" {
		w.Key("name").Text(p.Name)
	}
	if p.LP != nil {
		w.program(p.LP)
	} else {
		w.network(n)
	}
	return w.Finish()
}

func versionFor(n *model.Network) int {
	switch {
	case needsVersion4(n):
		return 4
	case n.HasOutflows() || n.HasLeastLoads():
		return 3
	case needsVersion2(n):
		return 2
	}
	return 1
}

func needsVersion2(n *model.Network) bool {
	return detailedNodes(n) != nil || slices.ContainsFunc(n.Arcs, func(a model.Arc) bool { return a.TwoWay }) ||
		slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.HasOptions() })
}

// detailedNodes returns the nodes that have a limit or coordinates.
func detailedNodes(n *model.Network) (nodes []int) {
	for v := range n.Nodes {
		if !math.IsInf(min(n.NodeCapacity(v), n.Outflow(v)), 1) || isPlaced(n, v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

func isPlaced(n *model.Network, v int) bool { return n.Places != nil && !math.IsNaN(n.Places[v].X) }

func (w writer) program(lp *model.LP) {
	w.Flag("maximize", lp.Maximize)
	w.Nonzero("offset", lp.Offset)
	w.Objects("rows", len(lp.RowNames), func(i int) {
		w.Key("name").Text(lp.RowNames[i])
		w.Finite("lower", lp.RowLower[i])
		w.Finite("upper", lp.RowUpper[i])
	})
	w.Key("columns").Array(len(lp.ColNames), func(j int) { // even if empty, since the key marks a linear program
		rows, values := lp.A.Col(j)
		w.Open('{')
		w.Key("name").Text(lp.ColNames[j])
		w.Finite("lower", lp.Lower[j])
		w.Finite("upper", lp.Upper[j])
		w.Key("cost").Number(lp.Cost[j])
		w.List("rows", len(rows), func(p int) { w.Text(lp.RowNames[rows[p]]) })
		w.Numbers("values", values)
		w.Close('}')
	})
}

func (w writer) network(n *model.Network) {
	names, detailed := naming.Of(n), detailedNodes(n)
	w.Nonzero("toll_weight", n.Weights.Toll)
	w.Nonzero("distance_weight", n.Weights.Distance)
	w.List("nodes", n.Nodes, func(v int) { w.Text(names.Nodes[v]) })
	w.List("terminals", len(n.Centroids), func(i int) { w.Text(names.Nodes[n.Centroids[i]]) })
	x, y := "x", "y"
	if n.Geographic {
		x, y = "lon", "lat"
	}
	w.Objects("node_details", len(detailed), func(i int) {
		v := detailed[i]
		w.Key("node").Text(names.Nodes[v])
		w.Finite("capacity", n.NodeCapacity(v))
		w.Finite("outflow", n.Outflow(v))
		if isPlaced(n, v) {
			w.Key(x).Number(n.Places[v].X)
			w.Key(y).Number(n.Places[v].Y)
		}
	})
	w.Objects("arcs", len(n.Arcs), func(a int) {
		arc, road := &n.Arcs[a], n.RoadOf(a)
		w.Key("name").Text(names.Arcs[a])
		w.Key("from").Text(names.Nodes[arc.From])
		w.Key("to").Text(names.Nodes[arc.To])
		w.Key("cost").Number(road.Time)
		w.Finite("capacity", arc.Capacity)
		w.Nonzero("lower", arc.Lower)
		w.Flag("two_way", arc.TwoWay)
		w.road(road)
	})
	w.Objects("groups", len(n.Groups), func(g int) {
		group := &n.Groups[g]
		w.Key("name").Text(names.Groups[g])
		w.Finite("capacity", group.Capacity)
		w.Key("arcs").Array(len(group.Arcs), func(i int) { w.Text(names.Arcs[group.Arcs[i]]) })
	})
	w.classes(n.Classes, names)
	w.Objects("commodities", len(n.Commodities), func(k int) {
		c := &n.Commodities[k]
		w.Key("name").Text(names.Commodities[k])
		if c.Class != 0 {
			w.Key("class").Text(names.Classes[c.Class-1])
		}
		supplies := c.ListedSupplies()
		w.Objects("supplies", len(supplies), func(i int) { w.supply(names.Nodes, supplies[i]) })
		w.Flag("restricted", c.Restricted)
		w.Objects("arcs", len(c.Terms), func(i int) { w.term(names.Arcs, c.Terms[i]) })
	})
}

func (w writer) supply(nodes []string, s model.Supply) {
	const unlimited = 1e30
	w.Key("node").Text(nodes[s.Node])
	switch {
	case s.MayGoUnserved():
		w.Key("amount").Number(s.Amount)
		w.Key("penalty").Number(s.Penalty)
	case s.Optional:
		w.Key("available").Number(min(s.Amount, unlimited))
	default:
		w.Key("amount").Number(s.Amount)
	}
}

func (w writer) term(arcs []string, t model.Term) {
	w.Key("arc").Text(arcs[t.Arc])
	if t.OwnCost {
		w.Key("cost").Number(t.Cost)
	}
	w.Nonzero("lower", t.Lower)
	w.Finite("upper", t.Upper)
}
