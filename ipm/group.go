package ipm

import (
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// Rough nanoseconds for an entry of a factor: in a solve over lanes, in a solve
// of a single block, and in a panel solve.
const laneWork, singleWork, panelWork = 4.0, 1.4, 2.5

// A group is up to kernels.Lanes blocks of one family, side by side.
type group struct {
	partLink
	span
	graph     kernels.Graph
	laplacian *sparse.LaplacianFactor // nil if the family has no ordering
	node      []float64
}

// span is a run of columns and a run of rows.
type span struct{ colLo, colHi, rowLo, rowHi int }

func (s span) cols(x []float64) []float64 { return x[s.colLo:s.colHi] }
func (s span) rows(y []float64) []float64 { return y[s.rowLo:s.rowHi] }

func newGroup(f *family, firstSlot int, at span) *group {
	g := &group{partLink: newPartLink(f.width, firstSlot, f.linked), span: at,
		graph: kernels.Graph{Tail: f.tail, Head: f.head, Width: f.width}, node: make([]float64, f.nodes*f.width)}
	if f.laplacian != nil {
		g.laplacian = f.laplacian.NewFactor(f.width)
		entries := float64(f.laplacian.Entries() + f.nodes + f.linked)
		g.applyWork, g.panelWork = 2*entries*laneWork, entries*panelWork
		if f.width == 1 {
			g.applyWork = 2 * entries * singleWork
		}
	}
	return g
}

func (g *group) residual(dst, b, x []float64) {
	copy(g.rows(dst), g.rows(b))
	g.graph.Drain(g.rows(dst), g.cols(x), nil, nil)
	kernels.SumLanes(g.sums, g.cols(x), g.width)
}

func (g *group) reducedCost(dst, c, y []float64) {
	g.graph.Reduce(g.cols(dst), g.cols(c), g.toll, g.rows(y))
}

func (g *group) factor(theta []float64) {
	g.theta = g.cols(theta)
	g.laplacian.Factor(g.theta, g.node)
}

func (g *group) project(dx, dy, r []float64, first bool) {
	copy(g.node, g.rows(r))
	g.balance(g.cols(dx), g.toll)
	if dy = g.rows(dy); first {
		copy(dy, g.node)
	} else {
		kernels.Combine(dy, 1, dy, 1, g.node)
	}
}

func (g *group) polish(dx, dy, r []float64) {
	copy(g.node, g.rows(r))
	g.balance(g.cols(dx), nil)
	kernels.Combine(g.rows(dy), 1, g.rows(dy), 1, g.node)
	kernels.SumLanes(g.sums, g.cols(dx), g.width)
}

// balance finds the potentials that make flow meet the balances in g.node, under
// the tolls, and leaves them there.
func (g *group) balance(flow, toll []float64) {
	g.graph.Drain(g.node, flow, g.theta, toll)
	g.laplacian.Solve(g.node)
	g.graph.Conduct(flow, g.sums, g.theta, toll, g.node)
}

func (g *group) apply() {
	clear(g.node)
	g.balance(nil, g.toll)
}

func (g *group) shake(flow []float64) {
	clear(g.node)
	g.balance(flow, nil)
}

func (g *group) couple(dst []float64, c *choice, first int, w *scratch) {
	if w.loaded != c {
		w.loaded, w.tail, w.head, w.weight = c, w.tail[:0], w.head[:0], w.weight[:0]
		for _, slot := range c.slots {
			w.tail, w.head = append(w.tail, g.graph.Tail[slot]), append(w.head, g.graph.Head[slot])
			w.weight = append(w.weight, g.theta[int(slot)*g.width+c.lane])
		}
		w.transfer.Load(g.laplacian, c.lane, w.tail, w.head, w.weight)
	}
	w.transfer.Columns(dst, first)
}
