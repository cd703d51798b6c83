// Package batch solves many problems or scenarios, sharing out cores and memory, and keeps
// their results so that a run can go on after it was stopped.
package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"time"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

// bytesPerThread is the size of problem that keeps one more thread busy. Threads
// on separate problems never wait for each other, so a problem gets several only
// once it is too large for the caches to serve it alone.
const bytesPerThread = 64 << 20

// readersShare leaves most of the memory to the solves: all readers together get
// 1/readersShare of it.
const readersShare = 4

// A Reader reads an input on one thread. If that takes more than the given memory, it returns
// an error that wraps machine.ErrMemory.
type Reader func(ctx context.Context, path string, memory int64) (*mcnf.Problem, error)

// A fileRunner solves problems that each come from their own files.
type fileRunner struct {
	*runner
	reader Reader
}

// Run solves the inputs, in order as far as cores allow. When ctx ends, the solves
// under way are reported as interrupted and no more start. A fault in one input is
// that input's result, not Run's error.
func Run(ctx context.Context, inputs []string, read Reader, options Options) error {
	common, err := newRunner(options, len(inputs))
	if err != nil {
		return err
	}
	r := fileRunner{common, read}
	return r.each(ctx, len(inputs), r.threads, func(ctx context.Context, i int) Result { return r.handle(ctx, inputs[i]) })
}

// handle returns an input's result, from the store if it is there.
func (r fileRunner) handle(ctx context.Context, path string) Result {
	return guarded(Origin{File: path}, func(result *Result) {
		var entry *entry
		if r.store != nil {
			entry = r.store.find(nameOfInput(path), path, r.store.fingerprint(path), Extras{Solution: true})
			if entry.result != nil && r.stillHolds(ctx, path, entry) {
				*result = entry.reused(result.Origin)
				return
			}
		}
		entry.fill(result, func() error { return r.solve(pprof.WithLabels(ctx, pprof.Labels("instance", path)), result, entry) })
	})
}

// stillHolds reports whether a stored result may be reused. One of an earlier version must have
// its proof checked, since those releases skipped parts of some files and so may have answered
// another problem. They also stalled on problems that now solve.
func (r fileRunner) stillHolds(ctx context.Context, path string, e *entry) bool {
	if e.version >= recordVersion || e.result.Status == mcnf.Limit {
		return true
	} else if e.result.Status == mcnf.Stalled {
		return false
	}
	problem, _, err := r.read(ctx, path)
	return err == nil && r.with(ctx, 1, min(problem.Memory(), r.Settings.MaxMemory), func() error {
		solution, err := mcnf.ReadSolutionWith(e.storedStem+solutionSuffix, mcnf.ReadOptions{Threads: 1, MaxMemory: r.Settings.MaxMemory})
		if err == nil {
			_, err = mcnf.Verify(problem, solution, r.Settings.Tolerance)
		}
		return err
	}) == nil
}

// read gives an input a small share of the memory, so that readers side by side
// stay under the limit together. One that needs more is read again, with all of it.
func (r fileRunner) read(ctx context.Context, path string) (problem *mcnf.Problem, took time.Duration, err error) {
	within := func(memory int64) error {
		return r.with(ctx, 1, memory, func() (err error) {
			began := time.Now()
			pprof.Do(ctx, pprof.Labels("phase", "read"), func(ctx context.Context) { problem, err = r.reader(ctx, path, memory) })
			took = time.Since(began)
			return err
		})
	}
	if r.threads > 1 && !isPipe(path) {
		err = within(max(1, r.Settings.MaxMemory/int64(readersShare*r.threads)))
		if !errors.Is(err, machine.ErrMemory) {
			return problem, took, err
		}
	}
	err = within(r.Settings.MaxMemory)
	return problem, took, err
}

// isPipe reports whether an input can be read only once.
func isPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (r fileRunner) solve(ctx context.Context, result *Result, entry *entry) error {
	problem, reading, err := r.read(ctx, result.File)
	if err != nil {
		return err
	}
	result.Warnings = problem.WarningsFor(r.Settings.Objective)
	settings, memory := r.Settings, problem.MemoryWith(r.Settings)
	settings.Threads = min(r.threads, max(int(memory/bytesPerThread), r.idleShare(r.threads)))
	return r.with(ctx, settings.Threads, min(memory, settings.MaxMemory), func() error {
		solution, err := mcnf.Solve(ctx, problem, settings)
		if err != nil {
			return fmt.Errorf("%s: %w", result.File, err)
		}
		result.Summary, result.Steps.Read = solution.Summary, reading.Seconds()
		return entry.keepExtras(solution, &result.Origin)
	})
}
