// Package colgen solves a network by column and row generation. Each aggregate has a
// subgraph, a capacity is a row of the master only while it may bind, and shortest paths
// under the master's prices bring in more arcs and give a bound on the whole problem.
//
// A caller drives a Solver: Update, then Start or Resume, then Price and Improve in turn.
package colgen

import (
	"context"
	"fmt"
	"math"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/colgen/master"
	"github.com/braid/braid/mcnf/internal/colgen/pricing"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

var infinity = math.Inf(1)

// Settings controls a solve.
type Settings struct {
	Tolerance float64
	// MaxBytes bounds the memory of the subgraphs and the master.
	MaxBytes int64
	Runner   sparse.Runner
	// FreeWeight lets the opening lower the network's LevelCost to a weight that suits the costs.
	FreeWeight bool
}

// A Solver lasts from one solve to the next. It keeps all its memory, and its graph and
// contraction hierarchy while the arcs stay the same, but nothing that could change an
// answer. The zero value is ready for Update.
type Solver struct {
	columns
	settings Settings
	loads    rows.Loads
	active   rows.Active
	pricer   pricing.Pricer
	master   master.Master

	heuristic heuristic
	opening   opening
	prices    rows.Prices // of the last round
	best      rows.Prices // of the best bound
	position  position
	stopping  stopping
	draft     *plain.Point
}

// Update takes up a network, which must have no negative cost, and no sizes in its rows.
func (s *Solver) Update(n *plain.Network, settings Settings) {
	s.settings = settings
	s.columns.load(n, settings.Runner)
	s.loads.Reset(s.network, s.aggregates, settings.Runner)
	s.active.Reset(&s.loads, s.network.Unit)
	s.pricer.Reset(s.network, s.aggregates, &s.loads, settings.Runner)
	s.pricer.MaxBytes = settings.MaxBytes
	s.master.Reset(settings.Runner, settings.MaxBytes/2)
	s.best = s.best[:0]
	s.opening.open, s.opening.rounds = false, 0
	s.position = newPosition()
	s.stopping = newStopping(settings.Tolerance)
}

// Start finds the first subgraphs. The supplies must balance. Where aggregates have bounds of
// their own, the Lagrangian heuristic finds first prices too. If those run away, it returns
// what may be a certificate of infeasibility.
func (s *Solver) Start(ctx context.Context) (*Certificate, error) {
	if err := s.pricer.ChooseMethod(ctx); err != nil {
		return nil, err
	}
	if s.columns.bounded() {
		return s.heuristic.run(ctx, heuristicInput{s.prover(), &s.active, s.settings})
	}
	_, err := s.pricer.Sweep(ctx, pricing.Sweep{Mode: pricing.AllOrNothing})
	s.loads.Collect(false)
	return nil, err
}

// Resume is in place of Start. It takes the subgraphs, flows and prices of an earlier point.
func (s *Solver) Resume(ctx context.Context, from *plain.Point) error {
	const trace = 1e-6 // the share of the typical cost below which an earlier price is left out
	if err := s.pricer.ChooseMethod(ctx); err != nil {
		return err
	}
	n := s.network
	s.active.Select(from.Prices, func(row int32) bool {
		return n.Rows.Capacity[row] < infinity && from.Prices[row] > trace*n.Unit && from.Prices[row] < infinity
	})
	s.active.Level.X = from.Level * n.Rows.LevelCost
	s.columns.restore(from)
	return nil
}

// Point returns the present flows, with the prices of the last round.
func (s *Solver) Point() *plain.Point { return s.pointAt(s.prices, nil) }

// Draft is Point, but its flows last only until the next Draft.
func (s *Solver) Draft() *plain.Point {
	s.draft = s.pointAt(s.prices, s.draft)
	return s.draft
}

// Best returns the present flows without their cycles, with the prices of the best bound.
func (s *Solver) Best() *plain.Point {
	s.columns.cancelCycles()
	return s.pointAt(s.best, nil)
}

// pointAt takes over the storage of an old point's flows, unless that is nil.
func (s *Solver) pointAt(prices rows.Prices, old *plain.Point) *plain.Point {
	scale := 1.0
	if s.costless {
		scale = 0
	}
	p := s.columns.duals(prices, &s.pricer, scale)
	p.Level = s.network.Rows.Level(s.active.Level.X)
	for k := 0; old != nil && k < min(len(old.Aggregates), len(p.Aggregates)); k++ {
		p.Aggregates[k].Flow = old.Aggregates[k].Flow
	}
	s.columns.writeFlows(p)
	return p
}

// Memory returns the bytes that subgraphs of the given size take, with their shares of
// the answer, of its crossover and of the garbage between collections.
func Memory(variables, arcs float64) float64 {
	const variableBytes = 1600
	return variableBytes*variables + tuning.ArcBytes*arcs
}

// afford returns an error if subgraphs of the given size need more memory than there is.
func (s Settings) afford(variables, arcs int) error {
	if need := int64(Memory(float64(variables), float64(arcs))); need > s.MaxBytes {
		return fmt.Errorf("the routes so far need %s that the limit leaves for them", machine.Shortage(need, s.MaxBytes))
	}
	return nil
}
