// Package master is the restricted master problem: the subgraphs' variables under the
// active rows. It lays them out for package newton, takes a few interior-point steps, and
// writes the new point back, so that the next round starts from it.
package master

import (
	"context"
	"errors"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/master/newton"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

// A Problem is what the master is made of.
type Problem struct {
	Network    *subgraph.Network
	Aggregates []subgraph.Aggregate
	Active     *rows.Active
	Loads      *rows.Loads
	ArcPrices  []float64 // of the last sweep
	Offset     float64   // a constant in the objective
	// Mu is the complementarity that new variables start with, and Target the μ to step towards.
	Mu, Target float64
}

// A Master keeps its memory from one round, and one solve, to the next.
type Master struct {
	problem  Problem
	program  *newton.Program
	runner   sparse.Runner
	batches  []batch
	builders []builder
	loop     ipm.Solver
}

// A batch is the aggregates of one newton.Batch, and what their trees take of the rows
// and the objective while the chords are empty.
type batch struct {
	aggregates []subgraph.Aggregate
	used       []float64
	cost       float64
	err        error
}

// Reset readies the master for a new solve, with so much memory for its preconditioner.
func (m *Master) Reset(runner sparse.Runner, maxBytes int64) {
	if m.runner != runner {
		*m = Master{program: newton.New(runner), runner: runner, builders: make([]builder, runner.Workers())}
	}
	m.program.Reset(maxBytes)
}

// Stats returns the work done since Reset.
func (m *Master) Stats() ipm.Stats { return m.program.Stats() }

// Build lays out a problem, at the point that its variables have.
func (m *Master) Build(problem Problem) (err error) {
	m.problem = problem
	p, links := m.program, len(problem.Active.Rows)
	p.Lay(m.deal(), links)
	m.runner.Run(len(p.Batches), func(worker, i int) {
		b := &m.batches[i]
		b.used, b.cost = buffer.Zeroed(b.used, links), 0
		m.builders[worker].write(&m.problem, b, p, p.Batches[i])
		b.err = p.Order(p.Batches[i])
	})
	first, _, _ := p.Link(0)
	p.Offset = problem.Offset
	for _, b := range m.batches[:len(p.Batches)] {
		kernels.Combine(p.RHS[first:], 1, p.RHS[first:], -1, b.used)
		p.Offset += b.cost
		err = errors.Join(err, b.err)
	}
	m.writeRows()
	return err
}

// deal cuts the aggregates into batches, each with enough work to be worth adding up its
// rows. They may be half that large if there would otherwise be too few for a large machine.
func (m *Master) deal() (sizes []newton.Size) {
	aggregates := m.problem.Aggregates
	variables, arcs := subgraph.Size(aggregates)
	ample := max(tuning.LeastBatch, len(m.problem.Active.Rows))
	enough := min(ample, max(ample/2, (variables+arcs/tuning.TreeArcsPerVariable)/tuning.WantedBatches))
	var size newton.Size
	first, work := 0, 0
	for k := range aggregates {
		a := &aggregates[k]
		if len(a.Merges) > 0 {
			size.Nodes += len(a.Merges) + 1
			size.Arcs += len(a.Merges) + len(a.Chords)
			size.Chords += len(a.Chords)
		}
		work += len(a.Merges) + len(a.Chords) + len(a.Arc)/tuning.TreeArcsPerVariable
		if work >= enough || k == len(aggregates)-1 {
			sizes = append(sizes, size)
			m.batches = buffer.Resized(m.batches, len(sizes))
			m.batches[len(sizes)-1].aggregates = aggregates[first : k+1]
			size, first, work = newton.Size{}, k+1, 0
		}
	}
	return sizes
}

func (m *Master) writeRows() {
	p, active, plain := m.program, m.problem.Active, m.problem.Network.Rows
	for i := range active.Rows {
		r := &active.Rows[i]
		if r.Slack.New() {
			active.Centre(r, m.problem.Mu)
		}
		row, slack, excess := p.Link(i)
		p.RHS[row] = p.RHS[row] - m.problem.Loads.Fixed(r.ID) + plain.RHS(r.ID)
		p.Y[row] = -r.Price
		p.Level[i] = plain.LevelEntry(r.ID)
		put(p, slack, r.Slack, -r.Floor, math.Inf(1))
		put(p, excess, r.Excess, r.Ceiling, math.Inf(1))
	}
	if !plain.HasLevel() {
		put(p, p.LevelColumn(), subgraph.Variable{}, 0, 0)
		return
	}
	if active.Level.New() {
		active.Level.Z = m.problem.Mu / active.Level.X
	}
	put(p, p.LevelColumn(), active.Level, 1, math.Inf(1))
}

func put(p *newton.Program, column int, v subgraph.Variable, cost, upper float64) {
	const inside = 1 - 1e-15 // rounding must not leave a flow on its bound
	p.X[column], p.Z[column], p.W[column] = min(v.X, upper*inside), v.Z, v.W
	p.Cost[column], p.Upper[column] = cost, upper
}

// Steps says how the master is to be stepped.
type Steps struct {
	Most      int
	Overshoot bool    // as in ipm.Settings
	Looseness float64 // multiplies the error that a Newton solve may leave in the capacity rows
}

// Step runs the interior-point loop until a long step ends near the target, or for the most
// steps. It reports whether the loop stayed sound: only then should the caller take the point.
func (m *Master) Step(ctx context.Context, steps Steps) (last ipm.Progress, sound bool, err error) {
	target := m.problem.Target
	settings := ipm.Settings{Tolerance: math.MaxFloat64, Warm: true, Overshoot: steps.Overshoot, LeastMu: target, Runner: m.runner}
	settings.Observe = func(now ipm.Progress) { last = now }
	settings.Accept = func(*ipm.Point) bool {
		return last.Iterations >= steps.Most || last.Mu <= tuning.NearTarget*target && min(last.PrimalStep, last.DualStep) > tuning.LongStep
	}
	m.program.Looseness = steps.Looseness
	result, err := m.loop.Solve(ctx, m.program.Problem, &m.program.Point, settings)
	return result.Progress, result.Status == ipm.Optimal, err
}

// Take copies the master's point into the subgraphs and the rows.
func (m *Master) Take() {
	p, active := m.program, m.problem.Active
	get := func(column int) subgraph.Variable {
		return subgraph.Variable{X: p.X[column], Z: p.Z[column], W: p.W[column]}
	}
	m.runner.Run(len(p.Batches), func(_, i int) {
		chord := p.Batches[i].FirstCol
		merge := chord + p.Batches[i].Chords
		for k := range m.batches[i].aggregates {
			a := &m.batches[i].aggregates[k]
			for j := range a.Chords {
				a.Chords[j].Variable = get(chord + j)
			}
			for j := range a.Merges {
				a.Merges[j].Variable = get(merge + j)
			}
			chord += len(a.Chords)
			merge += len(a.Merges)
		}
	})
	for i := range active.Rows {
		r := &active.Rows[i]
		row, slack, excess := p.Link(i)
		r.Price, r.Slack, r.Excess = max(0, -p.Y[row]), get(slack), get(excess)
	}
	active.Level = get(p.LevelColumn())
}
