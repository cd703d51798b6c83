package newton

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/stopping"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/pcg"
)

var infinity = math.Inf(1)

// system is the Program's matrix. With C the cycles and K = Θ − ΘNᵀ(NΘNᵀ)⁻¹NΘ, the
// Schur complement is S = CKCᵀ + the terms of the slacks, the excesses and the level.
type system struct {
	p     *Program
	stats ipm.Stats
	tight preconditioner

	slackRow, slackCol []int32
	slackEntry         []float64

	solver       pcg.Workspace
	stop         func([]float64, float64) bool
	left, change []float64     // the capacity rows' residual, and the change in their duals that it needs
	rule         stopping.Rule // how much of that residual may stay

	sum     []float64 // and sign: the arguments of addShares
	sign    float64
	addTask func(worker, index int)

	residual    job[residualArgs]
	reducedCost job[reducedCostArgs]
	factor      job[[]float64]
	project     job[projectArgs]
	apply       job[[]float64]
}

type (
	residualArgs    struct{ dst, b, x []float64 }
	reducedCostArgs struct{ dst, c, y, prices []float64 }
	projectArgs     struct {
		dx, dy, r, change []float64
		refine            bool
	}
)

// A job runs one method on every batch, without allocating.
type job[Args any] struct {
	p    *Program
	args Args
	task func(worker, index int)
}

func (j *job[Args]) init(p *Program, method func(*Batch, Args)) {
	j.p, j.task = p, func(_, i int) { method(p.Batches[i], j.args) }
}

func (j *job[Args]) run(args Args) {
	j.args = args
	j.p.runner.Run(len(j.p.Batches), j.task)
}

func (s *system) init(p *Program) {
	s.p, s.stop = p, s.rule.Met
	s.addTask = func(_, i int) { s.addRows(shareRows.Bounds(len(s.sum), i)) }
	s.tight.init(p)
	s.residual.init(p, (*Batch).residual)
	s.reducedCost.init(p, (*Batch).reducedCost)
	s.factor.init(p, (*Batch).factorise)
	s.project.init(p, (*Batch).project)
	s.apply.init(p, (*Batch).apply)
}

func (s *system) lay() {
	n := s.p.links
	s.left, s.change, s.rule.Allowed = buffer.Resized(s.left, n), buffer.Resized(s.change, n), buffer.Resized(s.rule.Allowed, n)
	s.slackRow, s.slackCol, s.slackEntry = s.slackRow[:0], s.slackCol[:0], s.slackEntry[:0]
	for i := range n {
		row, slack, excess := s.p.Link(i)
		s.slackRow, s.slackCol = append(s.slackRow, int32(row), int32(row)), append(s.slackCol, int32(slack), int32(excess))
		s.slackEntry = append(s.slackEntry, 1, -1)
	}
}

func (s *system) Dims() (rows, cols int) { return len(s.p.RHS), len(s.p.Cost) }

func (s *system) SlackColumns() (rows, cols []int32, entries []float64) {
	return s.slackRow, s.slackCol, s.slackEntry
}

// shareRows is the rows that one task adds up, if there are at least manyShares entries in all.
const shareRows, manyShares = chunk.Length(128), 1 << 14

// addShares adds the batches' shares, times sign, to dst.
func (s *system) addShares(dst []float64, sign float64) {
	s.sum, s.sign = dst, sign
	if len(dst)*len(s.p.Batches) < manyShares {
		s.addRows(0, len(dst))
	} else {
		s.p.runner.Run(shareRows.Count(len(dst)), s.addTask)
	}
}

func (s *system) addRows(first, end int) {
	dst := s.sum[first:end]
	for _, b := range s.p.Batches {
		kernels.Combine(dst, 1, dst, s.sign, b.share[first:end])
	}
}

func (s *system) Residual(dst, b, x []float64) {
	s.residual.run(residualArgs{dst, b, x})
	s.linkResidual(s.p.linking(dst), b, x)
}

// linkResidual sets dst = b − Ax on the capacity rows, from the batches' shares of Ax.
func (s *system) linkResidual(dst, b, x []float64) {
	p := s.p
	copy(dst, p.linking(b))
	s.addShares(dst, -1)
	kernels.Combine(dst, 1, dst, -1, p.slacks(x))
	kernels.Combine(dst, 1, dst, 1, p.excesses(x))
	kernels.Combine(dst, 1, dst, -x[p.LevelColumn()], p.Level)
}

func (b *Batch) residual(a residualArgs) {
	copy(b.rows(a.dst), b.rows(a.b))
	b.graph.Drain(b.rows(a.dst), b.cols(a.x), nil, nil)
	b.entries.times(b.share, b.cols(a.x)[:b.Chords])
}

func (s *system) ReducedCost(dst, c, y []float64) {
	p, prices := s.p, s.p.linking(y)
	s.reducedCost.run(reducedCostArgs{dst, c, y, prices})
	kernels.Combine(p.slacks(dst), 1, p.slacks(c), -1, prices)
	kernels.Combine(p.excesses(dst), 1, p.excesses(c), 1, prices)
	dst[p.LevelColumn()] = c[p.LevelColumn()] - kernels.Dot(p.Level, prices)
}

func (b *Batch) reducedCost(a reducedCostArgs) {
	b.entries.transposeTimes(b.price, a.prices)
	b.graph.Reduce(b.cols(a.dst), b.cols(a.c), b.price, b.rows(a.y))
}

func (s *system) Factor(ctx context.Context, theta []float64) error {
	began := time.Now()
	s.solver.Forget()
	s.factor.run(theta)
	s.stats.Factor += time.Since(began)

	began = time.Now()
	err := s.tight.update(ctx, theta)
	s.stats.Schur, s.stats.SchurRows = s.stats.Schur+time.Since(began), len(s.tight.rows)
	return err
}

func (b *Batch) factorise(theta []float64) {
	b.theta = b.cols(theta)
	b.factor.Factor(b.theta, b.node)
}

// MulVecTo sets dst = Sv.
func (s *system) MulVecTo(dst, v []float64) {
	s.apply.run(v)
	kernels.Mul(dst, s.tight.base, v)
	s.addShares(dst, 1)
	s.tight.level.addProduct(dst, v)
}

func (b *Batch) apply(v []float64) {
	b.entries.transposeTimes(b.price, v)
	clear(b.node)
	b.balance(nil, b.price)
	b.entries.times(b.share, b.sums)
}

// balance finds the potentials that make flow meet the balances in b.node under the
// prices, and leaves them there.
func (b *Batch) balance(flow, price []float64) {
	b.graph.Drain(b.node, flow, b.theta, price)
	b.factor.Solve(b.node)
	b.graph.Conduct(flow, b.sums, b.theta, price, b.node)
}

func (s *system) Solve(ctx context.Context, dx, dy, r []float64, accuracy ipm.Accuracy) error {
	began, p := time.Now(), s.p
	defer func() { s.stats.Solve += time.Since(began) }()
	s.rule.Energy = tuning.EnergyFactor * accuracy.Energy / float64(len(r)) * float64(p.links)
	kernels.Combine(s.rule.Allowed, p.Looseness*accuracy.Relative, p.linking(accuracy.Size), 0, p.linking(accuracy.Size))
	refine := accuracy.Relative <= tuning.RefineBelow
	copy(s.change, p.linking(dy))
	clear(dy)
	level := &s.tight.level
	dx[p.LevelColumn()] *= level.share()
	s.move(dx, dy, r, refine)
	result, err := s.solver.SolveTo(ctx, s.change, s, &s.tight, s.left, pcg.Settings{Stop: s.stop, MaxSteps: tuning.MostPCGSteps, Recycle: tuning.Recycled, Runner: p.runner})
	s.stats.PCGSteps += result.Steps
	if err != nil && !errors.Is(err, pcg.ErrSteps) && !errors.Is(err, pcg.ErrBreakdown) {
		return err
	}
	step := dx[p.LevelColumn()] + level.step(s.change)
	level.stiffen(s.change, step)
	s.move(dx, dy, r, refine)
	dx[p.LevelColumn()] = step
	return nil
}

// move adds change to the capacities' duals, solves the cores' rows for that, and
// sets left to what the capacity rows still miss.
func (s *system) move(dx, dy, r []float64, refine bool) {
	p := s.p
	s.project.run(projectArgs{dx, dy, r, s.change, refine})
	kernels.Combine(p.linking(dy), 1, p.linking(dy), 1, s.change)
	slacks, excesses, slackTheta, excessTheta := p.slacks(dx), p.excesses(dx), p.slacks(s.tight.theta), p.excesses(s.tight.theta)
	for i, v := range s.change {
		slacks[i] += slackTheta[i] * v
		excesses[i] -= excessTheta[i] * v
	}
	dx[p.LevelColumn()] += s.tight.level.step(s.change)
	s.linkResidual(s.left, r, dx)
}

func (b *Batch) project(a projectArgs) {
	dx, dy := b.cols(a.dx), b.rows(a.dy)
	b.entries.transposeTimes(b.price, a.change)
	copy(b.node, b.rows(a.r))
	b.balance(dx, b.price)
	kernels.Combine(dy, 1, dy, 1, b.node)
	if a.refine {
		copy(b.node, b.rows(a.r))
		b.balance(dx, nil)
		kernels.Combine(dy, 1, dy, 1, b.node)
	}
	b.entries.times(b.share, dx[:b.Chords])
}
