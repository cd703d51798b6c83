package main

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/mcnf"
)

type batchFlags struct {
	running
	list string
}

func (a *app) batchCommand() *cobra.Command {
	var f batchFlags
	c := &cobra.Command{
		Use:   "batch FILES... | FOLDER | --list FILE",
		Short: "Solve many problems, sharing out cores and memory",
		Long: `Solve many problems, and print a JSON line for each as it ends. Small problems
run side by side and large ones on several threads; --threads and --max-memory
are for the whole batch, and --time-limit for each problem.

With --out, the same command goes on from where it was stopped, and solves again
only what has changed. The exit code is 0 if all are optimal, and otherwise the
first of 1, 5, 3 and 4 that "braid solve" would give for some problem.`,
		Example: `  braid batch instances/ --out results/
  braid batch --list files.txt --time-limit 5m > results.jsonl
  braid batch instances/ --out results/ --shard 2/8`,
		RunE: a.action(func(ctx context.Context, args []string) error { return a.batch(ctx, &f, args) }),
	}
	f.register(c, "inputs", "results and solutions")
	c.Flags().StringVar(&f.list, "list", "", "a file with one input on each line, or - for stdin")
	return c
}

func (a *app) batch(ctx context.Context, f *batchFlags, args []string) (err error) {
	if len(args) == 0 && f.list == "" {
		return usagef("name some files, a folder or a --list")
	} else if err := f.finish(); err != nil {
		return err
	}
	inputs, err := until(ctx, func() ([]string, error) { return a.gatherInputs(f, args) })
	if err != nil {
		return err
	}
	stop, err := f.begin(a.stderr, batchBallast)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stop()) }()

	all := len(inputs)
	inputs = slices.DeleteFunc(inputs, func(path string) bool { return !f.shard.Holds(path) })
	f.noteShard(a.stderr, len(inputs), all, "inputs")
	read := func(ctx context.Context, path string, memory int64) (*mcnf.Problem, error) {
		in := f.input
		in.Threads, in.MaxMemory = 1, memory
		return in.read(ctx, path, strings.NewReader(""))
	}
	progress := newProgress(a.stdout, a.stderr, len(inputs))
	err = batch.Run(ctx, inputs, read, f.options(progress.report))
	a.code = progress.close(ctx.Err() != nil)
	return err
}

// gatherInputs lists each problem once, as given, with folders expanded.
func (a *app) gatherInputs(f *batchFlags, args []string) (inputs []string, err error) {
	if f.list != "" {
		var text []byte
		if f.list == "-" {
			text, err = io.ReadAll(a.stdin)
		} else {
			text, err = os.ReadFile(f.list)
		}
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(strings.TrimPrefix(string(text), "\ufeff")) {
			line = strings.TrimSpace(line)
			if line != "" && line[0] != '#' {
				args = append(args, line)
			}
		}
	}
	inputs = batch.Inputs(args, f.out)
	if len(inputs) == 0 {
		return nil, errors.New("found no problems to solve")
	}
	return inputs, nil
}
