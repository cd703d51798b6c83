package kernels_test

import (
	"fmt"

	"github.com/braid/braid/kernels"
)

// One Newton step on the complementarity of two bounds, with its ratio test.
func ExamplePair() {
	p := kernels.Pair{Value: []float64{1, 2}, Dual: []float64{4, 1}, Step: []float64{-2, 1}, DualStep: make([]float64, 2), Sign: 1}
	p.Aim(make([]float64, 2), p.DualStep, 1, 0) // aim at x·z = 1 for both
	limits := p.Complete()
	fmt.Println("Δz:", p.DualStep, "longest primal step:", 1/limits.Primal)
	// Output: Δz: [5 -1] longest primal step: 0.5
}

func ExampleGraph_Drain() {
	path := kernels.Graph{Tail: []int32{0, 1}, Head: []int32{1, 2}, Width: 1}
	balance := []float64{5, 0, -5}
	path.Drain(balance, []float64{5, 3}, nil, nil)
	fmt.Println(balance)
	// Output: [0 2 -2]
}
