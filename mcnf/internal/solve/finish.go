package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

const (
	// vertexResidual is the primal residual that a vertex is promised to be within.
	vertexResidual = 1e-10
	// finishTries is how many optimal points may fail to be finished before one is
	// returned as it is.
	finishTries = 3
	// earlyGap is where the first try is made. On the speed suite a looser gap costs
	// about as much in repairs as it saves in iterations.
	earlyGap = 3e-6
	// cleanEffort and vertexEffort bound the first try, in passes over the form, of
	// which an iteration takes ten or more. Each failure doubles them.
	cleanEffort, vertexEffort = 100, 20_000
	// blurred is the traces' share of the cost from which more iterations are cheaper
	// than the repairs, on a form of more than smallForm arcs.
	blurred, smallForm = 3e-5, 2000
)

// The first two reasons pass with more iterations, so they do not count as failures.
var (
	errBlurred = errors.New("the traces cannot yet be told from the flows")
	errLoose   = errors.New("the vertex is only as feasible as the loose tolerance asks")
	errCheck   = errors.New("the result fails the check")
)

// finishing is what is left from the points that could not be finished.
type finishing struct {
	failures int
	fallback *Result // the answer if no later point does better
}

// A draft is a point near the optimum, as the values of some form.
type draft struct {
	form   *form.Form
	values *form.Values
	sizes  simplex.Sizes
	// judge makes settled values, whose duals may be new, the solution and measures it.
	judge func(v *form.Values, newDuals bool) check.Measures
	// judgeInterior does that with the point as it was.
	judgeInterior func() check.Measures
}

// finishValues finishes a point of the whole form, of which each call to values
// returns a new copy.
func (r *run) finishValues(values func() *form.Values) bool {
	if r.settings.Vertex || r.hasFlows() {
		return r.finishDraft(r.wholeDraft(values))
	} else if r.judgeMended(values(), form.Exact).Within(r.settings.Tolerance) {
		r.result.Status = Optimal
	}
	return r.result.Status == Optimal
}

// hasFlows reports whether the problem is a network, or mostly one.
func (r *run) hasFlows() bool {
	_, arcs := r.form.Size()
	return r.model.LP == nil || 2*arcs > r.model.LP.A.Cols
}

func (r *run) wholeDraft(values func() *form.Values) draft {
	return draft{r.form, values(), simplex.Sizes{Least: largestOrigin(r.model)},
		func(v *form.Values, _ bool) check.Measures { return r.judgeMended(v, form.Clean) },
		func() check.Measures { return r.judgeMended(values(), form.Exact) }}
}

// acceptEarly is accept, but also has the loop show it one point short of the
// tolerance. The face can often be told by then, and the finish finds its exact optimum.
func (r *run) acceptEarly(p *program) func(*ipm.Point) bool {
	accept, tried := r.accept(p), false
	if p.uncoupled() || !r.hasFlows() || r.settings.Tolerance >= earlyGap {
		return accept
	}
	p.tolerance = earlyGap
	return func(point *ipm.Point) bool {
		if r.result.History[len(r.result.History)-1].Gap <= r.settings.Tolerance {
			return accept(point)
		} else if tried {
			return false
		}
		defer r.enter("check", &r.stats.Steps.Check)()
		tried = true
		if err := r.settle(r.wholeDraft(func() *form.Values { return p.values(r.pool) }), true); err != nil {
			r.logf("not finished: %v", err)
			return false
		}
		r.result.Status = Optimal
		return true
	}
}

// finishStalled gives a loop that stalled near the optimum its status, if it can.
// If not, the solution is the point where it stalled.
func (r *run) finishStalled(p *program) bool {
	near := func(it Iteration) bool { return max(it.Gap, it.PrimalResidual) <= blurred }
	if r.judge(p.values(r.pool), form.Exact).PrimalResidual > nearlyFeasible && !slices.ContainsFunc(r.result.History, near) {
		return r.fallBack()
	}
	return r.accept(p)(nil) || r.fallBack()
}

// finishPoint finishes a network's point, with work that follows its flows.
func (r *run) finishPoint(p *model.Point) bool {
	judge := func(p *model.Point) check.Measures {
		r.result.Point, r.result.Measures = p, check.Optimality(r.model, p, r.pool)
		return r.result.Measures
	}
	core := purify.NewCore(r.model.Network, p, r.pool)
	return r.finishDraft(draft{core.Form, core.Values, core.Sizes,
		func(v *form.Values, newDuals bool) check.Measures { return judge(core.Lift(v, newDuals)) },
		func() check.Measures { return judge(p) }})
}

// finishDraft cleans a point, or takes it to a vertex, and checks the result. It
// reports whether the solve has its status. If not, the caller should come back with
// a closer point, or else call fallBack.
func (r *run) finishDraft(d draft) bool {
	err := r.settle(d, false)
	if err == nil {
		r.result.Status = Optimal
		return true
	}
	r.logf("not finished: %v", err)
	if r.tries.fallback == nil {
		if !d.judgeInterior().Within(r.settings.Tolerance) {
			return false
		} else if r.settings.Vertex {
			r.keep(Stalled, "no vertex was reached: this point is optimal to the tolerance, but not basic")
		} else {
			r.keep(Optimal, "the flows could not be cleaned, and may hold traces")
		}
	}
	if !errors.Is(err, errBlurred) && !errors.Is(err, errLoose) {
		r.tries.failures++
	}
	return r.tries.failures >= finishTries && r.fallBack()
}

// settle makes the solution out of a draft, or says why it is no answer. The duals of
// an early draft are not good enough as they are.
func (r *run) settle(d draft, early bool) error {
	cycles := func() bool { return r.model.Network != nil && purify.Cycles(d.form, d.values, r.pool) }
	cycles()
	share := purify.Traces(d.form, d.values, r.pool)
	if _, arcs := d.form.Size(); share > blurred && arcs > smallForm && r.settings.Tolerance > blurred/100 {
		return errBlurred
	}
	settings := simplex.Settings{Basic: r.settings.Vertex, Prove: r.settings.Vertex || early, Twins: r.model.LP != nil, Sizes: d.sizes, Runner: r.pool}
	settings.Effort, settings.PushEffort = r.effort(early)
	for range finishTries {
		result, err := simplex.Settle(r.ctx, d.form, d.values, settings)
		if err != nil {
			return err
		}
		r.logf("finish: %d pushes and %d pivots", result.Pushes, result.Pivots)
		if settings.Basic && cycles() { // merged demands split into a vertex only if there are none
			continue
		}
		if result.Proven != nil && d.judge(result.Proven, true).Within(r.settings.Tolerance) || d.judge(result.Values, false).Within(r.settings.Tolerance) {
			return r.feasibleEnough()
		}
		break
	}
	return errCheck
}

// effort returns the work that a try may take. Unless a vertex depends on it, that is
// small beside the solve so far, whose PCG steps each took a few passes. An early try
// gets as much as the four or so iterations that it would save.
func (r *run) effort(early bool) (repair, push int) {
	steps := 0
	for _, it := range r.result.History {
		steps += it.PCGIterations
	}
	if repair = cleanEffort + steps/2; early {
		repair = cleanEffort + 2*steps
	}
	if r.settings.Vertex {
		if push = vertexEffort; !early {
			repair = vertexEffort
		}
	}
	return repair << r.tries.failures, push << r.tries.failures
}

// feasibleEnough turns down a vertex that is feasible only to the tolerance, but
// keeps it to fall back on.
func (r *run) feasibleEnough() error {
	if residual := r.result.Measures.PrimalResidual; r.settings.Vertex && residual > vertexResidual {
		err := fmt.Errorf("the vertex is feasible only to %.1e", residual)
		r.keep(Optimal, err.Error()+": the data may not balance more closely")
		if residual > 100*vertexResidual {
			return errLoose
		}
		return err
	}
	return nil
}

// keep makes the present solution, which has passed the check, the one to fall back on.
func (r *run) keep(status Status, lack string) {
	r.tries.fallback = &Result{Status: status, Message: lack, Point: r.result.Point, Measures: r.result.Measures}
}

// fallBack ends a solve that can go no further with the solution that was kept, if any.
func (r *run) fallBack() bool {
	f := r.tries.fallback
	if f == nil || f.Status != Optimal && r.ctx.Err() != nil {
		return false
	}
	r.logf("warning: %s", f.Message)
	r.result.Status, r.result.Message, r.result.Point, r.result.Measures = f.Status, f.Message, f.Point, f.Measures
	return true
}

// largestOrigin returns the largest bound that a form may have taken out of its
// supplies and right-hand sides, in order to count a variable from there.
func largestOrigin(m *model.Problem) (largest float64) {
	const remote = 1e6 // a program's bounds beyond this stay where they are
	if m.LP != nil {
		for _, lower := range m.LP.Lower {
			if math.Abs(lower) <= remote {
				largest = max(largest, math.Abs(lower))
			}
		}
		return largest
	}
	for _, c := range m.Network.Commodities {
		for _, t := range c.Terms {
			if t.Lower != 0 {
				largest = max(largest, math.Abs(t.Lower))
			}
		}
	}
	return largest
}
