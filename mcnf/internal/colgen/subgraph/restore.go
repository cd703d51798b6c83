package subgraph

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/model"
)

// A Restorer rebuilds subgraphs from an earlier solution.
type Restorer struct {
	editor   Editor
	firstOut []int32 // by node of the network: the first of the earlier arcs that leaves it, plus one
}

// Restore gives an empty subgraph the arcs and flows that its aggregate had, as far as its
// sources reach them.
func (r *Restorer) Restore(n *Network, a *Aggregate, old *model.Aggregate) {
	e, tail := &r.editor, n.Graph.Tail
	arcs := slices.Concat(old.Flow.Arcs, old.Spare)
	next := make([]int32, len(arcs))
	r.firstOut = buffer.Resized(r.firstOut, n.Graph.Nodes())
	for i, arc := range slices.Backward(arcs) {
		if n.Upper(a, arc) > 0 && tail[arc] != n.Graph.Head[arc] {
			next[i] = r.firstOut[tail[arc]]
			r.firstOut[tail[arc]] = int32(i + 1)
		}
	}
	e.Open(n, a)
	for i := range int32(a.Sources) {
		e.AddFlow(n.Arcs+i, a.Total)
	}
	for v := 1; v < len(e.nodes); v++ {
		for i := r.firstOut[e.nodes[v].node]; i > 0; i = next[i-1] {
			arc, x := arcs[i-1], 0.0
			if int(i) <= len(old.Flow.Amounts) {
				x = old.Flow.Amounts[i-1]
			}
			if t := a.term(arc); t != nil {
				x -= t.Lower
			}
			e.AddFlow(arc, x)
		}
	}
	for _, arc := range arcs {
		r.firstOut[tail[arc]] = 0
	}
	for k, bypass := range a.Bypasses() {
		if x := old.Shortfall(bypass.commodity, int(bypass.supply)); !bypass.Artificial && x > 0 && e.local[bypass.Node] != 0 {
			e.AddFlow(n.Arcs+int32(a.Sources+a.overdrafts()+k), x)
		}
	}
	e.Tidy(0)
	e.Save()
}
