package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/cmd/braid/internal/report"
	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

type solveFlags struct {
	solving
	json, quiet         bool
	outputs             []string
	from, paths, report string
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
  braid solve today.json --from yesterday-solution.json -o today-solution.json`,
		Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error { return a.solve(ctx, &f, args[0]) }),
	}
	f.register(c)
	c.Flags().BoolVar(&f.json, "json", false, "print the summary as one JSON object")
	c.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print no log")
	c.Flags().StringArrayVarP(&f.outputs, "output", "o", nil, "write the solution: .json for all of it, .csv for the flows, .sol for names and values")
	c.Flags().StringVar(&f.from, "from", "", "start from this earlier .json solution of the same network")
	c.Flags().StringVar(&f.paths, "paths", "", "write the routes and their amounts to this CSV file")
	c.Flags().StringVar(&f.report, "report", "", "write a self-contained HTML report to this file")
	return c
}

func (a *app) solve(ctx context.Context, f *solveFlags, path string) error {
	if err := f.check(path); err != nil {
		return err
	}
	solution, err := a.solveAndWrite(ctx, f, path)
	var summary mcnf.Summary
	if solution != nil {
		summary = solution.Summary
	}
	if err != nil {
		summary = batch.Failure(summary, err)
	}
	a.code = exitCode(summary.Status)
	if f.json {
		line, _ := summary.MarshalJSON() // every number in it can be written
		_, writeErr := fmt.Fprintf(a.stdout, "%s\n", line)
		return errors.Join(err, writeErr)
	} else if solution != nil {
		return errors.Join(err, printSummary(a.stdout, solution.Summary))
	}
	return err
}

func (f *solveFlags) check(path string) error {
	for _, out := range f.outputs {
		if !slices.Contains([]string{".json", ".csv", ".sol"}, strings.ToLower(filepath.Ext(out))) {
			return usagef("-o %s: the name must end in .json, .csv or .sol", out)
		}
	}
	if err := keepInputs(path, f.targets()...); err != nil {
		return err
	}
	return f.finish()
}

func (f *solveFlags) targets() []string {
	return slices.DeleteFunc(append([]string{f.paths, f.report}, f.outputs...), func(path string) bool { return path == "" })
}

// keepInputs refuses to write over a problem's own files, or twice to one file.
func keepInputs(path string, targets ...string) error {
	for i, target := range targets {
		if slices.Contains(targets[:i], target) {
			return usagef("%s is named for two outputs", target)
		}
		written, err := os.Stat(target)
		for _, file := range mcnf.Files(path) {
			if read, readErr := os.Stat(file); err == nil && readErr == nil && os.SameFile(read, written) {
				return usagef("%s is the input: write to another file", target)
			}
		}
	}
	return nil
}

func (a *app) solveAndWrite(ctx context.Context, f *solveFlags, path string) (solution *mcnf.Solution, err error) {
	defer catch(&err)
	for _, target := range f.targets() { // find this out before the solve, not after
		if _, err := os.Stat(filepath.Dir(target)); err != nil {
			return nil, fmt.Errorf("cannot write %s: %w", target, err)
		}
	}
	stop, err := f.profiles.start(a.stderr)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stop()) }()
	if !f.quiet {
		f.settings.Log = a.stderr
		noteSlowKernels(a.stderr)
	}
	if f.from != "" {
		if f.settings.From, err = mcnf.ReadSolution(f.from); err != nil {
			return nil, err
		}
	}
	ctx = pprof.WithLabels(ctx, pprof.Labels("instance", path))
	var problem *mcnf.Problem
	began := time.Now()
	pprof.Do(ctx, pprof.Labels("phase", "read"), func(ctx context.Context) { problem, err = a.load(ctx, f.input, path) })
	if err != nil {
		return nil, err
	} else if f.paths != "" && problem.Size().Columns > 0 {
		return nil, fmt.Errorf("%s: --paths needs a network, and this is a linear program", path)
	}
	reading := time.Since(began)
	if solution, err = mcnf.Solve(ctx, problem, f.settings); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	solution.Steps.Read = reading.Seconds()
	return solution, a.writeOutputs(f, path, problem, solution)
}

// writeOutputs writes every file that it can.
func (a *app) writeOutputs(f *solveFlags, path string, problem *mcnf.Problem, solution *mcnf.Solution) error {
	var errs []error
	for _, out := range f.outputs {
		errs = append(errs, solution.WriteFile(out))
	}
	if f.paths != "" {
		errs = append(errs, atomicfile.Write(f.paths, solution.WritePaths))
	}
	if f.report != "" {
		errs = append(errs, atomicfile.Write(f.report, func(w io.Writer) error { return report.Write(w, path, problem, solution) }))
	}
	for i, err := range errs {
		if errors.Is(err, mcnf.ErrNoFlows) { // the status says all that there is to say
			fmt.Fprintln(a.stderr, "warning: not", err)
			errs[i] = nil
		}
	}
	return errors.Join(errs...)
}

func printSummary(w io.Writer, s mcnf.Summary) error {
	text := fmt.Sprintf("status      %s\n", s.Status)
	if s.Message != "" {
		text += fmt.Sprintf("reason      %s\n", s.Message)
	}
	text += describeQuality(s.Quality)
	_, err := fmt.Fprintf(w, "%siterations  %d (%d in phase 1), with %d PCG steps\ntime        %.3f s, after %.3f s of reading\n",
		text, s.Iterations, s.Phase1Iterations, s.PCGIterations, s.Seconds, s.Steps.Read)
	return err
}

func describeQuality(q mcnf.Quality) string {
	if q.Objective != q.Objective { // there is no point
		return ""
	}
	return fmt.Sprintf("objective   %.10g\ngap         %.1e, with residuals of %.1e (primal) and %.1e (dual)\n", q.Objective, q.Gap, q.PrimalResidual, q.DualResidual)
}
