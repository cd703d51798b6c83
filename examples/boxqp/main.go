// Command boxqp is an interior-point code that is not Braid's, built on packages
// sparse, pcg and kernels alone. It solves the box-constrained quadratic program
//
//	minimise ½xᵀQx + cᵀx subject to 0 ≤ x ≤ u
//
// for a membrane that is pushed up against a ceiling.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

// newton is the matrix Q + diag(d).
type newton struct {
	q *sparse.CSR
	d []float64
}

func (m newton) MulVecTo(dst, x []float64) {
	m.q.MulVecTo(dst, x)
	kernels.AddMul(dst, m.d, x)
}

func solve(ctx context.Context, q *sparse.CSR, c []float64, u float64) (x []float64, err error) {
	n := len(c)
	vector := func(v float64) []float64 { return slices.Repeat([]float64{v}, n) }
	x, dx, rhs, diagonal := vector(u/2), vector(0), vector(0), vector(0)
	pairs := []kernels.Pair{
		{Value: x, Dual: vector(1), Step: dx, DualStep: vector(0), Sign: 1},
		{Value: vector(u / 2), Dual: vector(1), Step: dx, DualStep: vector(0), Sign: -1},
	}
	m := newton{q, vector(0)}
	var jacobi pcg.Jacobi
	var workspace pcg.Workspace
	for range 100 {
		// rhs = −(Qx + c − z + w), and d = z/x + w/(u − x).
		q.MulVecTo(rhs, x)
		kernels.Combine(rhs, -1, rhs, -1, c)
		clear(m.d)
		var mu float64
		for _, p := range pairs {
			kernels.Combine(rhs, 1, rhs, p.Sign, p.Dual)
			mu += p.Weigh(m.d) / float64(2*n)
		}
		if mu < 1e-12 && kernels.MaxAbs(rhs) < 1e-9 {
			return x, nil
		}
		// Aim at a tenth of the present complementarity.
		for _, p := range pairs {
			p.Aim(rhs, p.DualStep, mu/10, 0)
		}
		for i := range diagonal {
			diagonal[i] = q.At(i, i) + m.d[i]
		}
		jacobi.Update(diagonal)
		if _, err := workspace.SolveTo(ctx, dx, m, &jacobi, rhs, pcg.Settings{Tolerance: 1e-10}); err != nil {
			return nil, err
		}
		// Go 99% of the way to the nearest bound, or take the whole step.
		limits := pairs[0].Complete().Join(pairs[1].Complete())
		step := 1 / max(1, limits.Primal/0.99, limits.Dual/0.99)
		for _, p := range pairs {
			kernels.Combine(p.Value, 1, p.Value, step*p.Sign, dx)
			kernels.Combine(p.Dual, 1, p.Dual, step, p.DualStep)
		}
	}
	return nil, errors.New("no convergence")
}

// membrane returns the five-point Laplacian on a square that is fixed at its edge.
func membrane(side int) (*sparse.CSR, error) {
	t := sparse.NewTriplets(side*side, side*side)
	for i := range side * side {
		t.Add(i, i, 4)
		for _, j := range []int{i + 1, i + side} {
			if j < side*side && (j != i+1 || j%side != 0) {
				t.Add(i, j, -1)
				t.Add(j, i, -1)
			}
		}
	}
	return t.ToCSR()
}

const side, load, ceiling = 40, 0.02, 1.0

func main() {
	q, err := membrane(side)
	if err != nil {
		log.Fatal(err)
	}
	x, err := solve(context.Background(), q, slices.Repeat([]float64{-load}, side*side), ceiling)
	if err != nil {
		log.Fatal(err)
	}
	touching := slices.DeleteFunc(x, func(v float64) bool { return v < ceiling-1e-6 })
	fmt.Printf("%d of %d points touch the ceiling\n", len(touching), side*side)
}
