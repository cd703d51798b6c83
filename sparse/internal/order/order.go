// Package order finds the orders of elimination that keep a Cholesky factor sparse.
package order

import "context"

// An Effort says when a factor is dear enough for nested dissection to be worth
// trying: when its multiply-adds under minimum degree exceed both of these.
type Effort struct {
	PerEdge  float64 // for each edge of the graph
	PerEntry float64 // for each entry of the factor
}

// Order lists the nodes by approximate minimum degree, or by nested dissection where
// that is tried and does better. It returns nil once minimum degree is sure to need
// more than maxWork multiply-adds. Once ctx has ended it returns soon, and its result
// means nothing.
func (g Graph) Order(ctx context.Context, effort Effort, maxWork float64) (order []int32) {
	order, c := g.minimumDegree(ctx, nil, maxWork)
	if order != nil && g.Nodes() > 2*leafSize && c.work > max(effort.PerEdge*float64(len(g.next)/2), effort.PerEntry*c.entries) {
		if dissected, _ := g.minimumDegree(ctx, g.dissect(ctx), c.work); dissected != nil {
			return dissected
		}
	}
	return order
}
