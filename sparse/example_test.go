package sparse_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"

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

// The KKT system of min ½xᵀHx + cᵀx subject to Ax = b, with H = diag(2, 2, 0),
// c = (0, 0, 1), A = (1 1 1) and b = 3. A small shift makes it quasi-definite, and
// refinement takes the shift out of the answer again.
func ExampleLDL() {
	t := sparse.NewTriplets(4, 4)
	t.Add(0, 0, 2)
	t.Add(1, 1, 2)
	for j := range 3 {
		t.Add(3, j, 1)
		t.Add(j, 3, 1) // the factor needs no upper triangle, but the product below does
	}
	kkt, err := t.ToCSC()
	if err != nil {
		log.Fatal(err)
	}
	symbolic, err := sparse.Analyze(kkt)
	if err != nil {
		log.Fatal(err)
	}
	factor, err := sparse.NewLDL(symbolic, []int8{1, 1, 1, -1}, sparse.Regularization{Shift: 1e-6})
	if err != nil {
		log.Fatal(err)
	}
	if err := factor.Factor(kkt, nil); err != nil {
		log.Fatal(err)
	}
	right, solution, step := []float64{0, 0, -1, 3}, make([]float64, 4), make([]float64, 4)
	for range 3 {
		kkt.MulVecTo(step, solution)
		factor.SolveTo(step, floats.SubTo(step, right, step))
		floats.Add(solution, step)
	}
	fmt.Printf("x = %.9f, y = %.9f\n", solution[:3], solution[3])
	// Output: x = [0.500000000 0.500000000 2.000000000], y = -1.000000000
}
