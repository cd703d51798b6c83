package jsonmodel

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// resolver turns names into indices, and keeps the first error with its place.
type resolver struct {
	src  *text.Source
	list string // the top-level list being read
	item int
	err  error
}

func (r *resolver) fail(format string, args ...any) {
	if r.err == nil {
		r.err = r.src.Errorf(locateItem(r.src, r.list, r.item), format, args...)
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

// limit returns a capacity or a penalty, which is infinite if it is left out.
func (r *resolver) limit(what string, v *float64) float64 {
	return r.number(what, text.Capacity, bound(v, 1))
}

// required refuses null, which is how many programs write NaN.
func (r *resolver) required(what string, d text.Domain, v *float64) float64 {
	if v == nil {
		r.fail("the %s is missing or null", what)
		return 0
	}
	return r.number(what, d, *v)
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
	before := r.Reserved()
	if err := m.decode(r, src); err != nil {
		return err
	}
	// The model, with its tables of names, takes about as much again as the decoded text.
	if err := r.Reserve(r.Reserved() - before + input.NameBytes*int64(len(m.Nodes)+len(m.Arcs)+len(m.Rows)+len(m.Columns))); err != nil {
		return text.FileError(src.Name, err)
	}
	resolve := &resolver{src: src}
	r.Problem.Name = m.Name
	switch isProgram := m.Columns != nil || m.Rows != nil || m.Maximize || m.Offset != 0; {
	case isProgram && len(m.Nodes)+len(m.Details)+len(m.Centroids)+len(m.Arcs)+len(m.Groups)+len(m.Commodities)+len(m.Classes) > 0,
		isProgram && (m.TollWeight != 0 || m.DistanceWeight != 0):
		return src.Errorf(0, "a model is a network or a linear program, and this has keys of both")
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
	walk(r, "terminals", m.Centroids, func(name string) { n.Centroids = append(n.Centroids, r.find(nodes, "node", name)) })
	slices.Sort(n.Centroids)
	n.Centroids = slices.Compact(n.Centroids)
	m.details(r, n, nodes)
	n.Arcs, n.Commodities = slices.Grow(n.Arcs, len(m.Arcs)), slices.Grow(n.Commodities, len(m.Commodities))
	walk(r, "arcs", m.Arcs, func(a jsonArc) {
		n.Arcs = append(n.Arcs, model.Arc{Name: a.Name, From: r.find(nodes, "node", a.From), To: r.find(nodes, "node", a.To),
			Cost: r.required("cost", text.Cost, a.Cost), Capacity: r.limit("capacity", a.Capacity), Lower: r.number("least load", text.NonNegative, a.Lower), TwoWay: a.TwoWay})
		r.enter(arcs, n.ArcName(r.item))
		r.check(traffic.SetRoad(n, r.road(a, n.Arcs[r.item].Cost)))
	})
	n.SetWeights(model.Weights{Toll: m.TollWeight, Distance: m.DistanceWeight})
	walk(r, "groups", m.Groups, func(g jsonGroup) {
		group := model.Group{Name: g.Name, Capacity: r.limit("capacity", g.Capacity)}
		for _, name := range g.Arcs {
			group.Arcs = append(group.Arcs, r.find(arcs, "arc", name))
		}
		n.Groups = append(n.Groups, group)
	})
	classes := m.classes(r, n, arcs)
	walk(r, "commodities", m.Commodities, func(in jsonCommodity) {
		c := model.Commodity{Name: in.Name, Restricted: in.Restricted, Supplies: slices.Grow([]model.Supply(nil), len(in.Supplies)), Terms: slices.Grow([]model.Term(nil), len(in.Arcs))}
		if in.Class != "" {
			c.Class = r.find(classes, "class", in.Class) + 1
		}
		for _, s := range in.Supplies {
			c.Supplies = append(c.Supplies, r.supply(r.find(nodes, "node", s.Node), s))
		}
		for _, t := range in.Arcs {
			c.Terms = append(c.Terms, r.term(arcs, t))
		}
		c.SortSupplies()
		slices.SortFunc(c.Terms, input.ByArc)
		n.Commodities = append(n.Commodities, c)
	})
}

func (r *resolver) term(arcs map[string]int32, in jsonTerm) model.Term {
	t := model.Term{Arc: r.find(arcs, "arc", in.Arc), OwnCost: in.Cost != nil, Lower: r.number("lower bound", text.AnyFinite, in.Lower), Upper: bound(in.Upper, 1)}
	if t.OwnCost {
		t.Cost = r.number("cost", text.Cost, *in.Cost)
	}
	return t
}

func (r *resolver) supply(node int32, in jsonSupply) model.Supply {
	if in.Available != nil {
		if in.Amount != nil || in.Penalty != nil {
			r.fail("a supply that has \"available\" has no amount or penalty: list the node twice")
		}
		available := r.number("amount available", text.Capacity, *in.Available)
		return model.Supply{Node: node, Optional: available > 0, Amount: available}
	}
	s := model.Supply{Node: node, Amount: r.required("amount", text.AnyFinite, in.Amount)}
	switch penalty := r.limit("penalty", in.Penalty); {
	case math.IsInf(penalty, 1):
	case s.Amount > 0:
		r.fail("a penalty goes with a demand, which is a negative amount")
	case s.Amount < 0:
		s.Optional, s.Penalty = true, penalty
	}
	return s
}

func (m *jsonModel) details(r *resolver, n *model.Network, nodes map[string]int32) {
	listed := map[string]int32{}
	walk(r, "node_details", m.Details, func(in jsonNode) {
		v := r.find(nodes, "node", in.Node)
		r.enter(listed, in.Node)
		if r.err != nil {
			return
		}
		limit := func(limits *[]float64, what string, given *float64) {
			if given == nil {
				return
			} else if *limits == nil {
				*limits = slices.Repeat([]float64{math.Inf(1)}, n.Nodes)
			}
			(*limits)[v] = r.limit(what, given)
		}
		limit(&n.NodeCapacities, "capacity", in.Capacity)
		limit(&n.Outflows, "outflow", in.Outflow)
		plane, geographic := in.X != nil || in.Y != nil, in.Lon != nil || in.Lat != nil
		if !plane && !geographic {
			return
		} else if n.Places == nil {
			n.Places, n.Geographic = slices.Repeat([]model.Place{{X: math.NaN(), Y: math.NaN()}}, n.Nodes), geographic
		}
		if plane == n.Geographic || geographic != n.Geographic {
			r.fail("the coordinates must be x and y for all nodes, or lon and lat for all")
		}
		n.Places[v] = model.Place{X: r.required("x or lon", text.AnyFinite, cmp.Or(in.X, in.Lon)), Y: r.required("y or lat", text.AnyFinite, cmp.Or(in.Y, in.Lat))}
	})
}

func (m *jsonModel) program(r *resolver) *model.LP {
	lp := &model.LP{Maximize: m.Maximize, Offset: m.Offset}
	rows, columns, entries := map[string]int32{}, map[string]int32{}, sparse.NewTriplets(len(m.Rows), len(m.Columns))
	walk(r, "rows", m.Rows, func(row jsonRow) {
		r.enter(rows, row.Name)
		lp.RowNames = append(lp.RowNames, row.Name)
		lp.RowLower, lp.RowUpper = append(lp.RowLower, bound(row.Lower, -1)), append(lp.RowUpper, bound(row.Upper, 1))
		if lp.RowLower[r.item] > lp.RowUpper[r.item] {
			r.fail("row %s has its lower bound above its upper", text.Quote(row.Name))
		}
	})
	lastColumn := make([]int, len(m.Rows)) // from 1
	walk(r, "columns", m.Columns, func(c jsonColumn) {
		r.enter(columns, c.Name)
		lp.ColNames, lp.Cost = append(lp.ColNames, c.Name), append(lp.Cost, r.required("cost", text.AnyBound, c.Cost))
		lp.Lower, lp.Upper = append(lp.Lower, bound(c.Lower, -1)), append(lp.Upper, bound(c.Upper, 1))
		if len(c.Rows) != len(c.Values) {
			r.fail("column %s has %d rows but %d values", text.Quote(c.Name), len(c.Rows), len(c.Values))
			return
		}
		for p, name := range c.Rows {
			i, v := r.find(rows, "row", name), r.number("value", text.AnyFinite, c.Values[p])
			if r.err != nil {
				return
			} else if lastColumn[i] == r.item+1 {
				r.fail("column %s has two entries in row %s", text.Quote(c.Name), text.Quote(name))
			}
			lastColumn[i] = r.item + 1
			if v != 0 {
				entries.Add(int(i), r.item, v)
			}
		}
	})
	var err error
	if lp.A, err = entries.ToCSC(); err != nil {
		r.fail("%w", err)
	}
	return lp
}

// bound returns a bound that is infinite, with the given sign, if it is huge or left out.
func bound(v *float64, sign int) float64 {
	if v == nil {
		return math.Inf(sign)
	}
	return model.Bound(*v)
}
