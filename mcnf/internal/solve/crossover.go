package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// The first two reasons pass with more iterations, so they do not count as failures.
var (
	errBlurred = errors.New("the traces cannot yet be told from the flows")
	errLoose   = errors.New("the vertex is only as feasible as the loose tolerance asks")
	errCheck   = errors.New("the result fails the check")
)

// crossover takes a method's points onto the optimal face, or on to a vertex, and to the judge.
type crossover struct {
	*judge
	vertex   bool
	memory   *simplex.Memory
	failures int
	fallback *Result // has passed the check, and is the answer if no later point does better
}

// A candidate is a point near the optimum, as the values of some form.
type candidate struct {
	form   *form.Form
	values *form.Values
	sizes  simplex.Sizes
	// measure is judge.measure for other values of the form, whose duals may be new, and
	// measureInterior for the point as it was.
	measure         func(v *form.Values, newDuals bool) bool
	measureInterior func() bool
}

// attempt reports whether a candidate leads to a verdict. If not, the method should come
// back with a closer one. After a few failures the verdict is on an interior point.
func (x *crossover) attempt(ctx context.Context, c candidate) bool {
	defer x.timed()()
	err := x.cross(ctx, c, false)
	if err == nil {
		return true
	}
	if x.fallback == nil {
		if !c.measureInterior() {
			return false
		}
		if x.vertex {
			x.keep(Stalled, "no vertex was reached: this point is optimal to the tolerance, but not basic")
		} else {
			x.keep(Optimal, "the flows could not be cleaned, and may hold traces")
		}
	}
	if !errors.Is(err, errBlurred) && !errors.Is(err, errLoose) {
		x.failures++
	}
	return x.failures >= crossoverTries && x.settle(ctx)
}

// attemptEarly is attempt for a candidate short of the tolerance, whose duals are not good
// enough as they are. A failure does not count.
func (x *crossover) attemptEarly(ctx context.Context, c candidate) bool {
	defer x.timed()()
	return x.cross(ctx, c, true) == nil
}

// cross gives the verdict Optimal, or logs and returns why it cannot.
func (x *crossover) cross(ctx context.Context, c candidate, early bool) error {
	err := x.purifyAndPivot(ctx, c, early)
	if err == nil {
		err = x.checkVertex()
	}
	if err != nil {
		x.log.Logf("crossover failed: %v", err)
		return err
	}
	x.result.Status = Optimal
	return nil
}

func (x *crossover) purifyAndPivot(ctx context.Context, c candidate, early bool) error {
	cancelCycles := func() bool { return x.problem.Network != nil && purify.Cycles(c.form, c.values, x.runner) }
	cancelCycles()
	share := purify.Traces(c.form, c.values, x.runner)
	if _, arcs := c.form.Size(); share > blurred && arcs > smallForm && x.tolerance > blurred/100 {
		return errBlurred
	}
	settings := simplex.Settings{Vertex: x.vertex, Prove: x.vertex || early, SplitFree: x.problem.LP != nil, Sizes: c.sizes, Runner: x.runner}
	settings.Effort, settings.PushEffort = x.effort(early)
	for range crossoverTries {
		result, err := x.memory.Crossover(ctx, c.form, c.values, settings)
		if err != nil {
			return err
		}
		x.log.Logf("crossover: %d pushes and %d pivots", result.Pushes, result.Pivots)
		if x.vertex && cancelCycles() { // an aggregate's flow decomposes into a vertex only if it has none
			continue
		}
		if result.Proven != nil && c.measure(result.Proven, true) || c.measure(result.Values, false) {
			return nil
		}
		break
	}
	return errCheck
}

// effort returns the work that a try may take. Unless a vertex depends on it, that is
// small beside the solve so far, whose PCG steps each took a few passes. An early try
// gets as much as the four or so iterations that it would save.
func (x *crossover) effort(early bool) (repair, push int) {
	switch steps := x.log.RecordedSteps(); {
	case early:
		repair = faceEffort + 2*steps
	case x.vertex:
		repair = vertexEffort
	default:
		repair = faceEffort + steps/2
	}
	if x.vertex {
		push = vertexEffort
	}
	return repair << x.failures, push << x.failures
}

// checkVertex turns down a vertex that is feasible only to the tolerance, but keeps it to fall back on.
func (x *crossover) checkVertex() error {
	residual := x.result.Measures.PrimalResidual
	if !x.vertex || residual <= vertexResidual {
		return nil
	}
	err := fmt.Errorf("the vertex is feasible only to %.1e", residual)
	x.keep(Optimal, err.Error()+": the data may not balance more closely")
	if residual > looseVertex {
		return errLoose
	}
	return err
}

// keep makes the judge's point, which has passed the check, the one to fall back on.
func (x *crossover) keep(status Status, lack string) {
	x.fallback = &Result{Status: status, Message: lack, Point: x.result.Point, Measures: x.result.Measures}
}

// settle is fallBack for a point that is an answer. Any other waits until the recoveries have failed.
func (x *crossover) settle(ctx context.Context) bool {
	return x.fallback != nil && x.fallback.Status == Optimal && x.fallBack(ctx)
}

// fallBack makes the point that was kept the result, if there is one.
func (x *crossover) fallBack(ctx context.Context) bool {
	if x.fallback == nil || x.fallback.Status != Optimal && ctx.Err() != nil {
		return false
	}
	x.log.Logf("warning: %s", x.fallback.Message)
	x.result = *x.fallback
	return true
}
