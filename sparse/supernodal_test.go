package sparse_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/sparse"
)

// shuffler is a Runner of any size that takes the tasks one by one, in random order.
type shuffler struct {
	*rand.Rand
	workers int
}

func (s shuffler) Workers() int { return s.workers }

func (s shuffler) Run(n int, task func(worker, index int)) {
	for _, index := range s.Perm(n) {
		task(s.IntN(s.workers), index)
	}
}

func fromRows(n int, values ...float64) *sparse.CSC {
	t := sparse.NewTriplets(n, n)
	for e, v := range values {
		if v != 0 {
			t.Add(e/n, e%n, v)
		}
	}
	a, _ := t.ToCSC()
	return a
}

// dominant returns a matrix on a graph, with a dominant diagonal of the given signs.
func dominant(r *rand.Rand, tail, head []int32, signs []int8) *sparse.CSC {
	t := sparse.NewTriplets(len(signs), len(signs))
	for i, sign := range signs {
		t.Add(i, i, float64(sign))
	}
	for e := range tail {
		if i, j, v := int(tail[e]), int(head[e]), r.NormFloat64(); i != j {
			for _, ends := range [][2]int{{i, j}, {j, i}} {
				t.Add(ends[0], ends[1], v)
				t.Add(ends[0], ends[0], float64(signs[ends[0]])*math.Abs(v))
			}
		}
	}
	a, _ := t.ToCSC()
	return a
}

// shapes calls visit with graphs whose factors have every kind of supernode.
func shapes(r *rand.Rand, visit func(nodes int, tail, head []int32)) {
	visit(grid(300))
	visit(grid(40, 30))
	if !testing.Short() {
		visit(grid(12, 11, 10))
	}
	for _, size := range [][2]int32{{1, 0}, {9, 0}, {20, 30}, {70, 150}, {700, 600}, {600, 2500}, {260, 5000}} {
		tail, head := make([]int32, size[1]), make([]int32, size[1])
		for e := range tail {
			tail[e], head[e] = r.Int32N(size[0]), r.Int32N(1+r.Int32N(size[0]))
		}
		visit(int(size[0]), tail, head)
	}
}

type factorer interface {
	Factor(*sparse.CSC, sparse.Runner) error
	SolveTo(dst, b []float64)
	SolveManyTo(dst, b *mat.Dense)
}

func checkFactor(t *testing.T, r *rand.Rand, f factorer, a *sparse.CSC) {
	t.Helper()
	const sides = 11
	b, x, product := mat.NewDense(a.Rows, sides, normals(r, a.Rows*sides)), make([]float64, a.Rows), make([]float64, a.Rows)
	var first []float64
	for _, runner := range []sparse.Runner{shuffler{r, 3}, shuffler{r, 64}, sparse.NewRunner(2), nil} {
		if err := f.Factor(a, runner); err != nil {
			t.Fatal(err)
		}
		if f.SolveTo(x, mat.Col(nil, 0, b)); first == nil {
			first = slices.Clone(x)
		} else if !slices.Equal(x, first) {
			t.Fatalf("%d rows: the solution depends on the runner", a.Rows)
		}
	}
	var many mat.Dense
	f.SolveManyTo(&many, b)
	for j := range sides {
		if a.MulVecTo(product, mat.Col(nil, j, &many)); !floats.EqualApprox(product, mat.Col(nil, j, b), 1e-11) {
			t.Fatalf("%d rows: solution %d is wrong", a.Rows, j)
		}
	}
	if !floats.EqualApprox(x, mat.Col(nil, 0, &many), 1e-11) {
		t.Fatalf("%d rows: the single solution is wrong", a.Rows)
	}
	// The count is the whole process's, rounded down. Several runs hide the one that a helper makes as it goes to sleep.
	if allocs := testing.AllocsPerRun(4, func() { _ = f.Factor(a, nil); f.SolveTo(x, x); f.SolveManyTo(b, b) }); allocs != 0 {
		t.Errorf("%d rows: %v allocations", a.Rows, allocs)
	}
}

func TestFactorsSolveWithTheSameBitsOnAnyRunner(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	shapes(r, func(nodes int, tail, head []int32) {
		signs := slices.Repeat([]int8{1}, nodes)
		a := dominant(r, tail, head, signs)
		symbolic, err := sparse.Analyze(a)
		if err != nil {
			t.Fatal(err)
		}
		c := sparse.NewCholesky(symbolic)
		c.Strict = true
		checkFactor(t, r, c, a)

		for i := range signs[:nodes/2] {
			signs[i] = int8(1 - 2*r.IntN(2))
		}
		l, err := sparse.NewLDL(symbolic, signs, sparse.Regularization{})
		if err != nil {
			t.Fatal(err)
		}
		if checkFactor(t, r, l, dominant(r, tail, head, signs)); l.Replaced() != 0 {
			t.Errorf("%d rows: %d pivots were replaced", nodes, l.Replaced())
		}
	})
}

func TestOwnOrdering(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	nodes, tail, head := grid(20, 20)
	a, rank := dominant(r, tail, head, slices.Repeat([]int8{1}, nodes)), make([]int32, nodes)
	for i := range rank {
		rank[i] = int32(i)
	}
	symbolic, err := sparse.AnalyzeOrdered(t.Context(), a, rank)
	if band := 19 + 380*20; err != nil || symbolic.Entries() != band {
		t.Fatalf("the natural order gives %v, %v", symbolic.Entries(), err)
	}
	checkFactor(t, r, sparse.NewCholesky(symbolic), a)
	for _, bad := range [][]int32{rank[1:], append(rank[1:], 1), append(rank[1:], 400), append(rank[1:], -1)} {
		if _, err := sparse.AnalyzeOrdered(t.Context(), a, bad); err == nil {
			t.Errorf("an ordering that ends in %d was taken", bad[len(bad)-1])
		}
	}
}

func TestSymbolicTellsTheCost(t *testing.T) {
	const n = 300
	symbolic, _ := sparse.Analyze(fromRows(n, slices.Repeat([]float64{1}, n*n)...))
	if symbolic.Entries() != n*(n-1)/2 || symbolic.Work() != (n-1)*n*(n+1)/6 {
		t.Errorf("a dense matrix has %d entries and takes %g multiply-adds", symbolic.Entries(), symbolic.Work())
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	sparse.NewCholesky(symbolic)
	runtime.ReadMemStats(&after)
	if used := int(after.TotalAlloc - before.TotalAlloc); symbolic.Bytes() < used || symbolic.Bytes() > 5*used {
		t.Errorf("the factor alone takes %d bytes, against %d in all", used, symbolic.Bytes())
	}
}

func TestBadEdgesAreRefused(t *testing.T) {
	for _, head := range [][]int32{{2}, {-1}, {1, 1}} {
		if _, err := sparse.OrderContext(t.Context(), 2, []int32{0}, head, math.Inf(1)); err == nil {
			t.Errorf("the heads %v were taken", head)
		}
	}
}

func TestCholeskySaysWhatIsWrong(t *testing.T) {
	for name, c := range map[string]struct {
		a           *sparse.CSC
		lax, strict error
	}{
		"lower triangle": {fromRows(2, 2, 0, 1, 2), nil, nil},
		"upper triangle": {fromRows(2, 2, 1, 0, 2), sparse.ErrTriangle, sparse.ErrTriangle},
		"mixed":          {fromRows(3, 4, 0, 1, 1, 4, 0, 0, 0, 4), sparse.ErrTriangle, sparse.ErrTriangle},
		"unsymmetric":    {fromRows(2, 2, 1, -1, 2), nil, sparse.ErrTriangle},
		"no diagonal":    {fromRows(2, 1, 0, 1, 0), sparse.ErrNotDefinite, sparse.ErrNotDefinite},
		"empty row":      {fromRows(2, 1, 0, 0, 0), nil, sparse.ErrNotDefinite},
		"indefinite":     {fromRows(2, 1, 2, 2, 1), nil, sparse.ErrNotDefinite},
		"NaN":            {fromRows(2, 2, 0, math.NaN(), 2), sparse.ErrNotFinite, sparse.ErrNotFinite},
		"infinity":       {fromRows(2, 2, 0, 0, math.Inf(1)), sparse.ErrNotFinite, sparse.ErrNotFinite},
		"overflow":       {fromRows(2, 1e-300, 0, 1e300, 1e-300), sparse.ErrNotFinite, sparse.ErrNotFinite},
	} {
		for strict, want := range map[bool]error{false: c.lax, true: c.strict} {
			symbolic, err := sparse.Analyze(c.a)
			if err == nil {
				f, x := sparse.NewCholesky(symbolic), []float64{1, 1}
				f.Strict = strict
				err = f.Factor(c.a, nil)
				if f.SolveTo(x, x); floats.HasNaN(x) != (err != nil) || err == nil && (f.Dropped() > 0) != (c.strict == sparse.ErrNotDefinite) {
					t.Errorf("%s: the solution is %v after %v, with %d rows dropped", name, x, err, f.Dropped())
				}
			}
			if !errors.Is(err, want) {
				t.Errorf("%s, strict %v: got %v, want %v", name, strict, err, want)
			}
		}
	}
}

func TestDenseCholeskySaysWhatIsWrong(t *testing.T) {
	var d sparse.DenseCholesky
	fill := func(v float64) {
		d.Reset(40)
		for i := range 40 {
			d.Add(i, i, 1)
		}
		d.Add(30, 2, v)
	}
	fill(2)
	if dropped, err := d.FactorContext(t.Context(), nil); dropped != 1 || err != nil {
		t.Errorf("an indefinite matrix gives %d, %v", dropped, err)
	}
	fill(math.NaN())
	if _, err := d.FactorContext(t.Context(), nil); !errors.Is(err, sparse.ErrNotFinite) {
		t.Errorf("NaN gives %v", err)
	}
	defer func() {
		if recover() == nil {
			t.Error("an entry above the diagonal was taken")
		}
	}()
	d.Add(2, 3, 1)
}

func TestLDLReplacesPivots(t *testing.T) {
	a := fromRows(3, 0, 0, 0, 0, 5, 0, 0, 0, -2)
	symbolic, _ := sparse.Analyze(a)
	l, _ := sparse.NewLDL(symbolic, []int8{1, -1, -1}, sparse.Regularization{Shift: 2, Threshold: 3, Pivot: 16})
	x := []float64{16, 16, 16}
	err := l.Factor(a, nil)
	if l.SolveTo(x, x); err != nil || l.Replaced() != 2 || !slices.Equal(x, []float64{1, -1, -4}) {
		t.Errorf("x = %v with %d pivots replaced, and %v", x, l.Replaced(), err)
	}
	for _, signs := range [][]int8{{1, 1}, {1, 0, 1}} {
		if _, err := sparse.NewLDL(symbolic, signs, sparse.Regularization{}); err == nil {
			t.Errorf("the signs %v were taken", signs)
		}
	}
	if _, err := sparse.NewLDL(symbolic, []int8{1, 1, 1}, sparse.Regularization{Shift: math.NaN()}); err == nil {
		t.Error("a shift of NaN was taken")
	}
}

// countdown is a context that ends after it has been asked some number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryStepCanBeCancelled(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	nodes, tail, head := grid(12, 12, 12)
	a := dominant(r, tail, head, slices.Repeat([]int8{1}, nodes))
	c := factor(t, a)
	var d sparse.DenseCholesky
	for name, step := range map[string]func(context.Context) error{
		"order": func(ctx context.Context) error {
			_, err := sparse.OrderContext(ctx, nodes, tail, head, math.Inf(1))
			return err
		},
		"analysis": func(ctx context.Context) error { _, err := sparse.AnalyzeContext(ctx, a); return err },
		"factor":   func(ctx context.Context) error { return c.FactorContext(ctx, a, nil) },
		"shared":   func(ctx context.Context) error { return c.FactorContext(ctx, a, shuffler{r, 4}) },
		"dense":    func(ctx context.Context) error { d.Reset(600); _, err := d.FactorContext(ctx, nil); return err },
	} {
		whole := &countdown{t.Context(), math.MaxInt}
		if err := step(whole); err != nil || math.MaxInt-whole.left < 4 {
			t.Fatalf("%s looks at its context %d times, and gives %v", name, math.MaxInt-whole.left, err)
		}
		for _, share := range []int{0, 1, 2, 3} {
			if err := step(&countdown{t.Context(), (math.MaxInt - whole.left) * share / 4}); !errors.Is(err, context.Canceled) {
				t.Errorf("%s gives %v", name, err)
			}
		}
	}
	checkFactor(t, r, c, a)
}
