package start

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// interior returns nine flows on the complete graph of five nodes, with the first
// arcs linked, and a point inside the bounds that conserves flow.
func interior(t *testing.T, links int) (Problem, *ipm.Point) {
	block, loose := ipm.Block{Label: []int32{0, 1, 2, 3, 4}}, []int32{}
	for e := range int32(25) {
		if link := int32(len(block.Tail)); e/5 != e%5 {
			if int(link) >= links {
				link = -1
			} else {
				loose = append(loose, link)
			}
			block.Tail, block.Head, block.Link = append(block.Tail, e/5), append(block.Head, e%5), append(block.Link, link)
		}
	}
	units := form.NewLinkTable(links).Links
	n, err := ipm.NewNetwork(slices.Repeat([]ipm.Block{block}, 9), units, loose, ipm.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows, cols := n.Dims()
	p := Problem{ipm.Problem{System: n, RHS: make([]float64, rows), Cost: make([]float64, cols), Upper: make([]float64, cols)}, links, units, 9, sparse.NewRunner(1)}
	point := &ipm.Point{X: make([]float64, cols), Y: make([]float64, rows), Z: make([]float64, cols), W: make([]float64, cols)}
	r := rand.New(rand.NewPCG(1, 2))
	for k := range 9 * len(block.Tail) {
		j := n.Column(k%9, k/9)
		if point.X[j], point.Z[j], p.Upper[j] = 1+r.Float64(), 1+r.Float64(), math.Inf(1); k%2 == 0 {
			point.W[j], p.Upper[j] = 1+r.Float64(), 2.5
		}
	}
	n.Residual(p.RHS, make([]float64, rows), point.X)
	floats.Scale(-1, p.RHS)
	for i := range links {
		p.RHS[p.firstLink()+i], p.Upper[p.firstLoose()+i] = 4+20*r.Float64(), math.Inf(1)
	}
	return p, point
}

func TestCorrection(t *testing.T) {
	for links, consistent := range map[int]bool{3: true, 20: false} { // the three leave a cycle through each
		p, point := interior(t, links)
		p.addSlacks(point)
		residual := func() (nodes, linking []float64) {
			r := make([]float64, len(p.RHS))
			p.System.Residual(r, p.RHS, point.X)
			return r[:p.firstLink()], r[p.firstLink():]
		}
		products := func() (all []float64) {
			for j, x := range point.X {
				all = append(all, x*point.Z[j], (min(p.Upper[j], 1e9)-x)*point.W[j])
			}
			return all
		}
		_, before := residual()
		productsBefore, dualBefore := products(), floats.SubTo(make([]float64, len(point.Z)), point.W, point.Z)
		step, err := p.project(t.Context(), point)
		nodes, after := residual()
		switch {
		case err != nil || !(step > 0.01 && step < 1) || slices.Min(point.X) < 0:
			t.Fatalf("%d links: step %v, %v", links, step, err)
		case floats.Norm(nodes, 2) > 1e-7:
			t.Errorf("%d links: Nx moved by %g", links, floats.Norm(nodes, 2))
		case !floats.EqualApprox(products(), productsBefore, 1e-12):
			t.Errorf("%d links: a product changed", links)
		case consistent && !floats.EqualApprox(after, floats.ScaleTo(make([]float64, links), 1-step, before), 1e-6):
			t.Errorf("the linking residual went from %v to %v with a step of %v", before, after, step)
		case !(floats.Norm(after, 2) < floats.Norm(before, 2)):
			t.Errorf("%d links: the linking residual did not fall", links)
		}
		// y fits the change in z − w by least squares: what it leaves is a circulation.
		left, r := make([]float64, len(point.Z)), make([]float64, len(p.RHS))
		floats.Sub(dualBefore, floats.SubTo(left, point.W, point.Z))
		p.System.ReducedCost(left, floats.ScaleTo(dualBefore, -1, dualBefore), point.Y)
		for j, u := range p.Upper {
			left[j] *= min(u, 1)
		}
		if p.System.Residual(r, r, left); floats.Norm(r[:p.firstLink()], 2) > 1e-9 {
			t.Errorf("%d links: y is not the least-squares fit", links)
		}
	}
}
