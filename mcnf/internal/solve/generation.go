package solve

import (
	"context"

	"github.com/braid/braid/mcnf/internal/colgen"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/simplex/purify"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// generation drives column generation, round by round.
type generation struct {
	*crossover
	solver   *colgen.Solver
	core     *purify.Workspace
	plan     Plan
	settings Settings
}

func (g *generation) solve(ctx context.Context) (ending, error) {
	defer g.log.Enter("phase2", &g.log.Phase2Seconds)()
	n := g.plan.Network
	g.log.Logf("structure: %d network blocks on %d nodes and %d arcs, by column generation", len(n.Aggregates), n.Nodes, n.Arcs())
	end, err := g.run(ctx)
	if end != stalled || err != nil || g.settings.From == nil {
		return end, err
	}
	// The earlier point may be to blame, and the whole network, which comes next, is far dearer.
	g.log.Recovering("without the earlier solution")
	g.settings.From, g.failures = nil, 0
	return g.run(ctx)
}

// run takes the method from its start to its end.
func (g *generation) run(ctx context.Context) (ending, error) {
	certificate, err := g.start(ctx)
	if err != nil {
		return stalled, err
	}
	if g.refutes(ctx, certificate) {
		return answered, nil
	}
	end, err := g.rounds(ctx)
	if end != answered && err == nil && g.settle(ctx) {
		return answered, nil
	}
	return end, err
}

// start finds the first subgraphs and prices, or what may be a certificate.
func (g *generation) start(ctx context.Context) (*colgen.Certificate, error) {
	defer g.timedPricing()()
	n, tolerance := g.plan.Network, g.tolerance
	if g.vertex { // a vertex must be feasible however loose the gap
		tolerance = min(tolerance, looseVertex)
	}
	g.log.Start = heuristicStart
	g.solver.Update(n, colgen.Settings{Tolerance: tolerance, MaxBytes: g.settings.MaxMemory - g.plan.fixedBytes, Runner: g.runner, FreeWeight: g.settings.FreeWeight})
	if certificate := n.ImbalanceCertificate(tolerance); certificate != nil {
		return &colgen.Certificate{Point: certificate}, nil
	}
	if g.settings.From == nil {
		return g.solver.Start(ctx)
	}
	g.log.Start = string(whole.Previous)
	return nil, g.solver.Resume(ctx, n.Resume(g.settings.From))
}

// rounds prices and improves in turn, until there is a verdict or no way on.
func (g *generation) rounds(ctx context.Context) (ending, error) {
	for {
		round, err := g.price(ctx)
		if err != nil {
			return stalled, err
		}
		g.adoptLevelCost()
		if round.Converged && g.attempt(ctx, g.candidate()) {
			return answered, nil
		}
		if round.Priced && g.attemptRepair(ctx, g.candidate()) {
			return answered, nil
		}
		if round.Suspect {
			certificate, err := g.solver.Certificate(ctx)
			if err != nil {
				return stalled, err
			}
			if g.refutes(ctx, certificate) {
				return answered, nil
			}
		}
		if g.log.Iterations >= g.settings.MaxIterations {
			return exhausted, nil
		}
		if round.Stalled || g.failures >= crossoverTries {
			return stalled, nil
		}
		if moved, err := g.improve(ctx); !moved {
			return stalled, err
		}
	}
}

func (g *generation) timedPricing() (leave func()) {
	return g.log.Enter("pricing", &g.log.Steps.Presolve)
}

// price has the solver price, and logs the round.
func (g *generation) price(ctx context.Context) (colgen.Round, error) {
	defer g.timedPricing()()
	r, err := g.solver.Price(ctx)
	if err != nil {
		return r, err
	}
	log := g.log
	log.PricingRounds++
	if r.Unreachable {
		return r, nil
	}
	if log.PricingRounds == 1 {
		log.Logf("round iter %17s %17s %8s %8s %9s %9s %6s %5s %5s", "objective", "bound", "gap", "overload", "pairs", "variables", "rows", "tight", "pcg")
	}
	it := progress.Iteration{Number: log.Iterations, PCGIterations: log.PCGIterations - log.RecordedSteps(),
		Measures: model.Measures{Objective: r.Objective, DualObjective: r.Bound, Gap: r.Gap, PrimalResidual: r.Overload}}
	log.Record(it)
	log.Logf("%5d %4d %17.10e %17.10e %8.1e %8.1e %9d %9d %6d %5d %5d", log.PricingRounds, it.Number, r.Objective, r.Bound, r.Gap, r.Overload,
		r.Arcs, r.Variables, r.Rows, g.solver.Work().SchurRows, it.PCGIterations)
	return r, nil
}

// improve has the solver step its master, and enters the work.
func (g *generation) improve(ctx context.Context) (moved bool, err error) {
	before := g.solver.Work()
	done, err := g.solver.Improve(ctx, g.settings.MaxIterations-g.log.Iterations)
	g.log.Iterations += done.Iterations
	g.log.Steps.Order += done.Build.Seconds()
	g.log.AddWork(before, g.solver.Work())
	return !done.Stalled && err == nil, err
}

// refutes reports whether a certificate, which may be nil, holds. If so, it looks for a clearer one.
func (g *generation) refutes(ctx context.Context, certificate *colgen.Certificate) bool {
	n := g.plan.Network
	if certificate == nil || !g.infeasible(n.Restore(certificate.Point, true)) {
		return false
	}
	if clearer := g.solver.Explain(ctx, certificate); clearer != nil {
		g.infeasible(n.Restore(clearer, true))
	}
	return true
}

// candidate returns the solver's point, cut down to the part that crossover can move.
func (g *generation) candidate() candidate {
	defer g.timed()()
	measure := func(p *plain.Point) bool {
		g.solver.AddSpares(p)
		return g.measure(g.plan.Network.Restore(p, false))
	}
	core := g.core.NewCore(g.plan.Network, g.solver.Draft(), g.runner)
	return candidate{form: core.Form, values: core.Values, sizes: core.Sizes,
		measure:         func(v *form.Values, newDuals bool) bool { return measure(core.Lift(v, newDuals)) },
		measureInterior: func() bool { return measure(g.solver.Point()) }}
}

func (g *generation) best(Status) *model.Point {
	n, p := g.plan.Network, g.solver.Best()
	if restored := n.Restore(p, false); g.meetsDemands(restored, finest) || g.log.PricingRounds == 0 {
		return restored
	}
	// The master holds several sources to their supplies only as it converges.
	core := g.core.NewCore(n, p, g.runner)
	core.Form.Rebalance(core.Values, g.runner)
	return n.Restore(core.Lift(core.Values, false), false)
}

// adoptLevelCost has the judge take the level at the cost that the opening has left it.
func (g *generation) adoptLevelCost() {
	if cost := g.plan.Network.Rows.LevelCost; cost != g.problem.Network.LevelCost {
		network := *g.problem.Network
		network.LevelCost = cost
		g.problem = &model.Problem{Name: g.problem.Name, Network: &network}
	}
}

// attemptRepair is attempt for a candidate whose duals are good, but whose flows overload some rows
// along routes that tie. Pivots mend that more surely than steps do at so small a μ. A failure does not count.
func (g *generation) attemptRepair(ctx context.Context, c candidate) bool {
	defer g.timed()()
	return g.cross(ctx, c, false) == nil
}
