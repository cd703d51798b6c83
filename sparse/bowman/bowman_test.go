package bowman_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	other "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/sparse"
	"github.com/braid/braid/sparse/bowman"
)

func ExampleFromCSR() {
	// The first row is out of order, and has column 1 twice.
	m := other.NewCSR(2, 2, []int{0, 3, 4}, []int{1, 0, 1, 0}, []float64{1, 2, 3, 5})
	a, _ := bowman.FromCSR(m)
	fmt.Println(a.Index, a.Value)
	// Output: [0 1 0] [2 4 5]
}

func random(n, perRow int) *sparse.CSR {
	r, t := rand.New(rand.NewPCG(1, 1)), sparse.NewTriplets(n, n+3)
	for i := range n * perRow {
		t.Add(i/perRow, r.IntN(n+3), r.NormFloat64())
	}
	a, _ := t.ToCSR()
	return a
}

func TestRoundTrip(t *testing.T) {
	a := random(20, 3)
	byRow, byCol := bowman.ToCSR(a), bowman.ToCSC(a.ToCSC())
	b, errB := bowman.FromCSR(byRow)
	c, errC := bowman.FromCSC(byCol)
	if errB != nil || errC != nil {
		t.Fatal(errB, errC)
	}
	for _, m := range []mat.Matrix{byRow, byCol, b, c} {
		if !mat.Equal(a, m) {
			t.Errorf("the %T differs", m)
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, size := range [][2]int{{10_000, 3}, {10_000, 10}, {10_000, 50}, {2000, 500}, {500_000, 5}} {
		a := random(size[0], size[1])
		m, x, y := bowman.ToCSR(a), make([]float64, a.Cols), make([]float64, a.Rows)
		for i := range x {
			x[i] = float64(i)
		}
		b.Run(fmt.Sprintf("%dx%d/braid", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				a.MulVecTo(y, x)
			}
		})
		b.Run(fmt.Sprintf("%dx%d/bowman", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				clear(y) // its product adds to y
				m.MulVecTo(y, false, x)
			}
		})
	}
}
