package solve

import (
	"cmp"
	"context"
	"errors"

	"github.com/braid/braid/mcnf/internal/assign"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/whole"
)

// assignment drives traffic assignment, round by round.
type assignment struct {
	*judge
	owner      *Solver
	network    *plain.Network
	settings   Settings
	spareBytes int64 // for the bushes
	asked      bool  // whether the hard limits can be kept
}

// assign is the whole method of traffic assignment.
func (s *Solver) assign(ctx context.Context, j *judge, plan Plan, settings Settings) error {
	a := &assignment{judge: j, owner: s, network: plan.Network, settings: settings, spareBytes: settings.MaxMemory - plan.fixedBytes}
	end, err := a.solve(ctx)
	unreachable := errors.Is(err, assign.ErrUnreachable)
	if unreachable && a.refutesByClosure(NewPlan(a.hardLimits(), settings).Network) {
		return nil
	}
	if end != answered && (err == nil || unreachable) {
		end, err = a.refute(ctx, end)
	}
	if end == answered {
		return nil
	} else if err != nil && ctx.Err() == nil {
		return err
	}
	j.giveUp([]method{a}, end, err, settings.MaxIterations)
	return nil
}

func (a *assignment) solve(ctx context.Context) (ending, error) {
	defer a.log.Enter("phase2", &a.log.Phase2Seconds)()
	n := a.network
	a.log.Logf("structure: %d origins on %d nodes and %d arcs, by traffic assignment", len(n.Aggregates), n.Nodes, n.Arcs())
	if err := a.start(ctx); err != nil {
		return stalled, err
	}
	for {
		round, err := a.price(ctx)
		if err != nil {
			return stalled, err
		}
		if round.Converged && a.attempt() {
			return answered, nil
		}
		if round.Suspect {
			if end, err := a.refute(ctx, stalled); end == answered || err != nil {
				return end, err
			}
		}
		if a.log.Iterations >= a.settings.MaxIterations {
			return exhausted, nil
		}
		if round.Stalled {
			return stalled, nil
		}
		if err := a.improve(ctx); err != nil {
			return stalled, err
		}
	}
}

func (a *assignment) start(ctx context.Context) error {
	defer a.log.Enter("pricing", &a.log.Steps.Presolve)()
	solver := &a.owner.assignment
	solver.Update(a.network, assign.Settings{Tolerance: a.tolerance, MaxBytes: a.spareBytes, Runner: a.runner, Graphs: &a.owner.roads})
	if a.network.ImbalanceCertificate(a.tolerance) != nil {
		return assign.ErrUnreachable
	}
	if a.settings.From == nil {
		a.log.Start = heuristicStart
		return solver.Start(ctx)
	}
	a.log.Start = string(whole.Previous)
	return solver.Resume(ctx, a.network.Resume(a.settings.From))
}

// price has the solver price, and logs the round.
func (a *assignment) price(ctx context.Context) (assign.Round, error) {
	defer a.log.Enter("pricing", &a.log.Steps.Presolve)()
	r, err := a.owner.assignment.Price(ctx)
	if err != nil {
		return r, err
	}
	log := a.log
	log.PricingRounds++
	if log.PricingRounds == 1 {
		log.Logf("round %17s %17s %8s %8s %9s %9s %8s %6s", "objective", "bound", "gap", "overload", "arcs", "pairs", "cycles", "sweeps")
	}
	it := progress.Iteration{Number: log.Iterations, Measures: r.Measures, PCGIterations: log.PCGIterations - log.RecordedSteps()}
	log.Record(it)
	log.Logf("%5d %17.10e %17.10e %8.1e %8.1e %9d %9d %8d %6d", log.PricingRounds, r.Objective, r.DualObjective, r.Gap, r.PrimalResidual,
		r.Arcs, r.Pairs, r.Cycles, it.PCGIterations)
	return r, nil
}

// improve has the solver solve its master, which counts as one iteration.
func (a *assignment) improve(ctx context.Context) error {
	defer a.log.Enter("master", &a.log.Steps.PCG)()
	sweeps, err := a.owner.assignment.Improve(ctx)
	a.log.Iterations++
	a.log.PCGIterations += sweeps
	return err
}

// attempt gives the verdict optimal if the solver's point passes the check.
func (a *assignment) attempt() bool {
	defer a.timed()()
	if !a.measure(a.best(Optimal)) {
		a.log.Logf("the check finds a gap of %.1e and a primal residual of %.1e", a.result.Measures.Gap, a.result.Measures.PrimalResidual)
		return false
	}
	a.result.Status = Optimal
	return true
}

func (a *assignment) best(Status) *model.Point {
	return a.network.Restore(a.owner.assignment.Point(), false)
}

// refute asks the linear methods, once, whether any flows keep within the hard limits. It
// ends with their proof if none do, and otherwise as it was going to.
func (a *assignment) refute(ctx context.Context, otherwise ending) (ending, error) {
	if a.asked {
		return otherwise, nil
	}
	a.asked = true
	certificate, err := a.seekCertificate(ctx)
	if certificate != nil && a.infeasible(certificate) {
		return answered, nil
	}
	return otherwise, cmp.Or(err, ctx.Err())
}

// hardLimits returns the linear problem that has the same limits and no delays.
func (a *assignment) hardLimits() *model.Problem {
	return &model.Problem{Network: a.problem.Network.HardLimits(model.Saturation)}
}

// seekCertificate solves for the least cost within the hard limits, and returns the certificate if that is infeasible.
func (a *assignment) seekCertificate(ctx context.Context) (*model.Point, error) {
	const iterations = 500
	defer a.timed()()
	a.log.Logf("looking for any flows within the hard limits")
	settings := a.settings
	settings.From, settings.MaxIterations = nil, iterations
	settings.Tolerance = min(a.tolerance, (1-model.Saturation)/10) // a full kleinrock arc must not pass for feasible
	linear := &judge{problem: a.hardLimits(), tolerance: settings.Tolerance, runner: a.runner,
		log: progress.NewRecorder(ctx, a.owner.pool, nil), result: Result{Measures: NoMeasures}}
	if err := a.owner.solve(ctx, linear, settings); err != nil || linear.result.Status != Infeasible {
		return nil, err
	}
	return linear.result.Point, nil
}
