package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/pprof"
	"time"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

type solveFlags struct {
	solving
	outputs
	json, quiet bool
	from        string
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	c := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve one problem",
		Long: `Solve one problem. FILE may be compressed, a folder of CSV tables, or - for stdin.

The log goes to stderr and a summary to stdout. The exit code is 0 for optimal,
1 for an error, 2 for wrong usage, 3 for infeasible, 4 for unbounded, and 5 for
limit, interrupted or stalled.`,
		Example: `  braid solve pds-20.mps.bz2 --json
  braid solve tables/ -o flows.csv --paths routes.csv --report report.html
  braid solve SiouxFalls_net.tntp --objective equilibrium --loads loads.csv --skims skims.csv
  braid solve today.json --from yesterday-solution.json -o today-solution.json`,
		Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.solve(ctx, &f, args[0]) }),
	}
	f.solving.register(c)
	f.outputs.register(c)
	c.Flags().BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	c.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no log")
	c.Flags().StringVar(&f.from, "from", "", "start from this earlier .json solution of the same network")
	return c
}

func (a *app) solve(ctx context.Context, f *solveFlags, path string) error {
	if err := f.check(f.files(path)); err != nil {
		return err
	} else if err := f.finish(); err != nil {
		return err
	}
	solution, warnings, err := a.solveAndWrite(ctx, f, path)
	var summary mcnf.Summary
	if solution != nil {
		summary = solution.Summary
	}
	if err != nil {
		summary = batch.Failure(summary, err)
	}
	a.code = exitCode(summary.Status)
	if f.json {
		_, writeErr := a.stdout.Write(batch.SummaryLine(summary, warnings))
		return errors.Join(err, writeErr)
	} else if solution != nil {
		return errors.Join(err, printSummary(a.stdout, solution.Summary))
	}
	return err
}

// solveAndWrite returns the problem's warnings even if a later step fails.
func (a *app) solveAndWrite(ctx context.Context, f *solveFlags, path string) (solution *mcnf.Solution, warnings []string, err error) {
	defer catch(&err)
	if err := probeAll(f.targets()); err != nil {
		return nil, nil, err
	}
	defer machine.LimitHeap(f.memoryLimit())()
	stop, err := f.profiles.start(a.stderr)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, stop()) }()
	if !f.quiet {
		f.settings.Log = a.stderr
		noteSlowKernels(a.stderr)
	}
	ctx = pprof.WithLabels(ctx, pprof.Labels("instance", path))
	var problem *mcnf.Problem
	began := time.Now()
	pprof.Do(ctx, pprof.Labels("phase", "read"), func(ctx context.Context) { problem, f.settings.From, err = a.loadWith(ctx, f.input, path, f.from) })
	if err != nil {
		return nil, nil, err
	}
	warnings = f.warnings(problem)
	if err := f.suit(problem); err != nil {
		return nil, warnings, fmt.Errorf("%s: %w", path, err)
	}
	reading := time.Since(began)
	if solution, err = mcnf.Solve(ctx, problem, f.settings); err != nil {
		return nil, warnings, fmt.Errorf("%s: %w", path, err)
	}
	solution.Steps.Read = reading.Seconds()
	if ctx.Err() != nil { // the signal that stopped the solve asks for the best point so far
		ctx = context.WithoutCancel(ctx)
	}
	return solution, warnings, f.write(ctx, a.stderr, path, problem, solution)
}

func printSummary(w io.Writer, s mcnf.Summary) error {
	text := fmt.Sprintf("status      %s\n", s.Status)
	if s.Message != "" && s.Status == mcnf.Optimal {
		text += fmt.Sprintf("warning     %s\n", s.Message)
	} else if s.Message != "" {
		text += fmt.Sprintf("reason      %s\n", s.Message)
	}
	_, err := fmt.Fprintf(w, "%s%siterations  %s\ntime        %.3f s, after %.3f s of reading\n", text, describeQuality(s), describeIterations(s), s.Seconds, s.Steps.Read)
	return err
}

func describeIterations(s mcnf.Summary) string {
	if s.Goal.HasDelays() {
		return fmt.Sprintf("%d, with %d rounds of shortest paths", s.Iterations, s.PricingRounds)
	}
	text := fmt.Sprintf("%d (%d in phase 1), with %d PCG steps", s.Iterations, s.Phase1Iterations, s.PCGIterations)
	if s.PricingRounds > 0 {
		text += fmt.Sprintf(" and %d rounds of column generation", s.PricingRounds)
	}
	return text
}

func describeQuality(s mcnf.Summary) string {
	if math.IsNaN(s.Objective) { // there is no point
		return ""
	}
	text := fmt.Sprintf("objective   %.10g", s.Objective)
	switch s.Goal {
	case mcnf.Congestion:
		text += fmt.Sprintf(", the peak of load over capacity\nconcurrent  %.10g times every demand fits: the maximum concurrent flow", 1/s.Objective)
	case mcnf.MaxFlow:
		text += ", the demand served"
	case mcnf.Equilibrium:
		text += ", Beckmann's integral"
	}
	if s.Goal != "" {
		text += fmt.Sprintf("\ncost        %.10g", s.Cost)
	}
	if s.Goal.HasDelays() {
		text += fmt.Sprintf("\ntotal time  %.10g", s.TotalTime)
	}
	gap := fmt.Sprintf("%.1e", s.Gap)
	if math.IsNaN(s.Gap) {
		gap = "unknown"
	} else if s.Status != mcnf.Optimal {
		text += fmt.Sprintf("\nbound       %.10g", s.DualObjective)
	}
	return fmt.Sprintf("%s\ngap         %s, with residuals of %.1e (primal) and %.1e (dual)\n", text, gap, s.PrimalResidual, s.DualResidual)
}
