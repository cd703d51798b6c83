// Package simplex takes a point near the optimum of a form onto the optimal face, and
// on to a vertex of that face, by a primal simplex method with a partitioned basis:
// a spanning forest for each block, and a square matrix on the linking rows (Hartman
// and Lasdon 1972). A variable outside the basis may rest between its bounds.
package simplex

import (
	"context"
	"errors"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Settings says how far to go, and what the form does not show.
type Settings struct {
	// Basic asks for a vertex. Otherwise the point stays where it is on the face.
	Basic bool
	// Prove gives half the effort that is left to finding duals with no gap. Otherwise
	// that gets only a few passes.
	Prove bool
	// Effort bounds the work, in passes over the form. Once the point is feasible,
	// PushEffort more is allowed.
	Effort, PushEffort int
	// Twins says that two adjacent columns that are each other's negative are the two
	// halves of one variable, which has no bound at 0.
	Twins bool
	// Sizes tells rounding error in the form's data from amounts.
	Sizes  Sizes
	Runner sparse.Runner
}

// Sizes holds the magnitudes that went into a form's supplies and right-hand sides,
// where they may have cancelled. The zero value is for data as they were given.
type Sizes struct {
	Supply [][]float64 // by block and node, or nil
	RHS    []float64   // or nil
	Least  float64     // holds for all of them
}

// Result is a point that meets the rows to rounding error, if the form allows that.
type Result struct {
	// Values has the duals that were given.
	Values *form.Values
	// Proven, if not nil, is the same point with duals that leave no gap.
	Proven *form.Values
	// Pushes counts the variables that were moved from between their bounds, and
	// Pivots the changes of basis.
	Pushes, Pivots int
}

var (
	errEffort   = errors.New("the point is too far from the optimal face")
	errUnstable = errors.New("the basis is too ill-conditioned")
)

// Settle starts from values that are within their bounds. Those that are exactly at
// a bound are a guess at the face, and the duals a guide where the guess is wrong.
// It overwrites the primal values, and spoils them if it fails.
func Settle(ctx context.Context, f *form.Form, v *form.Values, settings Settings) (Result, error) {
	f, factors := scaleLoose(f)
	for j, factor := range factors {
		v.Loose[j] *= factor
	}
	s := newSimplex(ctx, f, v, settings)
	proven, err := s.run()
	if err != nil {
		return Result{}, err
	}
	s.store()
	for j, factor := range factors {
		v.Loose[j] /= factor
	}
	r := Result{Values: v, Pushes: s.pushes, Pivots: s.pivots}
	if proven {
		r.Proven = s.withDuals()
	}
	return r, nil
}

// run is the whole method. It reports whether no variable of the form is worth moving.
func (s *simplex) run() (proven bool, err error) {
	s.factor(s.unplaced())
	if !s.Basic {
		s.shorten()
	}
	s.recompute()
	const rounds = 8 // the first is nearly always the last
	for range rounds {
		steps, lines := s.steps, 0
		feasible := s.repair()
		if s.err() == nil {
			s.allow(s.Effort + s.PushEffort)
		}
		if s.Basic {
			lines = s.pushAll()
		}
		proven = s.optimise()
		if err := s.err(); err != nil {
			return false, err
		}
		// Steps let rounding error in, which may hide a violation or a singular basis.
		if s.steps > steps {
			s.recompute()
		}
		if (!feasible || s.feasible()) && (!s.Basic || len(s.unplaced()) <= lines) {
			if proven && s.steps > steps && s.err() == nil {
				s.solveDuals(trueCost, true) // on fresh factors
			}
			return proven, s.err()
		}
	}
	return false, errUnstable
}
