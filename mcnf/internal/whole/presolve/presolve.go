// Package presolve makes a form smaller, and its postsolve restores the primal and dual values
// of what it removed.
//
// It never declares a problem infeasible or unbounded. Where a reduction meets a
// contradiction it goes on with the nearest value, so the restored point fails the
// final check, and the diagnosis that follows starts from the original form.
package presolve

import (
	"context"
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// A stage is one pass from a form to a smaller one. Its restore is the postsolve, and
// restrict takes a starting point the other way.
type stage interface {
	restore(*form.Values) *form.Values
	restrict(*form.Values) *form.Values
}

// Reduction is a smaller form and the way back from it.
type Reduction struct {
	Form   *form.Form
	stages []stage
}

// Reduce presolves f. Afterwards every loose column is in some linking row. The only
// error is that of ctx.
func Reduce(ctx context.Context, f *form.Form, runner sparse.Runner) (*Reduction, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &Reduction{Form: f}
	fixed := r.reduceRows(runner)
	if r.reduceBlocks(ctx, runner) || fixed {
		r.reduceRows(runner)
	}
	return r, ctx.Err()
}

// Restore is the postsolve. It returns the original form's values for the reduced form's,
// which it may change.
func (r *Reduction) Restore(v *form.Values) *form.Values {
	for _, s := range slices.Backward(r.stages) {
		v = s.restore(v)
	}
	return v
}

// Restrict returns the reduced form's values for the original's, which it may change.
func (r *Reduction) Restrict(v *form.Values) *form.Values {
	for _, s := range r.stages {
		v = s.restrict(v)
	}
	return v
}

func gather(values []float64, index []int32) []float64 {
	picked := make([]float64, len(index))
	for i, j := range index {
		picked[i] = values[j]
	}
	return picked
}

// scatter is the inverse of gather, with zeros elsewhere among n values.
func scatter(picked []float64, index []int32, n int) []float64 {
	values := make([]float64, n)
	for i, j := range index {
		values[j] = picked[i]
	}
	return values
}

// bestValue returns the best value of a variable that is in no row.
func bestValue(cost, upper float64) float64 {
	if cost < 0 && upper < infinity {
		return upper
	}
	return 0
}
