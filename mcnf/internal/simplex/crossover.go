// Package simplex is the crossover. It takes a purified interior point of a form onto the
// optimal face and, with a push phase, on to a vertex of that face.
//
// The method is a primal simplex with primal partitioning (Hartman and Lasdon 1972). The
// basis is a spanning forest for each block, and a square working basis on the linking rows.
// A nonbasic variable that lies between its bounds is superbasic.
//
// With Settings.Dual it reoptimises: a dual simplex on the same basis comes first.
package simplex

import (
	"context"
	"errors"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Settings says how far to go, and what the form does not show.
type Settings struct {
	// Vertex asks for a vertex. Otherwise the superbasic variables may stay.
	Vertex bool
	// Prove gives half the effort that is left to finding optimal duals. Otherwise that
	// gets only a few passes.
	Prove bool
	// Dual is for values that were optimal before the form's data changed. The dual simplex
	// method then makes them feasible, and gives a Certificate if nothing can.
	Dual bool
	// Thorough is for a form whose numbers may differ by many powers of ten. An entry then
	// counts however small it is, unless it is what rounding has left of a cancellation.
	Thorough bool
	// Sharpen halves the estimates of rounding error so many times. They are ample, and
	// may hide a small amount beside a huge one.
	Sharpen int
	// Effort bounds the work, in passes over the form. Once the point is feasible,
	// PushEffort more is allowed.
	Effort, PushEffort int
	// SplitFree says that two adjacent columns that are each other's negative are a split free
	// variable. They are joined again, so that a vertex does not rest on their bounds at 0.
	SplitFree bool
	// Sizes tells how much rounding error the form's data may hold.
	Sizes  Sizes
	Runner sparse.Runner
}

// Sizes holds the magnitudes of the terms that were summed into a form's supplies and
// right-hand sides, and may have cancelled. The zero value is for data as they were given.
type Sizes struct {
	Supply [][]float64 // by block and node, or nil
	RHS    []float64   // or nil
	Least  float64     // a magnitude that is added to each of the others
}

// Result is a point that meets the rows to rounding error, if the form allows that.
type Result struct {
	// Values is the point, with the duals that were given.
	Values *form.Values
	// Proven, if not nil, is the same point with optimal duals.
	Proven *form.Values
	// Certificate, if not nil, has the duals at which phase 1 found no way to a feasible point.
	Certificate *form.Values
	// Ray, if not nil, is a direction along which nothing stops the cost from falling.
	Ray *form.Values
	// Pushes counts the superbasic variables of the push phase, and Pivots the changes of basis.
	Pushes, Pivots int
	// DualPivots is how many of the pivots were those of the dual simplex method.
	DualPivots int
}

var (
	errEffort   = errors.New("the point is too far from the optimal face")
	errUnstable = errors.New("the basis is too ill-conditioned")
)

// A Memory keeps the longest working arrays from one crossover to the next. The zero value is ready to use.
type Memory struct {
	stack      scratch.Stack
	offered    lu.Vectors   // the columns that the factors choose from
	columns    [][]lu.Entry // the same, in the workspaces
	workspaces []workspace  // by worker
}

// Crossover runs the crossover from values that are within their bounds. Those that are exactly
// at a bound are a guess at the optimal face, and the duals guide the repair of a wrong guess.
// It overwrites the primal values, and leaves them undefined if it fails.
func (m *Memory) Crossover(ctx context.Context, f *form.Form, v *form.Values, settings Settings) (Result, error) {
	f, factors := scaleLoose(f)
	for j, factor := range factors {
		v.Loose[j] *= factor
	}
	s := newSimplex(ctx, m, f, v, settings)
	proven, err := s.run()
	if err != nil {
		return Result{}, err
	}
	s.store()
	for j, factor := range factors {
		v.Loose[j] /= factor
	}
	r := Result{Values: v, Certificate: s.certificate, Ray: s.ray, Pushes: s.pushes, Pivots: s.pivots, DualPivots: s.dualPivots}
	if proven {
		r.Proven = s.withDuals(s.duals.node, s.duals.row)
	}
	return r, nil
}

// run is the whole method. It reports whether the last duals prove the point optimal.
func (s *simplex) run() (proven bool, err error) {
	s.factor(s.superbasics())
	if !s.Vertex && !s.Dual {
		s.roundSuperbasics()
	}
	s.recompute()
	if s.Dual {
		if err := s.dualPhase(); err != nil || s.certificate != nil {
			return false, err
		}
	}
	for range rounds {
		steps, lines := s.steps, 0
		feasible := s.phaseOne()
		if s.err() == nil {
			s.allow(s.Effort + s.PushEffort)
		}
		if s.Vertex {
			lines = s.pushAll()
		}
		proven = s.phaseTwo()
		if err := s.err(); err != nil {
			return false, err
		}
		// Steps let rounding error in, which may hide a violation or a singular basis.
		if s.steps > steps {
			s.recompute()
		}
		if (!feasible || s.feasible()) && (!s.Vertex || len(s.superbasics()) <= lines) {
			if proven && s.steps > steps && s.err() == nil {
				s.solveDuals(trueCost) // on fresh factors
			}
			return proven, s.err()
		}
	}
	return false, errUnstable
}
