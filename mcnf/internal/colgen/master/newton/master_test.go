package newton

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

// randomProgram has two batches, each one connected core. A chord has entries in a few
// neighbouring rows.
func randomProgram(t *testing.T, r *rand.Rand, links int) *Program {
	p, size := New(sparse.NewRunner(1)), Size{Nodes: links, Arcs: 3*links - 1, Chords: 2 * links}
	p.Looseness, p.MaxBytes = 1, 1<<30
	p.Lay([]Size{size, size}, links)
	for _, b := range p.Batches {
		for a := range b.Arcs {
			head := 1 + a%(b.Nodes-1)
			if a >= b.Chords {
				head = 1 + a - b.Chords
			} else {
				for i := head - 1; i < min(links, head+r.IntN(3)); i++ {
					b.Cycles.Index, b.Cycles.Value = append(b.Cycles.Index, int32(i)), append(b.Cycles.Value, float64(2*r.IntN(2)-1))
				}
				b.Cycles.Start = append(b.Cycles.Start, int32(len(b.Cycles.Index)))
			}
			b.Tail[a], b.Head[a] = int32(max(0, head-1-r.IntN(2))), int32(head)
		}
		if err := p.Order(b); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

func TestSolveMeetsTheNewtonEquations(t *testing.T) {
	for _, c := range []struct {
		links         int
		level, sparse bool
	}{{40, false, false}, {40, true, false}, {2 * tuning.DenseRows, false, true}} {
		r := rand.New(rand.NewPCG(uint64(c.links), 1))
		p := randomProgram(t, r, c.links)
		rows, cols := p.System.Dims()
		theta, x, rhs, zeros := make([]float64, cols), make([]float64, cols), make([]float64, rows), make([]float64, cols)
		for j := range theta {
			theta[j], x[j] = math.Exp(4*r.NormFloat64()), r.NormFloat64()
		}
		for i := range p.Level {
			if c.level {
				p.Level[i] = -r.Float64()
			}
		}
		p.System.Residual(rhs, rhs, x) // a right-hand side that can be met
		dx, dy, left, reduced := make([]float64, cols), make([]float64, rows), make([]float64, rows), make([]float64, cols)
		accuracy := ipm.Accuracy{Energy: math.Inf(1), Relative: 1e-9, Size: slices.Repeat([]float64{1}, rows)}
		step := func() {
			clear(dx)
			clear(dy)
			if err := errors.Join(p.System.Factor(t.Context(), theta), p.System.Solve(t.Context(), dx, dy, rhs, accuracy)); err != nil {
				t.Fatal(err)
			}
		}
		step()
		p.System.Residual(left, rhs, dx)
		p.System.ReducedCost(reduced, zeros, dy)
		floats.Mul(reduced, theta)
		floats.Add(reduced, dx) // dx − ΘAᵀdy
		if steps := p.Stats().PCGSteps; floats.Norm(left, math.Inf(1)) > 1e-8 || floats.Norm(reduced, math.Inf(1)) > 1e-5 || steps > 40 {
			t.Errorf("%+v: %d steps leave %g and %g", c, steps, floats.Norm(left, math.Inf(1)), floats.Norm(reduced, math.Inf(1)))
		}
		if allocs := testing.AllocsPerRun(2, step); allocs > 0 || p.system.tight.isSparse != c.sparse {
			t.Errorf("%+v: %v allocations a step, with a sparse factor: %v", c, allocs, p.system.tight.isSparse)
		}
	}
}
