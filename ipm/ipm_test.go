package ipm_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

// Minimise x + 2y + 3z with x + y + z = 4, x ≤ 1 and y ≤ 2.
func Example() {
	a := &sparse.CSC{Rows: 1, Cols: 3, Start: []int32{0, 1, 2, 3}, Index: []int32{0, 0, 0}, Value: []float64{1, 1, 1}}
	system, err := ipm.NewCholesky(a, ipm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	problem := ipm.Problem{System: system, RHS: []float64{4}, Cost: []float64{1, 2, 3}, Upper: []float64{1, 2, math.Inf(1)}}
	var solver ipm.Solver
	var point ipm.Point
	result, err := solver.Solve(context.Background(), problem, &point, ipm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f at %.3f\n", result.Status, result.Objective, point.X)
	// Output: optimal 8.000 at [1.000 2.000 1.000]
}

// sample is a block-angular matrix of graphs, in both of the forms that systems take.
type sample struct {
	blocks   []ipm.Block
	links    *sparse.CSC
	loose    []int32
	matrix   *sparse.CSC
	rowBlock []int
}

const nodes, arcs, linking = 14, 50, 30

// newSample makes blocks that share most of one graph, or else have their own.
func newSample(r *rand.Rand, blocks int, alike bool) (s sample) {
	links := sparse.NewTriplets(linking, 2*linking)
	for i := range linking {
		links.Add(i, i, 1)
		links.Add(i, linking+i, 2)
		links.Add(r.IntN(linking), linking+i, 0.5)
		s.loose = append(s.loose, int32(i))
	}
	s.links, _ = links.ToCSC()
	s.loose = append(s.loose, linking, linking+1)
	var cols [][3]int32 // tail row, head row and link
	for k := range int32(blocks) {
		shape, b := r, ipm.Block{}
		if alike {
			shape = rand.New(rand.NewPCG(7, 7))
		}
		for v := range int32(nodes) {
			b.Label, s.rowBlock = append(b.Label, v), append(s.rowBlock, int(k))
		}
		for range arcs {
			if tail, head, link := shape.Int32N(nodes), shape.Int32N(nodes), max(-1, shape.Int32N(2*linking+20)-20); r.IntN(8) > 0 {
				b.Tail, b.Head, b.Link = append(b.Tail, tail), append(b.Head, head), append(b.Link, link)
				cols = append(cols, [3]int32{k*nodes + tail, k*nodes + head, link})
			}
		}
		s.blocks = append(s.blocks, b)
	}
	for _, link := range s.loose {
		cols = append(cols, [3]int32{0, 0, link})
	}
	a := sparse.NewTriplets(blocks*nodes+linking, len(cols))
	for j, c := range cols {
		if c[0] != c[1] {
			a.Add(int(c[0]), j, 1)
			a.Add(int(c[1]), j, -1)
		}
		for i := range linking {
			if c[2] >= 0 && s.links.At(i, int(c[2])) != 0 {
				a.Add(blocks*nodes+i, j, s.links.At(i, int(c[2])))
			}
		}
	}
	s.matrix, _ = a.ToCSC()
	s.rowBlock = append(s.rowBlock, slices.Repeat([]int{-1}, linking)...)
	return s
}

// planted returns a problem on the matrix whose optimum is known, from a primal
// and a dual point that are complementary.
func planted(r *rand.Rand, a *sparse.CSC) (p ipm.Problem, optimum float64) {
	x, y := make([]float64, a.Cols), make([]float64, a.Rows)
	for i := range y {
		y[i] = 10 * r.NormFloat64()
	}
	p = ipm.Problem{RHS: make([]float64, a.Rows), Cost: make([]float64, a.Cols), Upper: slices.Repeat([]float64{math.Inf(1)}, a.Cols), Offset: 3}
	a.MulTransVecTo(p.Cost, y)
	for j := range x {
		switch size := 1 + 9*r.Float64(); r.IntN(5) {
		case 0:
			x[j], p.Upper[j], p.Cost[j] = size, size, p.Cost[j]-1-r.Float64()
		case 1, 2:
			x[j], p.Upper[j] = size, 2*size
		default:
			p.Cost[j] += size
		}
	}
	a.MulVecTo(p.RHS, x)
	return p, floats.Dot(p.Cost, x) + p.Offset
}

// laidOut moves a problem on s.matrix to a Network.
func (s sample) laidOut(t *testing.T, p ipm.Problem, options ipm.Options) ipm.Problem {
	n, err := ipm.NewNetwork(s.blocks, s.links, s.loose, options)
	if err != nil {
		t.Fatal(err)
	}
	rows, cols := n.Dims()
	q := ipm.Problem{System: n, RHS: make([]float64, rows), Cost: make([]float64, cols), Upper: make([]float64, cols), Offset: p.Offset}
	j := 0
	for k, b := range s.blocks {
		for v := range nodes {
			q.RHS[n.Row(k, v)] = p.RHS[k*nodes+v]
		}
		for a := range b.Tail {
			q.Cost[n.Column(k, a)], q.Upper[n.Column(k, a)] = p.Cost[j], p.Upper[j]
			j++
		}
	}
	copy(q.RHS[rows-linking:], p.RHS[len(s.blocks)*nodes:])
	copy(q.Cost[cols-len(s.loose):], p.Cost[j:])
	copy(q.Upper[cols-len(s.loose):], p.Upper[j:])
	return q
}

func must[T ipm.System](system T, err error) ipm.System {
	if err != nil {
		panic(err)
	}
	return system
}

// onEachSystem returns the problem on every system with the given options.
func (s sample) onEachSystem(t *testing.T, p ipm.Problem, options ipm.Options) []ipm.Problem {
	whole, general := p, p
	whole.System, general.System = must(ipm.NewCholesky(s.matrix, options)), must(ipm.NewBlockAngular(s.matrix, s.rowBlock, options))
	return []ipm.Problem{whole, general, s.laidOut(t, p, options)}
}

func TestSystemsFindThePlantedOptimum(t *testing.T) {
	var solver ipm.Solver
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 1))
		s := newSample(r, 1+int(seed), seed%3 != 0)
		p, optimum := planted(r, s.matrix)
		for _, options := range []ipm.Options{{}, {Preconditioner: ipm.Complete}, {Preconditioner: ipm.Power, Terms: int(seed % 3)}} {
			for _, q := range s.onEachSystem(t, p, options) {
				result, err := solver.Solve(t.Context(), q, new(ipm.Point), ipm.Settings{Overshoot: seed%2 == 1})
				if err != nil || result.Status != ipm.Optimal || math.Abs(result.Objective-optimum) > 1e-6*math.Abs(optimum) {
					t.Errorf("seed %d, %T, %+v: %+v, %v; want %v", seed, q.System, options, result, err, optimum)
				}
			}
		}
	}
}

func TestOvershootStaysInsideTheBoundsAndSavesIterations(t *testing.T) {
	iterations := map[bool]int{}
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 2))
		s := newSample(r, 12, true)
		p, _ := planted(r, s.matrix)
		for _, overshoot := range []bool{false, true} {
			q, point := s.laidOut(t, p, ipm.Options{}), new(ipm.Point)
			inside := func(ipm.Progress) {
				for j, u := range q.Upper {
					if u > 0 && !(point.X[j] > 0 && point.X[j] < u*(1+1e-12) && point.Z[j] > 0) {
						t.Fatalf("seed %d: x = %v of %v, with z = %v", seed, point.X[j], u, point.Z[j])
					}
				}
			}
			result, err := new(ipm.Solver).Solve(t.Context(), q, point, ipm.Settings{Overshoot: overshoot, Observe: inside})
			if iterations[overshoot] += result.Iterations; err != nil || result.Status != ipm.Optimal {
				t.Errorf("seed %d: %+v, %v", seed, result, err)
			}
		}
	}
	if iterations[true] >= iterations[false] {
		t.Errorf("%d iterations with it, and %d without", iterations[true], iterations[false])
	}
}

// With all of the Schur complement factored, conjugate gradients has nothing left to do.
func TestCompletePreconditionerIsExact(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s := newSample(r, 11, true)
	p, _ := planted(r, s.matrix)
	for _, q := range s.onEachSystem(t, p, ipm.Options{Preconditioner: ipm.Complete, Runner: sparse.NewRunner(2)})[1:] {
		theta, dx, left := make([]float64, len(q.Cost)), make([]float64, len(q.Cost)), make([]float64, len(q.RHS))
		for j, u := range q.Upper {
			theta[j] = min(u, 1) * math.Exp(2*r.NormFloat64())
		}
		err := errors.Join(q.System.Factor(t.Context(), theta), q.System.Solve(t.Context(), dx, make([]float64, len(left)), q.RHS, ipm.Accuracy{}))
		q.System.Residual(left, q.RHS, dx)
		if steps := q.System.(interface{ Stats() ipm.Stats }).Stats().PCGSteps; err != nil || steps > 3 || floats.Norm(left, 2) > 1e-9 {
			t.Errorf("%T: %d steps leave %g; %v", q.System, steps, floats.Norm(left, 2), err)
		}
	}
}

func TestRepeatedSolvesAllocateNothingForTheirIterations(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	s := newSample(r, 9, true)
	p, _ := planted(r, s.matrix)
	for _, q := range s.onEachSystem(t, p, ipm.Options{Preconditioner: ipm.Complete}) {
		var solver ipm.Solver
		var point ipm.Point
		allocs := func(iterations int) float64 {
			return testing.AllocsPerRun(3, func() {
				_, _ = solver.Solve(t.Context(), q, &point, ipm.Settings{MaxIterations: iterations, Overshoot: true})
			})
		}
		if long, short := allocs(100), allocs(1); long > short {
			t.Errorf("%T: %v allocations in a whole solve, and %v with one iteration", q.System, long, short)
		}
	}
}

func TestEachEnding(t *testing.T) {
	a := &sparse.CSC{Rows: 1, Cols: 2, Start: []int32{0, 1, 2}, Index: []int32{0, 0}, Value: []float64{1, -1}}
	system := must(ipm.NewCholesky(a, ipm.Options{}))
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx         context.Context
		cost, upper []float64
		settings    ipm.Settings
		status      ipm.Status
		fails       bool
	}{
		"optimal":    {t.Context(), []float64{1, 1}, nil, ipm.Settings{}, ipm.Optimal, false},
		"infeasible": {t.Context(), []float64{1, 1}, []float64{0.5, 1}, ipm.Settings{}, ipm.Stalled, false},
		"unbounded":  {t.Context(), []float64{1, -2}, nil, ipm.Settings{}, ipm.Stalled, false},
		"refused":    {t.Context(), []float64{1, 1}, nil, ipm.Settings{Accept: func(*ipm.Point) bool { return false }}, ipm.Stalled, false},
		"limit":      {t.Context(), []float64{1, 1}, nil, ipm.Settings{MaxIterations: 1}, ipm.IterationLimit, false},
		"canceled":   {canceled, []float64{1, 1}, nil, ipm.Settings{}, ipm.Canceled, true},
		"NaN":        {t.Context(), []float64{1, math.NaN()}, nil, ipm.Settings{}, "", true},
		"short":      {t.Context(), []float64{1}, nil, ipm.Settings{}, "", true},
		"bad start":  {t.Context(), []float64{1, 1}, nil, ipm.Settings{Warm: true}, "", true},
	} {
		result, err := new(ipm.Solver).Solve(c.ctx, ipm.Problem{System: system, RHS: []float64{1}, Cost: c.cost, Upper: c.upper}, new(ipm.Point), c.settings)
		if result.Status != c.status || (err != nil) != c.fails {
			t.Errorf("%s: %q, %v", name, result.Status, err)
		}
	}
}

func TestResumeIsARefusingAccept(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	s := newSample(r, 4, true)
	p, _ := planted(r, s.matrix)
	twins := s.onEachSystem(t, p, ipm.Options{})
	for i, q := range s.onEachSystem(t, p, ipm.Options{}) {
		shown := 0
		want := solved(t, twins[i], ipm.Point{}, ipm.Settings{Tolerance: 1e-4, Accept: func(*ipm.Point) bool {
			shown++
			return shown == 3
		}})
		var solver ipm.Solver
		var got answer
		_, err := solver.Solve(t.Context(), q, &got.Point, ipm.Settings{Tolerance: 1e-4, Accept: func(*ipm.Point) bool { return true }})
		for i := 0; i < 2 && err == nil; i++ {
			got.Result, err = solver.Resume(t.Context())
		}
		if err != nil || got.Status != ipm.Optimal || !reflect.DeepEqual(got, want) {
			t.Errorf("%T: %+v, %v; want %+v", q.System, got.Result, err, want.Result)
		}
	}
}

func TestResumeNeedsAnOptimum(t *testing.T) {
	a := &sparse.CSC{Rows: 1, Cols: 2, Start: []int32{0, 1, 2}, Index: []int32{0, 0}, Value: []float64{1, 1}}
	p := ipm.Problem{System: must(ipm.NewCholesky(a, ipm.Options{})), RHS: []float64{1}, Cost: []float64{1, 2}}
	if _, err := new(ipm.Solver).Resume(t.Context()); err == nil {
		t.Error("a new solver resumed")
	}
	for name, settings := range map[string]ipm.Settings{"a limit": {MaxIterations: 1}, "an error": {Warm: true}} {
		var solver ipm.Solver
		if result, err := solver.Solve(t.Context(), p, new(ipm.Point), ipm.Settings{}); result.Status != ipm.Optimal {
			t.Fatal(result, err)
		}
		_, _ = solver.Solve(t.Context(), p, new(ipm.Point), settings)
		if _, err := solver.Resume(t.Context()); err == nil {
			t.Errorf("it resumed after %s", name)
		}
	}
}

func TestBadStructureIsRefused(t *testing.T) {
	s := newSample(rand.New(rand.NewPCG(1, 1)), 2, true)
	s.rowBlock[0] = 1
	if _, err := ipm.NewBlockAngular(s.matrix, s.rowBlock, ipm.Options{}); err == nil {
		t.Error("a column in two blocks was taken")
	}
	if _, err := ipm.NewNetwork(s.blocks, s.links, s.loose, ipm.Options{MaxBytes: 1}); err == nil {
		t.Error("the limit on memory was ignored")
	}
	s.blocks[1].Head[0] = nodes
	if _, err := ipm.NewNetwork(s.blocks, s.links, s.loose, ipm.Options{}); err == nil {
		t.Error("an arc to an unknown node was taken")
	}
}
