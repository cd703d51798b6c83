// Package jsonmodel reads and writes the JSON model.
package jsonmodel

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/document"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

var modelDocument = document.Kind{Format: "braid-model", Version: 1}

// jsonModel is a network, or with rows and columns a linear program. Things refer
// to each other by name, and a bound that is left out is infinite.
type jsonModel struct {
	document.Kind
	Name        string          `json:"name,omitempty"`
	Nodes       []string        `json:"nodes,omitempty"`
	Terminals   []string        `json:"terminals,omitempty"`
	Arcs        []jsonArc       `json:"arcs,omitempty"`
	Groups      []jsonGroup     `json:"groups,omitempty"`
	Commodities []jsonCommodity `json:"commodities,omitempty"`

	Maximize bool         `json:"maximize,omitempty"`
	Offset   float64      `json:"offset,omitempty"`
	Rows     []jsonRow    `json:"rows,omitempty"`
	Columns  []jsonColumn `json:"columns,omitzero"`
}

type jsonArc struct {
	Name     string   `json:"name,omitempty"`
	From     string   `json:"from"`
	To       string   `json:"to"`
	Cost     *float64 `json:"cost"`
	Capacity *float64 `json:"capacity,omitempty"`
}

type jsonGroup struct {
	Name     string   `json:"name,omitempty"`
	Capacity *float64 `json:"capacity,omitempty"`
	Arcs     []string `json:"arcs"`
}

type jsonCommodity struct {
	Name       string       `json:"name,omitempty"`
	Supplies   []jsonSupply `json:"supplies,omitempty"`
	Restricted bool         `json:"restricted,omitempty"`
	Arcs       []jsonTerm   `json:"arcs,omitempty"`
}

type jsonSupply struct {
	Node   string   `json:"node"`
	Amount *float64 `json:"amount"`
}

type jsonTerm struct {
	Arc   string   `json:"arc"`
	Cost  *float64 `json:"cost,omitempty"`
	Lower float64  `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

type jsonRow struct {
	Name  string   `json:"name"`
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
}

type jsonColumn struct {
	jsonRow
	Cost   *float64  `json:"cost"`
	Rows   []string  `json:"rows,omitempty"`
	Values []float64 `json:"values,omitempty"`
}

// Write writes a problem as a versioned JSON model.
func Write(w io.Writer, p *model.Problem) error {
	m := jsonModel{Kind: modelDocument, Name: p.Name}
	if p.LP != nil {
		m.setProgram(p.LP)
	} else {
		m.setNetwork(p.Network)
	}
	return document.Write(w, m)
}

func (m *jsonModel) setProgram(lp *model.LP) {
	m.Maximize, m.Offset, m.Columns = lp.Maximize, lp.Offset, []jsonColumn{}
	for i, name := range lp.RowNames {
		m.Rows = append(m.Rows, jsonRow{name, optional(lp.RowLower[i]), optional(lp.RowUpper[i])})
	}
	for j, name := range lp.ColNames {
		rows, values := lp.A.Col(j)
		m.Columns = append(m.Columns, jsonColumn{jsonRow{name, optional(lp.Lower[j]), optional(lp.Upper[j])}, &lp.Cost[j], pickNames(lp.RowNames, rows), values})
	}
}

func pickNames(names []string, index []int32) []string {
	picked := make([]string, len(index))
	for i, j := range index {
		picked[i] = names[j]
	}
	return picked
}

func (m *jsonModel) setNetwork(n *model.Network) {
	names := naming.Of(n)
	m.Nodes, m.Terminals = names.Nodes, pickNames(names.Nodes, n.Terminals)
	for a, arc := range n.Arcs {
		m.Arcs = append(m.Arcs, jsonArc{names.Arcs[a], names.Nodes[arc.From], names.Nodes[arc.To], &arc.Cost, optional(arc.Capacity)})
	}
	for g, group := range n.Groups {
		m.Groups = append(m.Groups, jsonGroup{names.Groups[g], optional(group.Capacity), pickNames(names.Arcs, group.Arcs)})
	}
	for k, c := range n.Commodities {
		out := jsonCommodity{Name: names.Commodities[k], Restricted: c.Restricted}
		for _, s := range c.Supplies {
			out.Supplies = append(out.Supplies, jsonSupply{names.Nodes[s.Node], &s.Amount})
		}
		for _, t := range c.Terms {
			term := jsonTerm{Arc: names.Arcs[t.Arc], Lower: t.Lower, Upper: optional(t.Upper)}
			if t.OwnCost {
				term.Cost = &t.Cost
			}
			out.Arcs = append(out.Arcs, term)
		}
		m.Commodities = append(m.Commodities, out)
	}
}

// resolver turns names into indices, and keeps the first error with its place.
type resolver struct {
	src  *text.Source
	list string // the top-level list being read
	item int
	err  error
}

func (r *resolver) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.src.ErrorAt(document.LocateItem(r.src, r.list, r.item), fmt.Errorf(format, args...))
	}
}

// enter adds the present item to an index.
func (r *resolver) enter(index map[string]int32, name string) {
	if _, taken := index[name]; taken {
		r.fail("%s is in %q twice", text.Quote(name), r.list)
	}
	index[name] = int32(r.item)
}

func (r *resolver) find(index map[string]int32, what, name string) int32 {
	i, known := index[name]
	if !known {
		r.fail("%s %s is unknown", what, text.Quote(name))
	}
	return i
}

func (r *resolver) number(what string, d text.Domain, v float64) float64 {
	v, err := d.Check(v)
	if err != nil {
		r.fail("the %s: %w", what, err)
	}
	return v
}

// required refuses null, which is how many programs write NaN.
func (r *resolver) required(what string, v *float64) float64 {
	if v == nil {
		r.fail("the %s is missing or null", what)
		return 0
	}
	return r.number(what, text.AnyFinite, *v)
}

// walk visits a top-level list.
func walk[T any](r *resolver, list string, items []T, visit func(T)) {
	for r.list, r.item = list, 0; r.item < len(items) && r.err == nil; r.item++ {
		visit(items[r.item])
	}
}

// Read reads a network or a linear program.
func Read(r *input.Reader, src *text.Source) error {
	var m jsonModel
	if err := document.Decode(src, modelDocument, &m, true); err != nil {
		return err
	}
	resolve := &resolver{src: src}
	r.Problem.Name = m.Name
	switch isProgram := m.Columns != nil || m.Rows != nil || m.Maximize || m.Offset != 0; {
	case isProgram && len(m.Nodes)+len(m.Terminals)+len(m.Arcs)+len(m.Groups)+len(m.Commodities) > 0:
		return src.ErrorAt(0, errors.New("a model is a network or a linear program, and this has keys of both"))
	case isProgram:
		r.Problem.LP = m.program(resolve)
	default:
		m.network(resolve, r.NewNetwork())
	}
	return resolve.err
}

func (m *jsonModel) network(r *resolver, n *model.Network) {
	nodes, arcs := map[string]int32{}, map[string]int32{}
	n.Nodes, n.NodeNames = len(m.Nodes), m.Nodes
	walk(r, "nodes", m.Nodes, func(name string) { r.enter(nodes, name) })
	walk(r, "terminals", m.Terminals, func(name string) { n.Terminals = append(n.Terminals, r.find(nodes, "node", name)) })
	slices.Sort(n.Terminals)
	walk(r, "arcs", m.Arcs, func(a jsonArc) {
		n.Arcs = append(n.Arcs, model.Arc{Name: a.Name, From: r.find(nodes, "node", a.From), To: r.find(nodes, "node", a.To),
			Cost: r.required("cost", a.Cost), Capacity: r.number("capacity", text.Capacity, orInfinite(a.Capacity, 1))})
		r.enter(arcs, n.ArcName(r.item))
	})
	walk(r, "groups", m.Groups, func(g jsonGroup) {
		group := model.Group{Name: g.Name, Capacity: r.number("capacity", text.Capacity, orInfinite(g.Capacity, 1))}
		for _, name := range g.Arcs {
			group.Arcs = append(group.Arcs, r.find(arcs, "arc", name))
		}
		n.Groups = append(n.Groups, group)
	})
	walk(r, "commodities", m.Commodities, func(in jsonCommodity) {
		c := model.Commodity{Name: in.Name, Restricted: in.Restricted}
		for _, s := range in.Supplies {
			c.Supplies = append(c.Supplies, model.Supply{Node: r.find(nodes, "node", s.Node), Amount: r.required("amount", s.Amount)})
		}
		for _, t := range in.Arcs {
			term := model.Term{Arc: r.find(arcs, "arc", t.Arc), OwnCost: t.Cost != nil, Lower: r.number("lower bound", text.AnyFinite, t.Lower), Upper: model.Bound(orInfinite(t.Upper, 1))}
			if term.OwnCost {
				term.Cost = r.number("cost", text.AnyFinite, *t.Cost)
			}
			c.Terms = append(c.Terms, term)
		}
		c.SortSupplies()
		slices.SortFunc(c.Terms, func(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) })
		n.Commodities = append(n.Commodities, c)
	})
}

func (m *jsonModel) program(r *resolver) *model.LP {
	lp := &model.LP{Maximize: m.Maximize, Offset: m.Offset}
	rows, columns, entries := map[string]int32{}, map[string]int32{}, sparse.NewTriplets(len(m.Rows), len(m.Columns))
	walk(r, "rows", m.Rows, func(row jsonRow) {
		r.enter(rows, row.Name)
		lp.RowNames = append(lp.RowNames, row.Name)
		lp.RowLower, lp.RowUpper = append(lp.RowLower, model.Bound(orInfinite(row.Lower, -1))), append(lp.RowUpper, model.Bound(orInfinite(row.Upper, 1)))
		if lp.RowLower[r.item] > lp.RowUpper[r.item] {
			r.fail("row %s has its lower bound above its upper", text.Quote(row.Name))
		}
	})
	walk(r, "columns", m.Columns, func(c jsonColumn) {
		r.enter(columns, c.Name)
		lp.ColNames, lp.Cost = append(lp.ColNames, c.Name), append(lp.Cost, r.required("cost", c.Cost))
		lp.Lower, lp.Upper = append(lp.Lower, model.Bound(orInfinite(c.Lower, -1))), append(lp.Upper, model.Bound(orInfinite(c.Upper, 1)))
		if len(c.Rows) != len(c.Values) {
			r.fail("column %s has %d rows but %d values", text.Quote(c.Name), len(c.Rows), len(c.Values))
			return
		}
		for p, name := range c.Rows {
			if i, v := r.find(rows, "row", name), r.number("value", text.AnyFinite, c.Values[p]); v != 0 {
				entries.Add(int(i), r.item, v)
			}
		}
	})
	var err error
	if lp.A, err = entries.ToCSC(); err != nil {
		r.fail("%w", err)
	} else if slices.Contains(lp.A.Value, 0) {
		r.fail("a column has two entries in one row")
	}
	return lp
}

// optional returns nil for an infinite bound, which JSON cannot hold.
func optional(v float64) *float64 {
	if math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// orInfinite is the inverse of optional.
func orInfinite(v *float64, sign int) float64 {
	if v == nil {
		return math.Inf(sign)
	}
	return *v
}
