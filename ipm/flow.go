package ipm

import (
	"context"

	"github.com/braid/braid/ipm/internal/flow"
	"github.com/braid/braid/ipm/internal/lanes"
	"github.com/braid/braid/ipm/internal/newton"
)

// A Flow is some of a Network's blocks without their linking entries.
type Flow struct {
	system flowSystem
	span   lanes.Span
}

// Restrict returns the flow's share of a problem on the whole Network and of a
// point with all its vectors in place. They share storage with the originals.
func (f Flow) Restrict(problem Problem, point Point) (Problem, Point) {
	g := f.span
	part := Problem{System: f.system, RHS: g.Rows(problem.RHS), Cost: g.Cols(problem.Cost)}
	if problem.Upper != nil {
		part.Upper = g.Cols(problem.Upper)
	}
	return part, Point{X: g.Cols(point.X), Y: g.Rows(point.Y), Z: g.Cols(point.Z), W: g.Cols(point.W)}
}

// Stats returns the work done so far.
func (f Flow) Stats() Stats { return Stats(f.system.Stats()) }

// flowSystem is the System of a Flow.
type flowSystem struct{ *flow.System }

func (s flowSystem) Solve(ctx context.Context, dx, dy, r []float64, accuracy Accuracy) error {
	return s.System.Solve(ctx, dx, dy, r, newton.Accuracy(accuracy))
}

func (s flowSystem) ReducedCost(dst, cost, y []float64) {
	answerProbe(s, dst)
	s.System.ReducedCost(dst, cost, y)
}

func (s flowSystem) traits() traits { return traits{flow: s.System} }
