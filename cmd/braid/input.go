package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

var formats = []string{"mps", "od", "mnetgen", "canad", "dimacs", "tntp", "gmns", "csv", "json"}

// input holds the flags that say how to read a problem.
type input struct {
	mcnf.ReadOptions
	demandScale                float64
	delay                      mcnf.DelayFunction
	tollWeight, distanceWeight weight
	command                    *cobra.Command
	converts                   bool // the command writes the problem, with any delays but those of nominal capacities
}

func (in *input) register(c *cobra.Command) {
	in.command = c
	choice(c, &in.Format, "format", "", "the input's format, if it is not recognised", formats...)
	c.Flags().BoolVar(&in.Relax, "relax", false, "take the integer variables of an MPS file as continuous")
	c.Flags().StringVar(&in.Trips, "trips", "", "the trips of a TNTP network, if they are not found beside it")
	c.Flags().Float64Var(&in.demandScale, "demand-scale", 1, "multiply every supply and demand by this")
	choice(c, (*string)(&in.delay), "delay", "", "make each capacity the nominal one of this delay, and no limit; kleinrock also sets the costs to 0",
		string(mcnf.BPR), string(mcnf.Conical), string(mcnf.Akcelik), string(mcnf.Kleinrock))
	c.Flags().Var(&in.tollWeight, "toll-weight", "what a unit of toll adds to an arc's cost (default: the file's own, or 0)")
	c.Flags().Var(&in.distanceWeight, "distance-weight", "what a unit of length adds to an arc's cost (default: the file's own, or 0)")
	c.Flags().Var((*byteSize)(&in.MaxMemory), "max-memory", "refuse what needs more, such as 4GB (default: what the machine or container has)")
}

func (in *input) validate() error {
	if !(in.demandScale >= 0) || math.IsInf(in.demandScale, 0) {
		return usagef("--demand-scale is %g: it must be a number from 0 up", in.demandScale)
	}
	if objective := in.objective(); in.delay != "" && objective != "" && !objective.HasDelays() {
		return usagef("--delay needs --objective equilibrium or system: --objective %s leaves delays out", objective)
	}
	return nil
}

// objective returns the command's --objective, or "" if it has no such flag.
func (in *input) objective() mcnf.Objective {
	if flag := in.command.Flags().Lookup("objective"); flag != nil {
		return mcnf.Objective(flag.Value.String())
	}
	return ""
}

// A change is what a flag does to a network once it is read.
type change struct {
	flag  string
	apply func(*mcnf.Problem)
}

// changes lists those that the flags ask for. The weights come after --delay, which may clear them.
func (in *input) changes() (list []change) {
	if in.demandScale != 1 {
		list = append(list, change{"--demand-scale", func(p *mcnf.Problem) { p.ScaleDemands(in.demandScale) }})
	}
	if in.delay != "" {
		list = append(list, change{"--delay", func(p *mcnf.Problem) { p.AssumeDelays(in.delay) }})
	}
	if in.tollWeight.set {
		list = append(list, change{"--toll-weight", func(p *mcnf.Problem) { p.SetTollWeight(in.tollWeight.value) }})
	}
	if in.distanceWeight.set {
		list = append(list, change{"--distance-weight", func(p *mcnf.Problem) { p.SetDistanceWeight(in.distanceWeight.value) }})
	}
	return list
}

// describe lists the flags that change what is read, for a batch's fingerprint. Those that came
// after version 1 of its results are left out unless they are set, so that those results still hold.
func (in *input) describe() string {
	text := fmt.Sprint(in.Format, in.Relax, in.demandScale)
	if in.delay != "" || in.tollWeight.set || in.distanceWeight.set {
		text += fmt.Sprintf(" delay=%s toll-weight=%v distance-weight=%v", in.delay, &in.tollWeight, &in.distanceWeight)
	}
	return text
}

// warnings returns those of a problem under the command's objective.
func (in *input) warnings(problem *mcnf.Problem) []string {
	objective := in.objective()
	if objective == "" || in.converts && !objective.HasDelays() && !problem.HasNominalCapacities() {
		return problem.Warnings()
	}
	return problem.WarningsFor(objective)
}

// files lists the files that are read for a path.
func (in *input) files(path string) []string {
	if in.Trips != "" {
		return append(mcnf.Files(path), in.Trips)
	}
	return mcnf.Files(path)
}

func (in *input) memoryLimit() int64 { return cmp.Or(in.MaxMemory, machine.Memory()) }

// read reads a problem from a path, or from stdin if that is "-". It returns as
// soon as ctx ends, even if the file is still being read.
func (in input) read(ctx context.Context, path string, stdin io.Reader) (*mcnf.Problem, error) {
	if err := in.validate(); err != nil {
		return nil, err
	}
	in.CostsOptional = in.objective() != mcnf.LeastCost
	problem, err := until(ctx, func() (*mcnf.Problem, error) {
		if path == "-" {
			return mcnf.Read(stdin, "stdin", in.ReadOptions)
		}
		return mcnf.ReadFile(path, in.ReadOptions)
	})
	if errors.As(err, new(interruption)) {
		return nil, fmt.Errorf("%s: %w while reading", path, err)
	} else if err != nil {
		return nil, err
	}
	for _, c := range in.changes() {
		if problem.Size().Columns > 0 {
			return nil, fmt.Errorf("%s: %s needs a network, and this is a linear program", path, c.flag)
		}
		c.apply(problem)
	}
	return problem, nil
}

// load reads a problem and shows its warnings.
func (a *app) load(ctx context.Context, in input, path string) (*mcnf.Problem, error) {
	problem, err := in.read(ctx, path, a.stdin)
	if err == nil {
		a.warn(in.warnings(problem))
	}
	return problem, err
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(a.stderr, "warning:", warning)
	}
}

// loadWith reads a problem and, side by side, a solution if one is named.
func (a *app) loadWith(ctx context.Context, in input, path, solutionPath string) (*mcnf.Problem, *mcnf.Solution, error) {
	var solution *mcnf.Solution
	var reading errgroup.Group
	if solutionPath != "" {
		reading.Go(func() (err error) {
			solution, err = until(ctx, func() (*mcnf.Solution, error) { return mcnf.ReadSolutionWith(solutionPath, in.ReadOptions) })
			return err
		})
	}
	problem, err := a.load(ctx, in, path)
	if err == nil {
		err = reading.Wait()
	}
	if err != nil {
		return nil, nil, err
	}
	return problem, solution, nil
}
