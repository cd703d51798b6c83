package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/braid/braid/cmd/braid/internal/batch"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf"
)

const ballastPerThread = 16 << 20

type batchFlags struct {
	solving
	list, out, shard string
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
	f.register(c)
	c.Flags().StringVar(&f.list, "list", "", "a file with one input on each line, or - for stdin")
	c.Flags().StringVar(&f.out, "out", "", "a folder that keeps the results and solutions")
	c.Flags().StringVar(&f.shard, "shard", "", "solve only share i/n of the inputs, with i from 0; auto or auto/n takes i from a Slurm job array")
	return c
}

func (a *app) batch(ctx context.Context, f *batchFlags, args []string) (err error) {
	if len(args) == 0 && f.list == "" {
		return usagef("name some files, a folder or a --list")
	} else if err := f.finish(); err != nil {
		return err
	} else if _, err := kernels.Variant(); err != nil {
		return err
	}
	shard, err := batch.ParseShard(f.shard, f.out, os.Getenv)
	if errors.As(err, new(*fs.PathError)) {
		return err
	} else if err != nil {
		return usageError{err}
	}
	inputs, err := until(ctx, func() ([]string, error) { return a.gatherInputs(f, args) })
	if err != nil {
		return err
	}
	defer machine.LimitHeap(f.memoryLimit())()
	stop, err := f.profiles.start(a.stderr)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stop()) }()

	// Small problems leave a heap so small that the collector would run for each,
	// and stop every worker as it does. The ballast makes it wait.
	defer runtime.KeepAlive(make([]byte, min(ballastPerThread*int64(runtime.GOMAXPROCS(0)), f.memoryLimit()/32)))
	noteSlowKernels(a.stderr)
	all := len(inputs)
	inputs = shard.Take(inputs)
	if strings.HasPrefix(f.shard, "auto") {
		fmt.Fprintf(a.stderr, "shard %v: %d of the %d inputs\n", shard, len(inputs), all)
	}
	progress := newProgress(a.stderr, len(inputs))
	err = batch.Run(ctx, inputs, batch.Options{
		Settings: f.settings,
		Reading:  f.describe(),
		Files:    f.files,
		Folder:   f.out,
		Read: func(ctx context.Context, path string, memory int64) (*mcnf.Problem, error) {
			in := f.input
			in.Threads, in.MaxMemory = 1, memory
			return in.read(ctx, path, strings.NewReader(""))
		},
		Report: func(r batch.Result) error {
			progress.add(r)
			defer progress.advance()
			_, err := a.stdout.Write(r.Line())
			return err
		},
	})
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
