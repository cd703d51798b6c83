// Package colgen solves a network on a small part of its commodity-arc pairs and
// capacities, and brings in the rest by shortest paths under the prices. The same paths
// give a bound on the whole problem.
package colgen

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen/master"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/sparse"
)

// Settings controls a solve.
type Settings struct {
	Tolerance     float64
	MaxIterations int
	// MaxBytes bounds the memory of the subgraphs and the restricted problem.
	MaxBytes int64
	// From, if set, is an earlier point whose aggregates are the blocks.
	From   *model.Point
	Runner sparse.Runner

	// Accept is shown each point that looks optimal, and returns the answer or nil.
	Accept func(*model.Point) *model.Point
	// Refute is shown each certificate, and reports whether it holds.
	Refute func(*model.Point) bool
	// Sweeping is called before sweeps, and what it returns after them.
	Sweeping func() (done func())
	// Observe is shown each round.
	Observe func(Round)
}

// Round describes the point after a sweep.
type Round struct {
	Number, Iterations int
	Objective, Bound   float64
	Gap, Overload      float64 // relative
	// Arcs counts the commodity-arc pairs in use, and Variables those whose flow is open.
	Arcs, Variables, Rows int
	Work                  ipm.Stats
}

// Result says how a solve ended. Optimal means that Accept or Refute had its say;
// otherwise Point has the latest flows, with the prices of the best bound.
type Result struct {
	Status             ipm.Status
	Point              *model.Point
	Rounds, Iterations int
	Work               ipm.Stats
	// Build is the time spent laying out the restricted problems.
	Build time.Duration
}

// Applies reports whether a network can be priced: no cost may be negative.
func Applies(n *model.Network) bool {
	return !slices.ContainsFunc(n.Arcs, func(a model.Arc) bool { return a.Cost < 0 }) &&
		!slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool {
			return slices.ContainsFunc(c.Terms, func(t model.Term) bool { return t.OwnCost && t.Cost < 0 })
		})
}

// solver is the state of one solve.
type solver struct {
	settings   Settings
	result     Result
	net        *network
	aggregates []aggregate
	all        []*aggregate // each of them
	rows       *capacities
	fixedCost  float64 // of the lower bounds, and the network's constant

	lengths   lengths
	hierarchy *paths.Hierarchy
	corridors bool
	gains     gains // of the last sweep
	sweepers  []*sweeper

	program  *master.Program
	batches  []batch
	builders []builder
	loop     ipm.Solver

	proof     *model.Point // a certificate that is yet to be checked
	proven    float64      // the shortfall of the last one
	bestBound float64
	bestRows  []row
}

// Solve solves a network to which pricing applies. Each block lists commodities that
// may be merged. If ctx ends, the status is Canceled and the error is ctx's.
func Solve(ctx context.Context, n *model.Network, blocks [][]int32, settings Settings) (Result, error) {
	if proof := unbalanced(n, blocks, settings.Tolerance); proof != nil && settings.Refute(proof) {
		return Result{Status: ipm.Optimal}, nil
	}
	s := newSolver(n, blocks, settings)
	status, err := s.run(ctx)
	if err != nil && ctx.Err() == nil {
		return s.result, err
	} else if err != nil {
		status = ipm.Canceled
	}
	if s.result.Status, s.result.Work = status, s.program.Stats(); status != ipm.Optimal {
		s.result.Point = s.unfinished()
	}
	return s.result, err
}

func newSolver(m *model.Network, blocks [][]int32, settings Settings) *solver {
	n, runner := newNetwork(m), settings.Runner
	s := &solver{settings: settings, net: n, aggregates: make([]aggregate, len(blocks)), lengths: lengths{toll: make([]float64, n.arcs)}, bestBound: -infinity, fixedCost: m.Offset,
		sweepers: make([]*sweeper, runner.Workers()), builders: make([]builder, runner.Workers()), program: master.New(runner)}
	order := n.byOrigin(blocks)
	balancers := make([]balancer, runner.Workers())
	runner.Run(len(blocks), func(worker, k int) {
		s.aggregates[k].block = order[k]
		s.aggregates[k].init(n, blocks[order[k]], &balancers[worker])
	})
	for k := range s.aggregates {
		s.all = append(s.all, &s.aggregates[k])
		for _, t := range s.aggregates[k].terms {
			s.fixedCost += t.lower * t.cost
		}
	}
	s.rows = newCapacities(n, s.aggregates, runner)
	n.unit = cmp.Or(max(n.typicalCost(s.aggregates), s.rows.typicalPrice()), 1)
	s.rows.firstPenalty, s.program.MaxBytes = n.unit, settings.MaxBytes/2
	return s
}

// run is the method: each round prices, and then takes a few interior-point steps.
func (s *solver) run(ctx context.Context) (ipm.Status, error) {
	if err := s.start(ctx); err != nil {
		return ipm.Canceled, err
	}
	if s.proof != nil && s.prove(ctx, s.proof) {
		return ipm.Optimal, nil
	}
	at, limits := position{margin: infinity}, newLimits(s.settings.Tolerance)
	for {
		if err := s.survey(ctx, &at); err != nil {
			return ipm.Canceled, err
		} else if at.cutOff && s.settings.Refute(s.point(0, false)) {
			return ipm.Optimal, nil
		} else if at.cutOff {
			return ipm.Stalled, nil
		}
		if s.report(&at); limits.met(&at) {
			if answer := s.settings.Accept(s.point(1, true)); answer != nil {
				s.addSpares(answer)
				return ipm.Optimal, nil
			}
		}
		if limits.suspect(&at, s.highestPenalty(), s.corridors) {
			if proof, err := s.refutes(ctx); err != nil {
				return ipm.Canceled, err
			} else if proof != nil && s.prove(ctx, proof) {
				return ipm.Optimal, nil
			}
		}
		switch {
		case s.result.Iterations >= s.settings.MaxIterations:
			return ipm.IterationLimit, nil
		case limits.stalled(&at):
			return ipm.Stalled, nil
		}
		if status, err := s.advance(ctx, &at); status != ipm.Optimal || err != nil {
			return status, err
		}
	}
}

// start finds the first subgraphs and prices.
func (s *solver) start(ctx context.Context) error {
	defer s.settings.Sweeping()()
	s.setLengths()
	if err := s.chooseSearch(ctx); err != nil {
		return err
	} else if s.settings.From != nil {
		s.resume(s.settings.From)
		return nil
	}
	return s.open(ctx)
}
