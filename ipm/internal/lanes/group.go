package lanes

import (
	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/ipm/internal/schur"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A Group is up to kernels.Lanes blocks of one family, side by side. It is a schur.Block.
type Group struct {
	Span
	Graph     kernels.Graph
	Laplacian *sparse.LaplacianFactor // nil if the family has no ordering
	Node      []float64               // a work vector on the rows

	pattern   *sparse.Laplacian
	shape     schur.Shape
	theta     []float64
	transfers []transfer // one for each worker, shared by all groups
}

// A Span is a run of columns and a run of rows.
type Span struct{ colLo, colHi, rowLo, rowHi int }

// Cols returns the span's share of a vector on the columns.
func (s Span) Cols(x []float64) []float64 { return x[s.colLo:s.colHi] }

// Rows returns the span's share of a vector on the rows.
func (s Span) Rows(y []float64) []float64 { return y[s.rowLo:s.rowHi] }

// transfer is a laplacian.Transfer with the arcs that it holds.
type transfer struct {
	laplacian.Transfer
	tail, head []int32
	weight     []float64
}

func newGroup(f *family, firstSlot int, at Span, transfers []transfer) *Group {
	g := &Group{Span: at, Graph: kernels.Graph{Tail: f.tail, Head: f.head, Width: f.width}, Node: make([]float64, f.nodes*f.width),
		shape: schur.Shape{Width: f.width, FirstSlot: firstSlot, Linked: f.linked}, pattern: f.laplacian, transfers: transfers}
	if f.laplacian != nil {
		g.shape.ApplyWork, g.shape.PanelWork = f.passWork(f.linked), f.panelWork()
	}
	return g
}

func (g *Group) Shape() schur.Shape { return g.shape }

func (g *Group) Residual(dst, sums, b, x []float64) {
	copy(g.Rows(dst), g.Rows(b))
	g.Graph.Drain(g.Rows(dst), g.Cols(x), nil, nil)
	kernels.SumLanes(sums, g.Cols(x), g.Graph.Width)
}

func (g *Group) ReducedCost(dst, c, y, price []float64) {
	g.Graph.Reduce(g.Cols(dst), g.Cols(c), price, g.Rows(y))
}

func (g *Group) Factor(theta []float64) []float64 {
	g.theta = g.Cols(theta)
	g.Laplacian.Factor(g.theta, g.Node)
	return g.theta
}

func (g *Group) Project(dx, dy, sums, r, price []float64, first bool) {
	copy(g.Node, g.Rows(r))
	g.balance(g.Cols(dx), sums, price, g.Node)
	dy = g.Rows(dy)
	if first {
		copy(dy, g.Node)
	} else {
		kernels.Combine(dy, 1, dy, 1, g.Node)
	}
}

func (g *Group) Polish(dx, dy, sums, r []float64) {
	g.Project(dx, dy, nil, r, nil, false)
	kernels.SumLanes(sums, g.Cols(dx), g.Graph.Width)
}

// balance replaces the balances in node with the potentials that make flow meet
// them under the prices.
func (g *Group) balance(flow, sums, price, node []float64) {
	g.Graph.Drain(node, flow, g.theta, price)
	g.Laplacian.Solve(node)
	g.Graph.Conduct(flow, sums, g.theta, price, node)
}

func (g *Group) Apply(sums, price []float64) {
	clear(g.Node)
	g.balance(nil, sums, price, g.Node)
}

func (g *Group) Circulate(flow []float64) {
	clear(g.Node)
	g.balance(flow, nil, nil, g.Node)
}

func (g *Group) Couple(dst []float64, p schur.Panel) {
	t := &g.transfers[p.Worker]
	if !p.Same {
		t.tail, t.head, t.weight = t.tail[:0], t.head[:0], t.weight[:0]
		for e, slot := range p.Slots {
			t.tail, t.head = append(t.tail, g.Graph.Tail[slot]), append(t.head, g.Graph.Head[slot])
			t.weight = append(t.weight, p.Values[e]*g.theta[int(slot)*g.Graph.Width+p.Lane])
		}
		t.LoadSums((*laplacian.Factor)(g.Laplacian), p.Lane, t.tail, t.head, t.weight, p.Start)
	}
	t.Columns(dst, p.First)
}
