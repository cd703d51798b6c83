package pcg_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
	"github.com/braid/braid/sparse"
)

func Example() {
	a := &sparse.CSR{Rows: 2, Cols: 2, Start: []int32{0, 2, 4}, Index: []int32{0, 1, 0, 1}, Value: []float64{4, 1, 1, 3}}
	var m pcg.Jacobi
	m.Update([]float64{4, 3})
	var w pcg.Workspace
	x := make([]float64, 2)
	result, err := w.SolveTo(context.Background(), x, a, &m, []float64{6, 7}, pcg.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f after %d steps\n", x, result.Steps)
	// Output: [1.000 2.000] after 2 steps
}

// laplacian is a weighted graph's Laplacian plus a diagonal.
type laplacian struct {
	kernels.Graph
	weight, ground []float64
}

func (l laplacian) MulVecTo(dst, x []float64) {
	l.Laplace(dst, l.weight, x)
	kernels.AddMul(dst, l.ground, x)
}

func (l laplacian) diagonal() []float64 {
	d := append([]float64(nil), l.ground...)
	for e, w := range l.weight {
		d[l.Tail[e]] += w
		d[l.Head[e]] += w
	}
	return d
}

const nodes = 120

// network returns a tree of heavy edges with some light ones added, and two
// right-hand sides that add up to 0.
func network(extra int, light float64) (l laplacian, b [2][]float64) {
	r := rand.New(rand.NewPCG(1, 2))
	l = laplacian{Graph: kernels.Graph{Width: 1}, ground: make([]float64, nodes)}
	for range extra {
		u := r.Int32N(nodes)
		l.Tail, l.Head, l.weight = append(l.Tail, u), append(l.Head, (u+1+r.Int32N(nodes-1))%nodes), append(l.weight, light*r.Float64())
	}
	for v := int32(1); v < nodes; v++ {
		l.Tail, l.Head, l.weight = append(l.Tail, r.Int32N(v)), append(l.Head, v), append(l.weight, 1+100*r.Float64())
	}
	for k := range b {
		for range nodes {
			b[k] = append(b[k], r.NormFloat64())
		}
		b[k][0] -= floats.Sum(b[k])
	}
	return l, b
}

func steps(t *testing.T, w *pcg.Workspace, a pcg.Operator, m pcg.Preconditioner, b []float64, s pcg.Settings) int {
	t.Helper()
	x, ax := make([]float64, nodes), make([]float64, nodes)
	result, err := w.SolveTo(t.Context(), x, a, m, b, s)
	if a.MulVecTo(ax, x); err != nil || floats.Distance(ax, b, 2) > 1e-7*floats.Norm(b, 2) {
		t.Fatalf("error %v, residual %g", err, floats.Distance(ax, b, 2))
	}
	return result.Steps
}

func TestPreconditionersSaveSteps(t *testing.T) {
	l, b := network(300, 0.01)
	var w pcg.Workspace
	var jacobi pcg.Jacobi
	jacobi.Update(l.diagonal())
	tree := pcg.NewTree(nodes, l.Tail, l.Head)
	with := func(d pcg.Diagonal) int {
		tree.Update(l.weight, d)
		return steps(t, &w, l, tree, b[0], pcg.Settings{})
	}
	none, diagonal := steps(t, &w, l, nil, b[0], pcg.Settings{}), steps(t, &w, l, &jacobi, b[0], pcg.Settings{})
	if pure, rest, paper := with(pcg.Diagonal{}), with(pcg.Diagonal{Rest: 1}), with(pcg.Diagonal{Rest: 1, Forest: 1}); diagonal >= none || max(pure, rest) > diagonal/3 || rest >= paper {
		t.Errorf("steps: none %d, Jacobi %d, tree %d, tree and diagonal %d, the paper's %d", none, diagonal, pure, rest, paper)
	}
	x := make([]float64, nodes)
	if allocs := testing.AllocsPerRun(2, func() {
		tree.Update(l.weight, pcg.Diagonal{Rest: 1})
		jacobi.Update(b[1])
		_, _ = w.SolveTo(t.Context(), x, &l, tree, b[0], pcg.Settings{})
	}); allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestTreeIsExactOnATree(t *testing.T) {
	l, b := network(0, 0)
	tree := pcg.NewTree(nodes, l.Tail, l.Head)
	for _, alpha := range []float64{0, 0.5} {
		clear(l.ground)
		floats.ScaleTo(l.ground, alpha, l.diagonal())
		tree.Update(l.weight, pcg.Diagonal{Forest: alpha})
		if n := steps(t, new(pcg.Workspace), l, tree, b[0], pcg.Settings{}); n != 1 {
			t.Errorf("α = %v: %d steps", alpha, n)
		}
	}
	flow, left := make([]float64, len(l.Tail)), append([]float64(nil), b[0]...)
	tree.Route(flow, left)
	if l.Drain(b[0], flow, nil, nil); kernels.MaxAbs(b[0]) > 1e-12 {
		t.Errorf("Route leaves %g", kernels.MaxAbs(b[0]))
	}
}

func TestMoreTermsNeedFewerSteps(t *testing.T) {
	l, b := network(300, 10)
	floats.AddConst(1, l.ground)
	var d pcg.Jacobi
	d.Update(floats.ScaleTo(make([]float64, nodes), 2, l.diagonal())) // so that D − S is semidefinite
	last := math.MaxInt
	for _, terms := range []int{0, 1, 4} {
		n := steps(t, new(pcg.Workspace), l, pcg.NewPowerSeries(nodes, l, &d, terms), b[0], pcg.Settings{})
		if n >= last {
			t.Errorf("%d terms take %d steps, and fewer took %d", terms, n, last)
		}
		last = n
	}
}

func TestRecyclingSavesSteps(t *testing.T) {
	l, b := network(300, 1)
	floats.AddConst(0.1, l.ground)
	fresh := steps(t, new(pcg.Workspace), l, nil, b[1], pcg.Settings{})
	for _, room := range []int{30, nodes} {
		var w pcg.Workspace
		steps(t, &w, l, nil, b[0], pcg.Settings{Recycle: room})
		if n := steps(t, &w, l, nil, b[1], pcg.Settings{Recycle: room}); n >= fresh {
			t.Errorf("room for %d: %d steps, against %d", room, n, fresh)
		}
	}
}

func TestEndings(t *testing.T) {
	l, b := network(50, 1)
	negative := laplacian{l.Graph, floats.ScaleTo(make([]float64, len(l.weight)), -1, l.weight), l.ground}
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	calls := 0
	for _, c := range []struct {
		ctx      context.Context
		a        laplacian
		settings pcg.Settings
		steps    int
		err      error
	}{
		{t.Context(), l, pcg.Settings{MaxSteps: 3}, 3, pcg.ErrSteps},
		{t.Context(), negative, pcg.Settings{}, 0, pcg.ErrBreakdown},
		{canceled, l, pcg.Settings{}, 0, context.Canceled},
		{t.Context(), l, pcg.Settings{Stop: func([]float64, float64) bool { calls++; return calls > 2 }}, 2, nil},
	} {
		if result, err := new(pcg.Workspace).SolveTo(c.ctx, make([]float64, nodes), c.a, nil, b[0], c.settings); result.Steps != c.steps || !errors.Is(err, c.err) {
			t.Errorf("got %d steps and %v, want %d and %v", result.Steps, err, c.steps, c.err)
		}
	}
}
