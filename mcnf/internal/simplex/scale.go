package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// scaleLoose returns the form with each loose column's largest entry brought near 1,
// like those of the arcs, since the changes of all variables are compared with each
// other. A value of the new form is the old one times its factor, a power of two.
// There are no factors if nothing needs one.
func scaleLoose(f *form.Form) (scaled *form.Form, factors []float64) {
	const tolerated = 4 // powers of two
	g := *f
	for j, link := range f.Loose.Link {
		if int(link) < len(f.RHS) { // no link, or a unit column
			continue
		}
		rows, values := f.Links.Col(int(link))
		_, power := math.Frexp(max(slices.Max(values), -slices.Min(values)))
		if -tolerated <= power && power <= tolerated {
			continue
		}
		if factors == nil {
			factors = slices.Repeat([]float64{1}, len(f.Loose.Link))
			g.Loose = form.Columns{Link: slices.Clone(f.Loose.Link), Cost: slices.Clone(f.Loose.Cost), Upper: slices.Clone(f.Loose.Upper)}
			g.Links = &sparse.CSC{Rows: f.Links.Rows, Cols: f.Links.Cols, Start: slices.Clip(f.Links.Start), Index: slices.Clip(f.Links.Index), Value: slices.Clip(f.Links.Value)}
		}
		l, factor := g.Links, math.Ldexp(1, power)
		factors[j], g.Loose.Link[j], g.Loose.Cost[j], g.Loose.Upper[j] = factor, int32(l.Cols), f.Loose.Cost[j]/factor, f.Loose.Upper[j]*factor
		for _, value := range values {
			l.Value = append(l.Value, value/factor)
		}
		l.Index = append(l.Index, rows...)
		l.Cols, l.Start = l.Cols+1, append(l.Start, int32(len(l.Index)))
	}
	return &g, factors
}
