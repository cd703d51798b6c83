package form

import (
	"math"
	"slices"
	"testing"

	"github.com/braid/braid/sparse"
)

// The bounds leave one flow that takes 3 units from node 0 to node 3, over two routes and a bridge between them.
func TestRebalanceFindsTheOnlyFlow(t *testing.T) {
	b := Block{Supply: []float64{3, 0, 0, -3}}
	b.AddArc(0, 1, -1, 0, 2)
	b.AddArc(0, 2, -1, 0, 1)
	b.AddArc(1, 2, -1, 0, math.Inf(1))
	b.AddArc(1, 3, -1, 0, 0.5)
	b.AddArc(2, 3, -1, 0, 2.5)
	want := []float64{2, 1, 1.5, 0.5, 2.5}
	for _, start := range [][]float64{{0, 0, 0, 0, 0}, {1, 1, 8, 0.25, 0}, want} {
		flow := slices.Clone(start)
		(&Form{Blocks: []Block{b}}).Rebalance(&Values{Flow: [][]float64{flow}}, sparse.NewRunner(1))
		if !slices.Equal(flow, want) {
			t.Errorf("from %v it gives %v, want %v", start, flow, want)
		}
	}
}
