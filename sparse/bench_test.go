package sparse_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

func fillDense(d *sparse.DenseCholesky, n int) {
	d.Reset(n)
	for i := range n {
		for j := range i + 1 {
			d.Add(i, j, 1)
		}
		d.Add(i, i, float64(n))
	}
}

func BenchmarkDenseCholesky(b *testing.B) {
	for _, n := range []int{500, 2000, 5000} {
		var d sparse.DenseCholesky
		b.Run(fmt.Sprint("factor/", n), func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				fillDense(&d, n)
				b.StartTimer()
				d.Factor(nil)
			}
			b.ReportMetric(float64(b.N)*math.Pow(float64(n), 3)/3/1e9/b.Elapsed().Seconds(), "GFLOP/s")
		})
		b.Run(fmt.Sprint("solve/", n), func(b *testing.B) {
			x, right := make([]float64, n), normals(rand.New(rand.NewPCG(1, 2)), n)
			fillDense(&d, n)
			d.Factor(nil)
			for b.Loop() {
				d.SolveTo(x, right)
			}
		})
	}
}

// BenchmarkLanes factors 256 grid Laplacians, and solves once with each.
func BenchmarkLanes(b *testing.B) {
	for _, side := range []int{16, 32} {
		b.Run(fmt.Sprintf("%dx%d", side, side), func(b *testing.B) {
			nodes, tail, head := grid(side, side)
			l, r := ordered(b, nodes, tail, head), rand.New(rand.NewPCG(1, 2))
			factors, weights := make([]*sparse.LaplacianFactor, 256/kernels.Lanes), make([][]float64, 256/kernels.Lanes)
			for g := range factors {
				factors[g] = l.NewFactor(kernels.Lanes)
				for range len(tail) * kernels.Lanes {
					weights[g] = append(weights[g], 0.5+r.Float64())
				}
			}
			balance, y := normals(r, nodes*kernels.Lanes), make([]float64, nodes*kernels.Lanes)
			for b.Loop() {
				for g, f := range factors {
					f.Factor(weights[g], y)
					copy(y, balance)
					f.Solve(y)
				}
			}
		})
	}
}
