package sparse

import (
	"context"
	"slices"

	"github.com/braid/braid/sparse/internal/order"
	"github.com/braid/braid/sparse/internal/scratch"
)

// Order orders a graph's nodes to keep a Cholesky factor sparse, and returns each
// node's place in the order. It uses minimum degree, or mean fill among hubs, or nested
// dissection where the fill is heavy and that does better. Edges may repeat or be
// loops; one that ends outside the nodes panics. It gives up and returns nil once
// minimum degree is sure to need more than maxWork multiply-adds for a
// factorisation; +Inf sets no limit.
func Order(nodes int, tail, head []int32, maxWork float64) (rank []int32) {
	rank, err := OrderContext(context.Background(), nodes, tail, head, maxWork)
	if err != nil {
		panic(err)
	}
	return rank
}

// OrderContext is Order, but returns an error for a bad edge, and stops with the
// context's error once that ends.
func OrderContext(ctx context.Context, nodes int, tail, head []int32, maxWork float64) (rank []int32, err error) {
	if err := checkEdges(nodes, tail, head); err != nil {
		return nil, err
	}
	g, s := order.NewGraph(nodes, tail, head), scratch.Open()
	defer s.Close()
	ordering := g.Order(ctx, s, order.ForLaplacian, maxWork)
	if err := ctx.Err(); err != nil || ordering.Nodes == nil {
		return nil, err
	}
	tree, _ := ordering.Tree(s, g)
	return slices.Clone(tree.Rank), nil
}
