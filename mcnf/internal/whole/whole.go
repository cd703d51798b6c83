// Package whole is the paper's method on a whole problem: Castro's interior-point method,
// started from a phase 1 that leaves out the linking rows.
//
// Package form lowers a problem to blocks and linking rows. A Solver presolves that form
// and lays it out as a Program, and a Run then steps from one candidate optimum to the next.
package whole

import (
	"context"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/presolve"
)

// A Solver keeps its orderings and workspaces from one solve to the next. The zero value
// is ready to use, for one Run at a time.
type Solver struct {
	kept      *Program
	loop      ipm.Solver
	flowLoops []ipm.Solver // one for each worker in phase 1
}

// Prepare presolves a form and lays it out. It takes over the orderings of the last program
// that was kept, if they still fit, and keeps this one.
func (s *Solver) Prepare(ctx context.Context, f *form.Form, options ipm.Options, log *progress.Recorder) (*Program, error) {
	p, err := NewProgram(ctx, f, options, log, s.kept)
	if err == nil {
		s.kept = p
	}
	return p, err
}

// NewProgram presolves a form and lays it out. It may take over an earlier program, unless that is nil.
func NewProgram(ctx context.Context, f *form.Form, options ipm.Options, log *progress.Recorder, earlier *Program) (*Program, error) {
	leave := log.Enter("presolve", &log.Steps.Presolve)
	reduction, err := presolve.Reduce(ctx, f, options.Runner)
	leave()
	if err != nil {
		return nil, err
	}
	log.Logf("presolved: %v", reduction.Form.Structure())

	defer log.Enter("order", &log.Steps.Order)()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p := &Program{options: options, reduction: reduction, form: reduction.Form}
	if earlier != nil && earlier.network != nil && earlier.options == options && sameMatrix(earlier.form, p.form) {
		p.network, p.stats, p.problem, p.point = earlier.network, earlier.stats, earlier.problem, earlier.point
		p.network.Reset()
	} else if err := p.analyse(ctx); err != nil {
		return nil, err
	}
	p.fill()
	return p, nil
}

func sameMatrix(f, g *form.Form) bool {
	return slices.Equal(f.Loose.Link, g.Loose.Link) && f.Links.Rows == g.Links.Rows && slices.Equal(f.Links.Start, g.Links.Start) &&
		slices.Equal(f.Links.Index, g.Links.Index) && slices.Equal(f.Links.Value, g.Links.Value) &&
		slices.EqualFunc(f.Blocks, g.Blocks, func(a, b form.Block) bool { return a.Graph().Equal(b.Graph()) })
}
