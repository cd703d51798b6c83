package sparse

import (
	"context"
	"slices"

	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/internal/scratch"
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
	s := scratch.Open()
	defer s.Close()
	return slices.Clone(laplacian.Order(ctx, s, nodes, tail, head, maxWork)), ctx.Err()
}
