package sparse_test

import (
	"fmt"
	"log"

	"github.com/braid/braid/sparse"
)

// The normal equations of an interior-point method: analyse once, factor often.
func Example() {
	t := sparse.NewTriplets(2, 3)
	t.Add(0, 0, 1)
	t.Add(0, 1, 1)
	t.Add(1, 1, -1)
	t.Add(1, 2, 1)
	a, err := t.ToCSC()
	if err != nil {
		log.Fatal(err)
	}
	normal, err := sparse.NewNormal(a)
	if err != nil {
		log.Fatal(err)
	}
	symbolic, err := sparse.Analyze(normal.Form([]float64{1, 1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	factor, y := sparse.NewCholesky(symbolic), make([]float64, 2)
	for _, theta := range [][]float64{{1, 1, 1}, {3, 1, 1}} {
		if err := factor.Factor(normal.Form(theta), nil); err != nil {
			log.Fatal(err)
		}
		factor.SolveTo(y, []float64{1, 0})
		fmt.Printf("%.3f\n", y)
	}
	// Output:
	// [0.667 0.333]
	// [0.286 0.143]
}

// One unit of current through two resistors in series.
func ExampleLaplacian() {
	l, err := sparse.NewLaplacian(3, []int32{0, 1}, []int32{1, 2})
	if err != nil {
		log.Fatal(err)
	}
	f, y := l.NewFactor(1), []float64{1, 0, -1}
	f.Factor([]float64{0.5, 0.25}, make([]float64, 3))
	f.Solve(y)
	fmt.Printf("%.1f\n", y[:2])
	// Output: [6.0 4.0]
}
