package lu

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomColumn(random *rand.Rand, rows int) (entries []Entry) {
	for _, i := range random.Perm(rows)[:random.IntN(min(rows, 5)+1)] {
		entries = append(entries, Entry{int32(i), []float64{1, -1, 1, 2, -0.5}[random.IntN(5)]})
	}
	return entries
}

func dense(entries []Entry, n int) []float64 {
	x := make([]float64, n)
	for _, e := range entries {
		x[e.Index] += e.Value
	}
	return x
}

// holds checks both solves against the matrix that the factors stand for.
func holds(t *testing.T, f *Factors, basis *mat.Dense, random *rand.Rand) {
	t.Helper()
	n, _ := basis.Dims()
	b, y := randomColumn(random, n), make([]float64, n)
	f.SolveTransposed(y, dense(b, n))
	var product, transposed mat.VecDense
	product.MulVec(basis, mat.NewVecDense(n, dense(f.Solve(nil, b, 0), n)))
	transposed.MulVec(basis.T(), mat.NewVecDense(n, y))
	if want := mat.NewVecDense(n, dense(b, n)); !mat.EqualApprox(&product, want, 1e-7) || !mat.EqualApprox(&transposed, want, 1e-7) {
		t.Fatalf("the solves give %v and %v for %v", product.RawVector().Data, transposed.RawVector().Data, b)
	}
}

func TestFactorsHaveFullRankAndFollowUpdates(t *testing.T) {
	var f Factors
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		rows := 1 + random.IntN(70)
		whole := mat.NewDense(rows, 1+random.IntN(2*rows), nil)
		var a Vectors
		for j := range whole.RawMatrix().Cols {
			a.Append(randomColumn(random, rows))
			whole.SetCol(j, dense(a.at(j), rows))
		}
		basis, rank := mat.NewDense(rows, rows, nil), 0
		for p, j := range f.Factor(rows, &a, func() bool { return false }) {
			basis.Set(int(f.Row(p)), p, 1)
			if j >= 0 {
				basis.SetCol(p, dense(a.at(int(j)), rows))
				rank++
			}
		}
		var svd mat.SVD
		svd.Factorize(whole, mat.SVDNone)
		if svd.Rank(1e-10) != rank {
			t.Fatalf("seed %d: %d columns were chosen, but the rank is %d", seed, rank, svd.Rank(1e-10))
		}
		for range 6 {
			holds(t, &f, basis, random)
			column := randomColumn(random, rows)
			if x := f.Solve(nil, column, 1e-12); len(x) > 0 && math.Abs(x[0].Value) > 0.1 {
				f.Replace(x[0].Index, x)
				basis.SetCol(int(x[0].Index), dense(column, rows))
			}
			if weights := randomColumn(random, rows); len(weights) > 0 {
				p := int(weights[0].Index)
				f.Recombine(int32(p), weights)
				for i := range rows {
					basis.Set(i, p, basis.At(i, p)/weights[0].Value)
					for _, w := range weights[1:] {
						basis.Set(i, int(w.Index), basis.At(i, int(w.Index))-w.Value*basis.At(i, p))
					}
				}
			}
		}
	}
}
