package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/report"
	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

// outputs holds the flags that name the files that a solve writes.
type outputs struct {
	solutions                                  []string
	paths, loads, skims, shortfalls, report    string
	marginalCosts, prices, duals, reducedCosts string
	through                                    []string // the names of the arcs whose routes are kept, or nil for all routes
}

func (o *outputs) register(c *cobra.Command) {
	c.Flags().StringArrayVarP(&o.solutions, "output", "o", nil, "write the solution: .json for all of it, .csv for the flows, .sol for names and values")
	c.Flags().StringVar(&o.paths, "paths", "", "write the routes and their amounts to this CSV file; route flows are not unique, even where the loads are")
	c.Flags().StringSliceVar(&o.through, "through", nil, "keep in --paths only the routes that take any of these arcs, by name or else by number")
	c.Flags().StringVar(&o.loads, "loads", "", "write each arc's flow, capacity, share used and price to this CSV file; with delays, its time and load over nominal too")
	c.Flags().StringVar(&o.skims, "skims", "", "write the least cost between all zones, at the final loads and prices, to this CSV file")
	c.Flags().StringVar(&o.shortfalls, "shortfalls", "", "write the unserved demand and the unused supply to this CSV file")
	c.Flags().StringVar(&o.marginalCosts, "marginal-costs", "", "write what one more unit of each demand and supply would cost to this CSV file")
	c.Flags().StringVar(&o.prices, "prices", "", "write the load and price of each limit on an arc, a group or a node to this CSV file")
	c.Flags().StringVar(&o.duals, "duals", "", "write the activity and dual of each row of a linear program to this CSV file")
	c.Flags().StringVar(&o.reducedCosts, "reduced-costs", "", "write the value and reduced cost of each column of a linear program to this CSV file")
	c.Flags().StringVar(&o.report, "report", "", "write a self-contained HTML report to this file")
}

// A table is a CSV file that only networks have, or only linear programs.
type table struct {
	flag, path string
	ofProgram  bool
	write      func(*mcnf.Solution, io.Writer, *mcnf.Problem) error
}

// tables returns those that were asked for.
func (o *outputs) tables() []table {
	return slices.DeleteFunc([]table{
		{"--paths", o.paths, false, o.writePaths},
		{"--loads", o.loads, false, func(s *mcnf.Solution, w io.Writer, _ *mcnf.Problem) error { return s.WriteLoads(w) }},
		{"--skims", o.skims, false, (*mcnf.Solution).WriteSkims},
		{"--shortfalls", o.shortfalls, false, func(s *mcnf.Solution, w io.Writer, _ *mcnf.Problem) error { return s.WriteShortfalls(w) }},
		{"--marginal-costs", o.marginalCosts, false, (*mcnf.Solution).WriteMarginalCosts},
		{"--prices", o.prices, false, (*mcnf.Solution).WritePrices},
		{"--duals", o.duals, true, (*mcnf.Solution).WriteDuals},
		{"--reduced-costs", o.reducedCosts, true, (*mcnf.Solution).WriteReducedCosts},
	}, func(t table) bool { return t.path == "" })
}

func (o *outputs) targets() (paths []string) {
	for _, t := range o.tables() {
		paths = append(paths, t.path)
	}
	if o.report != "" {
		paths = append(paths, o.report)
	}
	return append(paths, o.solutions...)
}

// suit finds out before the solve whether the outputs can be had of a problem.
func (o *outputs) suit(problem *mcnf.Problem) error {
	for _, t := range o.tables() {
		if t.ofProgram && !problem.IsProgram() {
			return fmt.Errorf("%s needs a linear program, and this is a network: its duals are in --marginal-costs and --prices", t.flag)
		} else if !t.ofProgram && problem.IsProgram() {
			return fmt.Errorf("%s needs a network, and this is a linear program", t.flag)
		}
	}
	_, err := o.chosenArcs(problem)
	return err
}

// chosenArcs returns the arcs that --through names.
func (o *outputs) chosenArcs(problem *mcnf.Problem) (arcs []mcnf.Arc, err error) {
	if o.through == nil {
		return nil, nil
	}
	named := map[string][]mcnf.Arc{}
	for a := range mcnf.Arc(problem.Size().Arcs) {
		name := problem.ArcName(a)
		named[name] = append(named[name], a)
	}
	for _, name := range o.through {
		if named[name] == nil {
			return nil, fmt.Errorf("--through names the arc %q, and there is none: an arc goes by its name, or if it has none by its number from 1", name)
		}
		arcs = append(arcs, named[name]...)
	}
	return arcs, nil
}

func (o *outputs) writePaths(solution *mcnf.Solution, w io.Writer, problem *mcnf.Problem) error {
	arcs, err := o.chosenArcs(problem)
	if err != nil {
		return err
	} else if arcs == nil {
		return solution.WritePaths(w)
	}
	return solution.WritePathsThrough(w, arcs...)
}

func (o *outputs) check(inputs []string) error {
	for _, out := range o.solutions {
		if !slices.Contains([]string{".json", ".csv", ".sol"}, strings.ToLower(filepath.Ext(out))) && !isBareStream(out) {
			return usagef("-o %s: the name must end in .json, .csv or .sol", out)
		}
	}
	if o.through != nil && (o.paths == "" || len(o.through) == 0) {
		return usagef("--through needs some arcs, and --paths for the routes that take them")
	}
	return keepInputs(inputs, o.targets()...)
}

// probeAll finds out before a solve whether its outputs could be written.
func probeAll(targets []string) error {
	for _, target := range targets {
		if err := atomicfile.Probe(target); err != nil {
			return err
		}
	}
	return nil
}

// writeOutput runs the write of a path. After a signal it still finishes a regular file, but
// gives up on a stream, whose reader may never come.
func writeOutput(ctx context.Context, path string, write func() error) error {
	if !isStream(path) {
		ctx = context.WithoutCancel(ctx)
	}
	return doUntil(ctx, write)
}

// write writes every output that it can.
func (o *outputs) write(ctx context.Context, log io.Writer, input string, problem *mcnf.Problem, solution *mcnf.Solution) (errs error) {
	attempt := func(path string, write func() error) {
		if path == "" {
			return
		}
		if err := writeOutput(ctx, path, write); errors.Is(err, mcnf.ErrNoFlows) { // the status says all that there is to say
			fmt.Fprintln(log, "warning: not", err)
		} else {
			errs = errors.Join(errs, err)
		}
	}
	fill := func(path string, with func(io.Writer) error) {
		attempt(path, func() error { return atomicfile.Write(path, with) })
	}
	for _, out := range o.solutions {
		if isBareStream(out) {
			fill(out, solution.WriteJSON)
		} else {
			attempt(out, func() error { return solution.WriteFile(out) })
		}
	}
	for _, t := range o.tables() {
		fill(t.path, func(w io.Writer) error { return t.write(solution, w, problem) })
	}
	fill(o.report, func(w io.Writer) error { return report.Write(w, input, problem, solution) })
	return errs
}

// probeProblem finds out whether writeProblem could write to path.
func probeProblem(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() && filepath.Ext(path) == "" {
		return atomicfile.Probe(filepath.Join(path, "arcs.csv"))
	} else if path == "" || !os.IsPathSeparator(path[len(path)-1]) {
		return atomicfile.Probe(path)
	}
	// A folder of tables is made if need be, so what counts is the first missing step of its path.
	first := filepath.Join(path, "arcs.csv")
	for folder := filepath.Dir(first); folder != first; folder = filepath.Dir(folder) {
		if _, err := os.Stat(folder); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		first = folder
	}
	return atomicfile.Probe(first)
}

func writeProblem(problem *mcnf.Problem, path string) error {
	if isBareStream(path) {
		return atomicfile.Write(path, problem.WriteJSON)
	}
	return problem.WriteFile(path)
}

func isStream(path string) bool {
	target, err := atomicfile.Resolve(path)
	return err == nil && target.Stream
}

// isBareStream reports whether a path is one like /dev/stdout, which names no format and gets JSON.
func isBareStream(path string) bool { return filepath.Ext(path) == "" && isStream(path) }

// keepInputs refuses to write over a problem's own files, or twice to one file.
func keepInputs(inputs []string, targets ...string) error {
	taken := map[string]bool{}
	for _, target := range targets {
		if t, err := atomicfile.Resolve(target); err == nil && !t.Stream {
			place, _ := filepath.Abs(t.Path) // without a working folder the write will fail, and say so
			if taken[place] {
				return usagef("%s is named for two outputs", target)
			}
			taken[place] = true
		}
		written, err := os.Stat(target)
		if err != nil || !written.Mode().IsRegular() {
			continue
		}
		for _, file := range inputs {
			if read, err := os.Stat(file); err == nil && os.SameFile(read, written) {
				return usagef("%s is the input: write to another file", target)
			}
		}
	}
	return nil
}
