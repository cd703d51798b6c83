package sparse_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// gram returns AAᵀ + shift·I for a random A with three entries a column.
func gram(r *rand.Rand, rows, cols int, shift float64) *sparse.CSC {
	t := sparse.NewTriplets(rows, cols+rows)
	for e := range 3 * cols {
		t.Add(r.IntN(rows), e/3, r.NormFloat64())
	}
	for i := range rows {
		t.Add(i, cols+i, math.Sqrt(shift))
	}
	a, _ := t.ToCSC()
	normal, _ := sparse.NewNormal(a)
	return normal.Form(slices.Repeat([]float64{1}, cols+rows))
}

func gonumSolve(t *testing.T, a mat.Matrix, b []float64) []float64 {
	var factor mat.Cholesky
	var x mat.VecDense
	if !factor.Factorize(mat.NewSymDense(len(b), mat.DenseCopyOf(a).RawMatrix().Data)) || factor.SolveVecTo(&x, mat.NewVecDense(len(b), b)) != nil {
		t.Fatal("gonum cannot factor the matrix")
	}
	return x.RawVector().Data
}

func factor(t *testing.T, a *sparse.CSC) *sparse.Cholesky {
	symbolic, err := sparse.Analyze(a)
	if err != nil {
		t.Fatal(err)
	}
	c := sparse.NewCholesky(symbolic)
	if err := c.Factor(a, sparse.NewRunner(2)); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCholeskyAgreesWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {5, 0}, {30, 20}, {200, 100}, {400, 900}} {
		a, b := gram(r, size[0], size[1], 0.5), normals(r, size[0])
		c, x := factor(t, a), make([]float64, len(b))
		if c.SolveTo(x, b); !floats.EqualApprox(x, gonumSolve(t, a, b), 1e-10) || c.Dropped() != 0 {
			t.Errorf("size %v: wrong solution, with %d rows dropped", size, c.Dropped())
		}
		if allocs := testing.AllocsPerRun(2, func() { _ = c.Factor(a, nil); c.SolveTo(x, b) }); allocs != 0 {
			t.Errorf("size %v: %v allocations", size, allocs)
		}
		if err := c.Factor(gram(r, size[0]+1, 1, 1), nil); !errors.Is(err, sparse.ErrPattern) {
			t.Errorf("another pattern gives %v", err)
		}
	}
}

func TestCholeskyDropsDependentRows(t *testing.T) {
	triplets := sparse.NewTriplets(3, 3)
	for e, v := range []float64{1, 1, 0, 1, 1, 0, 0, 0, 4} {
		triplets.Add(e/3, e%3, v)
	}
	a, _ := triplets.ToCSC()
	c, x := factor(t, a), []float64{2, 2, 8}
	if c.SolveTo(x, x); c.Dropped() != 1 || x[0]+x[1] != 2 || x[0]*x[1] != 0 || x[2] != 2 {
		t.Errorf("x = %v with %d rows dropped", x, c.Dropped())
	}
}

func TestDenseCholeskyAgreesWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var d sparse.DenseCholesky
	for _, n := range []int{1, 15, 16, 17, 450, 129} {
		a, b := gram(r, n, 9*n, 1), normals(r, n)
		var solutions [3][]float64
		for k, runner := range [len(solutions)]sparse.Runner{nil, sparse.NewRunner(2), shuffler{r, 64}} {
			d.Reset(n)
			for i := range n {
				var columns []int32
				var doubled []float64
				for j := i - 1; j >= 0; j-- {
					columns, doubled = append(columns, int32(j)), append(doubled, 2*a.At(i, j))
				}
				d.AddRow(i, columns, 0.5, doubled)
				d.Add(i, i, a.At(i, i))
			}
			d.Factor(runner)
			solutions[k] = make([]float64, n)
			d.SolveTo(solutions[k], b)
		}
		if !floats.EqualApprox(solutions[0], gonumSolve(t, a, b), 1e-10) || !slices.Equal(solutions[0], solutions[1]) || !slices.Equal(solutions[0], solutions[2]) {
			t.Errorf("n = %d: the solution is wrong, or depends on the threads", n)
		}
	}
}

// grid returns the edges of a grid of the given sides.
func grid(sides ...int) (nodes int, tail, head []int32) {
	nodes = 1
	for _, side := range sides {
		nodes *= side
	}
	for v := range nodes {
		stride := 1
		for _, side := range sides {
			if v/stride%side+1 < side {
				tail, head = append(tail, int32(v)), append(head, int32(v+stride))
			}
			stride *= side
		}
	}
	return nodes, tail, head
}

func ordered(t testing.TB, nodes int, tail, head []int32) *sparse.Laplacian {
	rank := sparse.Order(nodes, tail, head, math.Inf(1))
	if sorted := slices.Sorted(slices.Values(rank)); len(slices.Compact(sorted)) != nodes || nodes > 0 && int(sorted[nodes-1]) != nodes-1 {
		t.Fatal("the order is not a permutation")
	}
	for e := range tail {
		tail[e], head[e] = rank[tail[e]], rank[head[e]]
	}
	l, err := sparse.NewLaplacian(nodes, tail, head)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestOrderKeepsFillDown(t *testing.T) {
	star := make([]int32, 999)
	for v := range star {
		star[v] = int32(v + 1)
	}
	if l := ordered(t, 1000, make([]int32, 999), star); l.Entries() != 999 {
		t.Errorf("a star has %d entries", l.Entries())
	}
	// Minimum degree alone leaves the cube with 848,000 entries.
	for most, sides := range map[int][]int{62_000: {60, 60}, 620_000: {20, 20, 20}} {
		nodes, tail, head := grid(sides...)
		if sparse.Order(nodes, tail, head, 1000) != nil {
			t.Errorf("grid %v: the limit on work was ignored", sides)
		}
		if l := ordered(t, nodes, tail, head); l.Entries() > most {
			t.Errorf("grid %v has %d entries", sides, l.Entries())
		}
	}
}

func TestLaplacianAgreesWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	nodes, tail, head := grid(7, 6)
	for range 60 { // loops, parallel edges and fill
		tail, head = append(tail, r.Int32N(int32(nodes))), append(head, r.Int32N(int32(nodes)))
	}
	l := ordered(t, nodes, tail, head)
	chosen := r.Perm(len(tail))[:shape.Panel+9]
	slices.SortFunc(chosen, func(a, b int) int { return int(min(tail[a], head[a]) - min(tail[b], head[b])) })
	for _, width := range []int{1, kernels.Lanes} {
		weight, b, f := normals(r, len(tail)*width), normals(r, nodes*width), l.NewFactor(width)
		floats.Mul(weight, weight)
		last := b[len(b)-width:]
		clear(last)
		for other := range slices.Chunk(b[:len(b)-width], width) {
			floats.Sub(last, other)
		}
		y := slices.Clone(b)
		f.Factor(weight, make([]float64, len(b)))
		f.Solve(y)
		for lane := range width {
			// Without the last node, which is the ground, the Laplacian is definite.
			n, e := mat.NewDense(nodes, len(tail), nil), mat.NewDense(nodes, len(tail), nil)
			for a := range tail {
				if w := weight[a*width+lane]; tail[a] != head[a] {
					n.Set(int(tail[a]), a, 1)
					n.Set(int(head[a]), a, -1)
					e.Set(int(tail[a]), a, w)
					e.Set(int(head[a]), a, -w)
				}
			}
			var full mat.Dense
			full.Mul(e, n.T())
			grounded := full.Slice(0, nodes-1, 0, nodes-1)
			column := func(x []float64) []float64 { return mat.Col(nil, lane, mat.NewDense(nodes, width, x))[:nodes-1] }
			if !floats.EqualApprox(column(y), gonumSolve(t, grounded, column(b)), 1e-9) {
				t.Fatalf("width %d, lane %d: wrong potentials", width, lane)
			}

			var transfer sparse.Transfer
			var from, to []int32
			var own []float64
			for _, a := range chosen {
				from, to, own = append(from, tail[a]), append(to, head[a]), append(own, weight[a*width+lane])
			}
			transfer.Load(f, lane, from, to, own)
			got := make([]float64, len(chosen)*shape.Panel)
			for j, a := range chosen {
				first := j / shape.Panel * shape.Panel
				transfer.Columns(got, first)
				potential := gonumSolve(t, grounded, mat.Col(nil, a, e)[:nodes-1])
				for i, other := range chosen[first:] {
					if want := floats.Dot(potential, mat.Col(nil, other, e)[:nodes-1]); math.Abs(got[i*shape.Panel+j-first]-want) > 1e-9 {
						t.Fatalf("width %d, lane %d: transfer (%d, %d) is wrong", width, lane, first+i, j)
					}
				}
			}
		}
	}
}

// Weights may differ by far more than the precision of a float.
func TestLaplacianKeepsWeakEdges(t *testing.T) {
	l, _ := sparse.NewLaplacian(3, []int32{0, 1}, []int32{1, 2})
	f, y := l.NewFactor(1), []float64{1, 0, -1}
	f.Factor([]float64{1e-20, 1}, make([]float64, 3))
	if f.Solve(y); math.Abs(y[0]/1e20-1) > 1e-12 || math.Abs(y[1]-y[2]-1) > 1e-12 {
		t.Errorf("y = %v", y)
	}
}

func TestLaplacianBalancesAWeakLastNode(t *testing.T) {
	const weak = 1e-20
	l, _ := sparse.NewLaplacian(3, []int32{0, 1}, []int32{1, 2})
	f, y := l.NewFactor(1), []float64{weak, 0, -weak}
	f.Factor([]float64{1, weak}, make([]float64, 3))
	if f.Solve(y); math.Abs(y[1]-y[2]-1) > 1e-3 {
		t.Errorf("the weak edge carries %g of its flow", y[1]-y[2])
	}
}
