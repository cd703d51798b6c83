package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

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
	c.Flags().StringVar(&f.shard, "shard", "", "solve only share i/n of the inputs, with i from 0; auto reads a Slurm job array")
	return c
}

func (a *app) batch(ctx context.Context, f *batchFlags, args []string) (err error) {
	shard, err := batch.ParseShard(f.shard, os.Getenv)
	if err != nil {
		return usageError{err}
	} else if len(args) == 0 && f.list == "" {
		return usagef("name some files, a folder or a --list")
	} else if err := f.finish(); err != nil {
		return err
	} else if _, err := kernels.Variant(); err != nil {
		return err
	}
	inputs, err := a.gatherInputs(f, args)
	if err != nil {
		return err
	}
	stop, err := f.profiles.start(a.stderr)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, stop()) }()

	// Small problems leave a heap so small that the collector would run for each,
	// and stop every worker as it does. The ballast makes it wait.
	defer runtime.KeepAlive(make([]byte, min(ballastPerThread*int64(runtime.GOMAXPROCS(0)), cmp.Or(f.settings.MaxMemory, machine.Memory())/32)))
	noteSlowKernels(a.stderr)
	inputs = shard.Take(inputs)
	progress := newTally(a.stderr, len(inputs))
	err = batch.Run(ctx, inputs, batch.Options{
		Settings: f.settings,
		Reading:  fmt.Sprint(f.Format, f.Relax, f.demandScale),
		Folder:   f.out,
		Read: func(ctx context.Context, path string, threads int) (*mcnf.Problem, error) {
			in := f.input
			in.Threads = threads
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

// gatherInputs lists each input once, as given, with folders expanded.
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
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
				args = append(args, line)
			}
		}
	}
	seen := map[string]bool{}
	for _, arg := range args {
		found := []string{arg}
		if info, err := os.Stat(arg); err == nil && info.IsDir() {
			if found, err = mcnf.Find(arg, f.out); err != nil {
				return nil, err
			}
		}
		for _, path := range found {
			if !seen[path] && !batch.IsOutput(path) {
				seen[path], inputs = true, append(inputs, path)
			}
		}
	}
	if len(inputs) == 0 {
		return nil, errors.New("found no problems to solve")
	}
	return inputs, nil
}

// tally counts results, and on a terminal shows them.
type tally struct {
	log          io.Writer
	bar          *progressbar.ProgressBar // nil unless log is a terminal
	began        time.Time
	counts       map[mcnf.Status]int
	left, reused int
}

func newTally(log io.Writer, total int) *tally {
	t := &tally{log: log, began: time.Now(), counts: map[mcnf.Status]int{}, left: total}
	if file, ok := log.(*os.File); ok && term.IsTerminal(int(file.Fd())) && total > 0 {
		t.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(log), progressbar.OptionShowCount(),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	return t
}

// add must come just before the result's line is printed, which may go to the same terminal.
func (t *tally) add(r batch.Result) {
	t.counts[r.Status]++
	if t.left--; r.Reused {
		t.reused++
	}
	if t.bar != nil {
		_ = t.bar.Clear() // a terminal that fails is no reason to stop
	}
	if r.Status == batch.Error {
		fmt.Fprintln(t.log, "braid:", r.Message)
	}
}

func (t *tally) advance() {
	if t.bar != nil {
		_ = t.bar.Add(1)
	}
}

// close prints the summary and returns the exit code.
func (t *tally) close(interrupted bool) (code int) {
	var parts []string
	for _, status := range []mcnf.Status{batch.Error, mcnf.Interrupted, mcnf.Stalled, mcnf.Limit, mcnf.Infeasible, mcnf.Unbounded, mcnf.Optimal} {
		if t.counts[status] > 0 {
			code, parts = cmp.Or(code, exitCode(status)), append(parts, fmt.Sprintf("%d %s", t.counts[status], status))
		}
	}
	slices.Reverse(parts)
	if t.left > 0 {
		if parts = append(parts, fmt.Sprintf("%d not started", t.left)); interrupted && code != exitError {
			code = exitUnfinished
		}
	}
	if t.bar != nil {
		_ = t.bar.Clear()
		fmt.Fprintf(t.log, "%s in %.1f s; %d were kept from an earlier run\n", strings.Join(parts, ", "), time.Since(t.began).Seconds(), t.reused)
	}
	return code
}
