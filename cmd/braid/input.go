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

var formats = []string{"mps", "od", "mnetgen", "canad", "dimacs", "tntp", "csv", "json"}

// input holds the flags that say how to read a problem.
type input struct {
	mcnf.ReadOptions
	demandScale float64
	command     *cobra.Command // whose --objective, if it has one, says whether costs are needed
}

func (in *input) register(c *cobra.Command) {
	in.command = c
	choice(c, &in.Format, "format", "", "the input's format, if it is not recognised", formats...)
	c.Flags().BoolVar(&in.Relax, "relax", false, "take the integer variables of an MPS file as continuous")
	c.Flags().StringVar(&in.Trips, "trips", "", "the trips of a TNTP network, if they are not found beside it")
	c.Flags().Float64Var(&in.demandScale, "demand-scale", 1, "multiply every supply and demand by this")
	c.Flags().Var((*byteSize)(&in.MaxMemory), "max-memory", "refuse what needs more, such as 4GB (default: what the machine or container has)")
}

func (in *input) validate() error {
	if !(in.demandScale >= 0) || math.IsInf(in.demandScale, 0) {
		return usagef("--demand-scale is %g: it must be a number from 0 up", in.demandScale)
	}
	return nil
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
	objective := in.command.Flags().Lookup("objective")
	in.CostsOptional = objective == nil || objective.Value.String() != string(mcnf.LeastCost)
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
	if in.demandScale != 1 {
		if problem.Size().Columns > 0 {
			return nil, fmt.Errorf("%s: --demand-scale needs a network, and this is a linear program", path)
		}
		problem.ScaleDemands(in.demandScale)
	}
	return problem, nil
}

// load reads a problem and shows the reader's warnings.
func (a *app) load(ctx context.Context, in input, path string) (*mcnf.Problem, error) {
	problem, err := in.read(ctx, path, a.stdin)
	if err == nil {
		for _, warning := range problem.Warnings() {
			fmt.Fprintln(a.stderr, "warning:", warning)
		}
	}
	return problem, err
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
