package sparse

import (
	"context"

	"github.com/braid/braid/sparse/internal/order"
)

// Order orders a graph's nodes to keep a Cholesky factor sparse, and returns each
// node's place in the order. It uses approximate minimum degree, or nested
// dissection where the fill is heavy and that does better. Edges may repeat or be
// loops. It gives up and returns nil once minimum degree is sure to need more than
// maxWork multiply-adds for a factorisation; +Inf sets no limit.
func Order(nodes int, tail, head []int32, maxWork float64) (rank []int32) {
	return order.NewGraph(nodes, tail, head).Order(context.Background(), maxWork)
}

// OrderContext is Order, but stops with the context's error once that ends.
func OrderContext(ctx context.Context, nodes int, tail, head []int32, maxWork float64) (rank []int32, err error) {
	rank = order.NewGraph(nodes, tail, head).Order(ctx, maxWork)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return rank, nil
}
