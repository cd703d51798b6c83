package order

import (
	"context"

	"github.com/braid/braid/sparse/internal/scratch"
)

// An Ordering is an order of elimination.
type Ordering struct {
	Nodes []int32
	Count []int32 // of the entries below the diagonal in each node's column, or nil if not known

	entries, work float64 // estimates of the factor's, where work counts multiply-adds
}

// An eliminator is a form of the graph that is left as nodes are eliminated.
type eliminator interface {
	// eliminate joins the pivot's neighbours, files them anew, and returns their weight.
	eliminate(pivot int32) (size int32)
}

// minimumDegree lists the nodes in minimum degree order, stage after stage; nil stages
// are all 0. It has no Nodes once the work must exceed maxWork, or ctx ends.
func (g Graph) minimumDegree(ctx context.Context, s *scratch.Stack, stages []int8, byFill bool, maxWork float64) Ordering {
	o := Ordering{Count: scratch.Take[int32](s, g.Nodes())}
	order := scratch.Take[int32](s, g.Nodes())
	defer s.Release(s.Top())
	vars, crowded := newVariables(s, g, stages, byFill, order)
	q := newQuotient(s, g, vars)
	var graph eliminator = q
	for check := int32(bitNodes); vars.left > 0; {
		if vars.left <= check {
			if check = vars.left / 2; q.tangled() {
				graph, check = newBitGraph(s, q), 0
			}
		}
		before := len(vars.order)
		size := graph.eliminate(vars.takeLowest())
		for k, v := range vars.order[before:] {
			o.Count[v] = size + int32(len(vars.order)-before-k-1)
		}
		d, own := float64(size), float64(len(vars.order)-before)
		o.entries += own * (d + own/2)
		o.work += own * ((d+own/2)*(d+own/2) + own*own/12) / 2
		if o.work+d*d*d/6 > maxWork || ctx.Err() != nil { // the clique just formed is still to be factored
			return Ordering{}
		}
	}
	if o.Nodes = append(vars.order, crowded...); len(crowded) > 0 {
		o.Count = nil
	}
	return o
}
