package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/cmd/braid/internal/compare"
	"github.com/braid/braid/cmd/braid/internal/report"
	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

type scenariosFlags struct {
	running
	model, changes  string // the arguments
	failures, quiet bool
	extras          batch.Extras
	table, report   string
}

func (a *app) scenariosCommand() *cobra.Command {
	var f scenariosFlags
	c := &cobra.Command{
		Use:   "scenarios MODEL [CHANGES.csv]",
		Short: "Solve what-if scenarios of one model, and rank them",
		Long: `Solve MODEL once, and then each scenario from that solution, on all cores. Each
scenario prints a JSON line as it ends, and a short ranking goes to stderr.

CHANGES.csv has the columns scenario, change, name, and value or factor. The rows
of one scenario apply together, and always to the base. The change is capacity,
cost or demand for a network, and rhs, lower, upper or cost for a linear program.
An empty name means all. A capacity of 0 closes an arc, and a demand A>B that the
model lacks is added.

With --out, the same command goes on from where it was stopped. An infeasible or
unbounded scenario is a result, so the exit code is 0 if all have a verdict, 1
after an error, and 5 after a limit, an interrupt or a stall.`,
		Example: `  braid scenarios tables/ changes.csv --table ranking.csv --report report.html
  braid scenarios backbone/ --failures --objective congestion
  braid scenarios plan.mps changes.csv --out results/ --solutions --shard 2/8`,
		Args: cobra.RangeArgs(1, 2),
		RunE: a.action(func(ctx context.Context, args []string) error {
			f.model = args[0]
			if len(args) > 1 {
				f.changes = args[1]
			}
			return a.scenarios(ctx, &f)
		}),
	}
	f.register(c, "scenarios", "results")
	c.Flags().BoolVar(&f.failures, "failures", false, "make a scenario of the failure of each link: an arc, together with any opposite one")
	c.Flags().StringVar(&f.table, "table", "", "write the ranking of the scenarios to this CSV file")
	c.Flags().StringVar(&f.report, "report", "", "write the ranking as a self-contained HTML report to this file")
	c.Flags().BoolVar(&f.extras.Solution, "solutions", false, "keep each scenario's solution in the folder of --out")
	c.Flags().BoolVar(&f.extras.Loads, "loads", false, "keep each scenario's table of loads in the folder of --out")
	c.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print neither the base's result nor the short ranking")
	return c
}

func (f *scenariosFlags) targets() []string {
	return slices.DeleteFunc([]string{f.table, f.report}, func(path string) bool { return path == "" })
}

// check finds the mistakes in the command line, and the outputs that could not be written.
func (f *scenariosFlags) check() error {
	switch {
	case f.changes == "" && !f.failures:
		return usagef("name a table of changes, or ask for --failures")
	case f.extras != batch.Extras{} && f.out == "":
		return usagef("--solutions and --loads need --out, the folder for their files")
	case f.shardFlag != "" && len(f.targets()) > 0:
		return usagef("--table and --report rank all the scenarios: once the shards have filled --out, ask for them without --shard")
	}
	if err := keepInputs(append(f.files(f.model), f.changes), f.targets()...); err != nil {
		return err
	} else if err := f.finish(); err != nil {
		return err
	}
	return probeAll(f.targets())
}

func (a *app) scenarios(ctx context.Context, f *scenariosFlags) (err error) {
	defer catch(&err)
	if err := f.check(); err != nil {
		return err
	}
	stop, err := f.begin(a.stderr, scenariosBallast)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stop()) }()
	base, err := a.load(ctx, f.input, f.model)
	if err != nil {
		return err
	}
	scenarios, err := until(ctx, func() ([]mcnf.Scenario, error) { return a.gatherScenarios(f, base) })
	if err != nil {
		return err
	}
	all := len(scenarios)
	scenarios = slices.DeleteFunc(scenarios, func(s mcnf.Scenario) bool { return !f.shard.Holds(s.Name) })
	f.noteShard(a.stderr, len(scenarios), all, "scenarios")
	rows, err := a.solveScenarios(ctx, f, base, scenarios)
	if err != nil {
		return err
	}
	return a.writeRanking(ctx, f, compare.Rank(rows, base, f.settings.Objective))
}

// gatherScenarios returns those of the table, and then the failures.
func (a *app) gatherScenarios(f *scenariosFlags, base *mcnf.Problem) (scenarios []mcnf.Scenario, err error) {
	if base.IsProgram() && f.extras.Loads {
		return nil, fmt.Errorf("%s: --loads needs a network, and this is a linear program", f.model)
	}
	if f.changes != "" {
		var warnings []string
		if scenarios, warnings, err = mcnf.ReadScenarios(f.changes, base, f.settings.Objective); err != nil {
			return nil, err
		}
		a.warn(warnings)
	}
	if !f.failures {
		return scenarios, nil
	}
	failures, err := mcnf.Failures(base)
	if err != nil {
		return nil, fmt.Errorf("%s: --failures: %w", f.model, err)
	}
	listed := map[string]bool{}
	for _, s := range scenarios {
		listed[s.Name] = true
	}
	if i := slices.IndexFunc(failures, func(s mcnf.Scenario) bool { return listed[s.Name] }); i >= 0 {
		return nil, fmt.Errorf("%s: scenario %q has the name of one of --failures: rename it", f.changes, failures[i].Name)
	}
	return append(scenarios, failures...), nil
}

// solveScenarios prints each scenario's line and sets the exit code. It returns a row for each scenario, solved or not.
func (a *app) solveScenarios(ctx context.Context, f *scenariosFlags, base *mcnf.Problem, scenarios []mcnf.Scenario) ([]compare.Row, error) {
	rows, byName := make([]compare.Row, len(scenarios)), map[string]*compare.Row{}
	for i, s := range scenarios {
		rows[i] = compare.Row{Scenario: s.Name, Changes: s.Changes(), Status: compare.NotStarted}
		byName[s.Name] = &rows[i]
	}
	progress := newProgress(a.stdout, a.stderr, len(scenarios))
	study := batch.Study{File: f.model, Base: base, Scenarios: scenarios, Extras: f.extras, BaseSolved: func(s mcnf.Summary) {
		if s.Status != mcnf.Optimal {
			progress.note(fmt.Sprintf("warning: the base has no optimum to start from or to compare with: %s: %s", s.Status, s.Message))
		} else if !f.quiet {
			progress.note(fmt.Sprintf("base: optimal, objective %.10g, in %.3f s", s.Objective, s.Seconds))
		}
	}}
	err := batch.RunScenarios(ctx, study, f.options(func(r batch.Result) error {
		byName[r.Scenario].Fill(r.Summary, r.Effect)
		return progress.report(r)
	}))
	a.code = progress.close(ctx.Err() != nil)
	if a.code == exitInfeasible || a.code == exitUnbounded { // these answer the question that a scenario asks
		a.code = exitOK
	}
	return rows, err
}

func (a *app) writeRanking(ctx context.Context, f *scenariosFlags, ranking compare.Ranking) (errs error) {
	if !f.quiet && len(ranking.Rows) > 0 {
		_ = ranking.WriteShort(a.stderr) // a log that fails is no reason to lose the files
	}
	if ctx.Err() != nil { // the signal that stopped the solves asks for the ranking so far
		ctx = context.WithoutCancel(ctx)
	}
	fill := func(path string, with func(io.Writer) error) {
		if path != "" {
			errs = errors.Join(errs, writeOutput(ctx, path, func() error { return atomicfile.Write(path, with) }))
		}
	}
	fill(f.table, ranking.WriteCSV)
	fill(f.report, func(w io.Writer) error { return report.WriteScenarios(w, "Scenarios of "+f.model, ranking) })
	return errs
}
