package form

import (
	"math"
	"slices"
)

// linkPenalty is the cost of missing a linking row. It is above that of leaving
// a unit undelivered, which is 1, so that capacities bind and get prices.
const linkPenalty = 2

// Elastic returns the problem of missing f's rows by as little as possible. It
// always has an optimum. If that is 0, its values are feasible for f; if not, its
// duals prove that none are. Its nodes and variables are f's and then some more.
func (f *Form) Elastic() *Form {
	table := NewLinkTable(len(f.RHS))
	table.Import(f.Links, nil) // keeps the numbers, since the links are distinct
	e := &Form{Loose: free(f.Loose), RHS: f.RHS}
	for i := range int32(len(f.RHS)) {
		e.Loose.Add(i, linkPenalty, math.Inf(1))
		e.Loose.Add(table.Sum(-1, i, -1), linkPenalty, math.Inf(1))
	}
	e.Links = table.Links
	hubLabel := int32(0)
	for _, b := range f.Blocks {
		for _, label := range b.Label {
			hubLabel = max(hubLabel, label+1)
		}
	}
	for _, b := range f.Blocks {
		hub := int32(len(b.Supply))
		c := Block{Label: append(slices.Clone(b.Label), hubLabel), Supply: append(slices.Clone(b.Supply), 0),
			Tail: slices.Clone(b.Tail), Head: slices.Clone(b.Head), Columns: free(b.Columns)}
		for v, s := range b.Supply {
			if c.Supply[hub] -= s; s > 0 {
				c.AddArc(int32(v), hub, -1, 0.5, math.Inf(1))
			} else if s < 0 {
				c.AddArc(hub, int32(v), -1, 0.5, math.Inf(1))
			}
		}
		e.Blocks = append(e.Blocks, c)
	}
	return e
}

// free copies columns without their costs.
func free(c Columns) Columns {
	return Columns{slices.Clone(c.Link), make([]float64, len(c.Cost)), slices.Clone(c.Upper)}
}

// Directions returns the problem of finding the cheapest direction, of at most 1
// in each variable, along which a feasible point of f can move without end.
func (f *Form) Directions() *Form {
	endless := func(c Columns) Columns {
		upper := make([]float64, len(c.Upper))
		for j, u := range c.Upper {
			if math.IsInf(u, 1) {
				upper[j] = 1
			}
		}
		return Columns{c.Link, c.Cost, upper}
	}
	d := &Form{Loose: endless(f.Loose), Links: f.Links, RHS: make([]float64, len(f.RHS))}
	for _, b := range f.Blocks {
		b.Supply, b.Columns = make([]float64, len(b.Supply)), endless(b.Columns)
		d.Blocks = append(d.Blocks, b)
	}
	return d
}

// MayDescend reports whether some variable has a negative cost and no upper bound,
// as every ray needs.
func (f *Form) MayDescend() bool {
	descends := func(c Columns) bool {
		for j, cost := range c.Cost {
			if cost < 0 && math.IsInf(c.Upper[j], 1) {
				return true
			}
		}
		return false
	}
	return descends(f.Loose) || slices.ContainsFunc(f.Blocks, func(b Block) bool { return descends(b.Columns) })
}
