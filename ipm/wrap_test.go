package ipm_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

// counted is a System that counts its factorisations.
type counted struct {
	ipm.System
	factors int
}

func (c *counted) Factor(ctx context.Context, theta []float64) error {
	c.factors++
	return c.System.Factor(ctx, theta)
}

// A wrapper sees the calls to a System, and leaves the solve as it was.
func ExampleSystem_wrapped() {
	a := &sparse.CSC{Rows: 1, Cols: 2, Start: []int32{0, 1, 2}, Index: []int32{0, 0}, Value: []float64{1, 1000}}
	system, err := ipm.NewCholesky(a, ipm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	wrapper := &counted{System: system}
	problem := ipm.Problem{System: wrapper, RHS: []float64{4}, Cost: []float64{1, 500}}
	result, err := new(ipm.Solver).Solve(context.Background(), problem, new(ipm.Point), ipm.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f, with %d more factorisation than iterations\n", result.Status, result.Objective, wrapper.factors-result.Iterations)
	// Output: optimal 2.000, with 1 more factorisation than iterations
}

// forwarder hides its System in a field, drops the contexts, and records which methods were called.
type forwarder struct {
	inner  ipm.System
	called map[string]bool
}

func (f forwarder) Dims() (rows, cols int) { return f.inner.Dims() }

func (f forwarder) Residual(dst, b, x []float64) {
	f.called["Residual"] = true
	f.inner.Residual(dst, b, x)
}

func (f forwarder) ReducedCost(dst, c, y []float64) {
	f.called["ReducedCost"] = true
	f.inner.ReducedCost(dst, c, y)
}

func (f forwarder) Factor(_ context.Context, theta []float64) error {
	f.called["Factor"] = true
	return f.inner.Factor(context.Background(), theta)
}

func (f forwarder) Solve(_ context.Context, dx, dy, r []float64, accuracy ipm.Accuracy) error {
	f.called["Solve"] = true
	return f.inner.Solve(context.Background(), dx, dy, r, accuracy)
}

// opaque stands for a caller's own System: the Solver cannot see what it holds.
type opaque struct{ ipm.System }

func (o opaque) ReducedCost(dst, c, y []float64) {
	result := make([]float64, len(dst))
	o.System.ReducedCost(result, c, y)
	copy(dst, result)
}

type answer struct {
	ipm.Result
	ipm.Point
}

func solved(t *testing.T, p ipm.Problem, start ipm.Point, settings ipm.Settings) answer {
	t.Helper()
	point := ipm.Point{X: slices.Clone(start.X), Y: slices.Clone(start.Y), Z: slices.Clone(start.Z), W: slices.Clone(start.W)}
	result, err := new(ipm.Solver).Solve(t.Context(), p, &point, settings)
	if err != nil {
		t.Fatal(err)
	}
	return answer{result, point}
}

// illScaled returns a problem on each kind of system. The general matrices have columns in
// units four decades apart, and the first has a split free variable.
func illScaled(t *testing.T, seed uint64) []ipm.Problem {
	r := rand.New(rand.NewPCG(seed, 4))
	s := newSample(r, 3, true)
	p, _ := planted(r, s.matrix)
	network := s.laidOut(t, p, ipm.Options{FlowSolver: ipm.FlowTree})

	unlinked := ipm.Block{Label: s.blocks[0].Label, Tail: s.blocks[0].Tail, Head: s.blocks[0].Head, Link: slices.Repeat([]int32{-1}, len(s.blocks[0].Tail))}
	n := must(ipm.NewNetwork([]ipm.Block{unlinked}, &sparse.CSC{Start: []int32{0}}, nil, ipm.Options{FlowSolver: ipm.FlowTree})).(*ipm.Network)
	rows, cols := n.Dims()
	ones := slices.Repeat([]float64{1}, cols)
	flow, _ := n.Flows()[0].Restrict(ipm.Problem{RHS: make([]float64, rows), Cost: slices.Clone(ones)}, ipm.Point{X: ones, Y: make([]float64, rows), Z: ones, W: ones})
	flow.System.Residual(flow.RHS, flow.RHS, slices.Repeat([]float64{-1}, len(flow.Cost))) // a unit on each arc is feasible
	for j := range flow.Cost {
		flow.Cost[j] += r.Float64()
	}

	a := s.matrix
	for j := range a.Cols {
		unit := math.Pow(10, 4*r.Float64()-2)
		p.Cost[j], p.Upper[j] = p.Cost[j]*unit, p.Upper[j]/unit
		_, values := a.Col(j)
		for k := range values {
			values[k] *= unit
		}
	}
	angular := p
	angular.System = must(ipm.NewBlockAngular(a, s.rowBlock, ipm.Options{}))
	for _, sign := range []float64{1, -1} {
		a.Index, a.Value = append(a.Index, int32(a.Rows-1)), append(a.Value, sign)
		a.Cols, a.Start = a.Cols+1, append(a.Start, int32(len(a.Index)))
		p.Cost, p.Upper = append(p.Cost, 0), append(p.Upper, math.Inf(1))
	}
	p.System = must(ipm.NewCholesky(a, ipm.Options{}))
	return []ipm.Problem{p, angular, network, flow}
}

func TestWrappersKeepTheBits(t *testing.T) {
	for seed := range uint64(3) {
		for kind := range illScaled(t, seed) {
			// Each run gets a new system, since systems learn from their solves.
			coldThenWarm := func(wrap func(ipm.System) ipm.System) [2]answer {
				p := illScaled(t, seed)[kind]
				p.System = wrap(p.System)
				ones := slices.Repeat([]float64{1}, len(p.Cost))
				start := ipm.Point{X: slices.Clone(ones), Y: make([]float64, len(p.RHS)), Z: ones, W: ones}
				for j, u := range p.Upper {
					start.X[j] = min(1, u/2)
				}
				return [2]answer{solved(t, p, start, ipm.Settings{}), solved(t, p, start, ipm.Settings{Warm: true})}
			}
			want := coldThenWarm(func(s ipm.System) ipm.System { return s })
			if want[0].Status != ipm.Optimal {
				t.Errorf("seed %d, system %d: %+v", seed, kind, want[0].Result)
			}
			called := map[string]bool{}
			for name, wrap := range map[string]func(ipm.System) ipm.System{
				"embedded":  func(s ipm.System) ipm.System { return struct{ ipm.System }{s} },
				"forwarded": func(s ipm.System) ipm.System { return forwarder{s, called} },
				"nested":    func(s ipm.System) ipm.System { return &counted{System: &counted{System: s}} },
			} {
				if got := coldThenWarm(wrap); !reflect.DeepEqual(got, want) {
					t.Errorf("seed %d, system %d, %s: %+v; want %+v", seed, kind, name, []ipm.Result{got[0].Result, got[1].Result}, []ipm.Result{want[0].Result, want[1].Result})
				}
			}
			if len(called) != 4 {
				t.Errorf("seed %d, system %d: the wrapper saw only %v", seed, kind, called)
			}
			if reflect.DeepEqual(coldThenWarm(func(s ipm.System) ipm.System { return opaque{forwarder{s, called}} }), want) {
				t.Errorf("seed %d, system %d: the problem does not show what a wrapper loses", seed, kind)
			}
		}
	}
}

// ownSlacks stands for a caller's own SlackSystem.
type ownSlacks struct {
	opaque
	source ipm.SlackSystem
}

func (o ownSlacks) SlackColumns() (rows, cols []int32, entries []float64) {
	return o.source.SlackColumns()
}

func TestWrappersKeepTheSlacksOfAnOwnSystem(t *testing.T) {
	solve := func(wrap func(ownSlacks) ipm.System) answer {
		p := illScaled(t, 1)[1]
		p.System = wrap(ownSlacks{opaque{forwarder{p.System, map[string]bool{}}}, p.System.(ipm.SlackSystem)})
		return solved(t, p, ipm.Point{}, ipm.Settings{})
	}
	want := solve(func(s ownSlacks) ipm.System { return s })
	if got := solve(func(s ownSlacks) ipm.System { return &counted{System: struct{ ipm.System }{s}} }); !reflect.DeepEqual(got, want) {
		t.Errorf("%+v; want %+v", got.Result, want.Result)
	}
	if reflect.DeepEqual(solve(func(s ownSlacks) ipm.System { return s.opaque }), want) {
		t.Error("the slacks make no difference to this problem")
	}
}

// negated is the System of −A, on which the slacks of A have the wrong sign.
type negated struct{ ipm.System }

func minus(x []float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		x[i] = -x[i]
	}
	return x
}

func (n negated) Residual(dst, b, x []float64)    { n.System.Residual(dst, b, minus(x)) }
func (n negated) ReducedCost(dst, c, y []float64) { n.System.ReducedCost(dst, c, minus(y)) }

func (n negated) Solve(ctx context.Context, dx, dy, r []float64, accuracy ipm.Accuracy) error {
	inner := minus(dy)
	err := n.System.Solve(ctx, dx, inner, minus(r), accuracy)
	copy(dy, minus(inner))
	return err
}

func TestAWrapperThatChangesTheMatrixIsASystemOfItsOwn(t *testing.T) {
	p, q := illScaled(t, 1)[2], illScaled(t, 1)[2]
	p.System, p.RHS = negated{p.System}, minus(p.RHS)
	q.System, q.RHS = opaque{forwarder{negated{q.System}, map[string]bool{}}}, p.RHS
	got, want := solved(t, p, ipm.Point{}, ipm.Settings{}), solved(t, q, ipm.Point{}, ipm.Settings{})
	if got.Status != ipm.Optimal || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v; want %+v", got.Result, want.Result)
	}
}
