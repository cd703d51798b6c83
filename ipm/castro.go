package ipm

import (
	"context"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/schur"
)

// castro is the System that Network and BlockAngular share.
type castro struct {
	system      *schur.System
	slacks      slacks
	columnScale func() []float64
}

func newCastro(a schur.Matrix, o Options, columnScale func() []float64) castro {
	c := castro{columnScale: columnScale, system: schur.New(a, schur.Options{Series: o.Preconditioner == Power, Complete: o.Preconditioner == Complete,
		Terms: o.Terms, MaxBytes: o.MaxBytes, Runner: orSerial(o.Runner)})}
	for k, j := range a.LooseCol {
		if rows, values := a.Loose.Col(k); len(rows) == 1 {
			c.slacks.add(a.LinkRow[rows[0]], j, values[0])
		}
	}
	return c
}

// Stats returns the work done so far.
func (c *castro) Stats() Stats { return Stats(c.system.Stats()) }

// Dims implements System.
func (c *castro) Dims() (rows, cols int) { return c.system.Dims() }

// Residual implements System.
func (c *castro) Residual(dst, b, x []float64) { c.system.Residual(dst, b, x) }

// ReducedCost implements System.
func (c *castro) ReducedCost(dst, cost, y []float64) {
	answerProbe(c, dst)
	c.system.ReducedCost(dst, cost, y)
}

// Factor implements System.
func (c *castro) Factor(ctx context.Context, theta []float64) error {
	return c.system.Factor(ctx, theta)
}

// Solve implements System.
func (c *castro) Solve(ctx context.Context, dx, dy, r []float64, accuracy Accuracy) error {
	return c.system.Solve(ctx, dx, dy, r, newton.Accuracy(accuracy))
}

// SlackColumns implements SlackSystem.
func (c *castro) SlackColumns() (rows, cols []int32, entries []float64) {
	return c.slacks.rows, c.slacks.cols, c.slacks.entries
}

func (c *castro) traits() traits { return traits{slacks: c.slacks, columnScale: c.columnScale} }
