package solve

import (
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/colgen"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// price solves a network by pricing. It reports whether that ended the solve: after a
// stall the whole network takes over, if it fits.
func (r *run) price(plan Plan) (done bool, err error) {
	defer r.enter("phase2", &r.stats.Phase2Seconds)()
	n := r.model.Network
	settings := colgen.Settings{Tolerance: r.settings.Tolerance, MaxIterations: r.settings.MaxIterations, MaxBytes: r.settings.MaxMemory - plan.fixedBytes,
		Runner: r.pool, Accept: r.acceptPriced, Refute: r.refutePriced, Observe: r.roundObserver(),
		Sweeping: func() func() { return r.enter("pricing", &r.stats.Steps.Presolve) }}
	if r.settings.Vertex { // a vertex must be feasible however loose the gap
		settings.Tolerance = min(settings.Tolerance, 100*vertexResidual)
	}
	if r.stats.Start = Warm; r.settings.From != nil {
		from := *r.settings.From
		from.Aggregates = form.Regroup(r.settings.From, plan.blocks)
		settings.From, r.stats.Start = &from, Previous
	}
	r.logf("structure: %d network blocks on %d nodes and %d arcs, priced", len(plan.blocks), n.Nodes, len(n.Arcs))
	result, err := colgen.Solve(r.ctx, n, plan.blocks, settings)
	r.stats.Iterations, r.stats.PricingRounds = result.Iterations, result.Rounds
	r.stats.Steps.Order += result.Build.Seconds()
	r.book(1, []ipm.Stats{result.Work}, []time.Duration{1})
	switch {
	case r.result.Status != "", err == nil && r.fallBack():
		return true, nil
	case result.Status == ipm.Stalled && err == nil && plan.WholeBytes <= r.settings.MaxMemory:
		r.logf("stalled: recovering on the whole network")
		r.stats.Recoveries++
		return false, nil
	}
	if settled, err := r.nameEnding(result.Status, err); settled {
		return true, err
	}
	defer r.enter("check", &r.stats.Steps.Check)()
	r.result.Point, r.result.Measures = result.Point, check.Optimality(r.model, result.Point, r.pool)
	return true, nil
}

func (r *run) acceptPriced(p *model.Point) *model.Point {
	defer r.enter("check", &r.stats.Steps.Check)()
	if !r.finishPoint(p) {
		return nil
	}
	return r.result.Point
}

func (r *run) refutePriced(certificate *model.Point) bool {
	defer r.enter("check", &r.stats.Steps.Check)()
	return r.certify(certificate)
}

// roundObserver returns a function that logs and records each round.
func (r *run) roundObserver() func(colgen.Round) {
	steps := 0
	return func(at colgen.Round) {
		if at.Number == 1 {
			r.logf("round iter %17s %17s %8s %8s %9s %9s %6s %5s %5s", "objective", "bound", "gap", "overload", "pairs", "variables", "rows", "tight", "pcg")
		}
		it := Iteration{at.Iterations, check.Measures{Objective: at.Objective, DualObjective: at.Bound, Gap: at.Gap, PrimalResidual: at.Overload}, at.Work.PCGSteps - steps}
		steps, r.result.History = at.Work.PCGSteps, append(r.result.History, it)
		r.logf("%5d %4d %17.10e %17.10e %8.1e %8.1e %9d %9d %6d %5d %5d", at.Number, at.Iterations, at.Objective, at.Bound, at.Gap, at.Overload,
			at.Arcs, at.Variables, at.Rows, at.Work.SchurRows, it.PCGIterations)
	}
}
