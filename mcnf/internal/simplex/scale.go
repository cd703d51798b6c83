package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// scaleLoose returns the form with each loose column's largest entry brought near 1, like
// those of the arcs, since the ratio test compares the changes of all variables. A value of
// the new form is the old one times its factor, a power of two. factors is nil if all are 1.
func scaleLoose(f *form.Form) (scaled *form.Form, factors []float64) {
	g := *f
	for j, link := range f.Loose.Link {
		if int(link) < len(f.RHS) { // no link, or a unit column
			continue
		}
		rows, values := f.Links.Col(int(link))
		_, power := math.Frexp(max(slices.Max(values), -slices.Min(values)))
		if -unscaledPowers <= power && power <= unscaledPowers {
			continue
		}
		if factors == nil {
			factors = slices.Repeat([]float64{1}, len(f.Loose.Link))
			g.Loose = form.Columns{Link: slices.Clone(f.Loose.Link), Cost: slices.Clone(f.Loose.Cost), Upper: slices.Clone(f.Loose.Upper)}
			g.Links = &sparse.CSC{Rows: f.Links.Rows, Cols: f.Links.Cols, Start: slices.Clip(f.Links.Start), Index: slices.Clip(f.Links.Index), Value: slices.Clip(f.Links.Value)}
		}
		factor := math.Ldexp(1, power)
		factors[j] = factor
		g.Loose.Cost[j] /= factor
		g.Loose.Upper[j] *= factor
		g.Loose.Link[j] = form.AppendLink(g.Links, rows, values)
		_, values = g.Links.Col(int(g.Loose.Link[j]))
		for p := range values {
			values[p] /= factor
		}
	}
	return &g, factors
}
