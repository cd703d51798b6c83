// Package order finds the orders of elimination that keep a Cholesky factor sparse.
package order

import (
	"context"

	"github.com/braid/braid/internal/scratch"
)

// Order lists the nodes by minimum degree, or by nested dissection where that is tried
// and does better. The result has no Nodes if minimum degree is sure to need more than
// maxWork multiply-adds. Once ctx has ended it returns soon, and its result means nothing.
func (g Graph) Order(ctx context.Context, s *scratch.Stack, effort Effort, maxWork float64) Ordering {
	byFill := effort.MeanFill && g.hasHubs()
	o := g.minimumDegree(ctx, s, nil, byFill, maxWork)
	if g.Nodes() > 2*leafSize && o.work > max(effort.PerEdge*float64(len(g.next)/2), effort.PerEntry*o.entries) {
		leaf := leafSize
		if byFill {
			leaf = min(max(leafSize, g.Nodes()/leastParts), fillLeafSize)
		}
		dissected := g.minimumDegree(ctx, s, g.dissect(ctx, s, leaf), byFill, o.work)
		if dissected.Nodes != nil {
			return dissected
		}
	}
	return o
}
