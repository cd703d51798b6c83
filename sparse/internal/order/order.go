// Package order finds the orders of elimination that keep a Cholesky factor sparse.
package order

import "context"

// dissectionWork is the multiply-adds for each edge beyond which the factor is
// dear enough for a second ordering to be worth trying.
const dissectionWork = 200

// Order lists the nodes in the better of two orders, or nil once minimum
// degree is sure to need more than maxWork multiply-adds. Once ctx has ended it
// returns soon, and its result means nothing.
func (g Graph) Order(ctx context.Context, maxWork float64) (order []int32) {
	order, work := g.minimumDegree(ctx, make([]int8, g.Nodes()), maxWork)
	if order == nil {
		return nil
	}
	if g.Nodes() > 2*leafSize && work > dissectionWork*float64(len(g.next)/2) {
		if dissected, _ := g.minimumDegree(ctx, g.dissect(ctx), work); dissected != nil {
			order = dissected
		}
	}
	return order
}
