package whole

import (
	"cmp"
	"context"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/start"
)

// Start names a way to find the first point of the coupled problem.
type Start string

// The starts. Previous is from an earlier solution.
const (
	Auto     Start = "auto"
	Cold     Start = "cold"
	Paper    Start = "paper"
	Warm     Start = "warm"
	Previous Start = "previous"
)

// ChooseStart returns the start that suits the program, given the one that was asked for.
func (p *Program) ChooseStart(asked Start) Start {
	hasCosts := func(b form.Block) bool { return kernels.MaxAbs(b.Cost) > 0 }
	switch {
	case !p.HasBlocks() || p.Uncoupled():
		return Cold
	case asked != Auto:
		return asked
	case !slices.ContainsFunc(p.form.Blocks, hasCosts): // phase 1 would learn nothing
		return Cold
	}
	return Warm
}

// begin finds the first point. It returns false if it leaves that to the loop's cold start.
func (r *Run) begin(ctx context.Context) (warm bool) {
	p, kind := r.program, r.settings.Start
	if kind == Cold || kind != Previous && !r.phase1(ctx) {
		return false
	}
	defer r.log.Enter("start", &r.log.Phase2Seconds)()
	problem := start.Problem{Problem: p.problem, Links: len(p.form.RHS), Loose: p.form.Links.Columns(p.form.Loose.Link), Blocks: len(p.form.Blocks), Runner: p.options.Runner}
	switch kind {
	case Previous:
		p.setValues(r.settings.From)
		start.Reopen(problem, &p.point)
	case Warm:
		start.Shift(problem, &p.point)
	case Paper:
		before := p.stats()
		step, err := start.Correct(ctx, problem, &p.point)
		r.log.AddWork(before, p.stats())
		r.log.Logf("the paper's correction: step %.1e", step)
		return err == nil
	}
	return true
}

// phase1 reports whether it found a point to start from. It does not if a flow is
// infeasible, or unbounded without its linking rows.
func (r *Run) phase1(ctx context.Context) bool {
	settings := ipm.Settings{Tolerance: cmp.Or(r.settings.Phase1Gap, start.WarmGap), Correctors: -1, MaxIterations: start.WarmIterations}
	if r.settings.Start == Paper {
		settings = ipm.Settings{Tolerance: cmp.Or(r.settings.Phase1Gap, start.PaperGap), Centring: start.PaperCentring}
	}
	status, err := r.solveFlows(ctx, settings)
	if status == ipm.Stalled && err == nil {
		r.log.Logf("phase 1 has no optimum: starting cold")
		r.log.Start = string(Cold)
	}
	return status != ipm.Stalled && err == nil
}
