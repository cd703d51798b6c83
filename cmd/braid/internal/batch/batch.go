// Package batch solves many problems, sharing out cores and memory, and keeps
// their results so that a run can go on after it was stopped.
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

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

// Options describes a batch.
type Options struct {
	// Settings applies to each problem, except that Threads and MaxMemory are shared.
	Settings mcnf.Settings
	// Read reads an input on one thread. If that takes more than the given memory, it returns
	// an error that wraps machine.ErrMemory.
	Read func(ctx context.Context, path string, memory int64) (*mcnf.Problem, error)
	// Reading describes the options that change what Read returns, for the fingerprint.
	Reading string
	// Files lists the files that Read reads. It is needed only with a Folder.
	Files func(path string) []string
	// Folder, if set, keeps the results and solutions.
	Folder string
	// Report is called for each result, one at a time. An error ends the batch.
	Report func(Result) error
}

type runner struct {
	Options
	store          *store // nil if nothing is kept
	threads        int
	cores, memory  *semaphore.Weighted
	inputs, solved int
	reporting      sync.Mutex // guards solved and reportErr
	reportErr      error
}

// Run solves the inputs, in order as far as cores allow. When ctx ends, the solves
// under way are reported as interrupted and no more start. A fault in one input is
// that input's result, not Run's error.
func Run(ctx context.Context, inputs []string, options Options) error {
	options.Settings.MaxMemory = cmp.Or(options.Settings.MaxMemory, machine.Memory())
	threads := min(cmp.Or(options.Settings.Threads, runtime.GOMAXPROCS(0)), runtime.GOMAXPROCS(0))
	r := &runner{Options: options, threads: threads, inputs: len(inputs),
		cores: semaphore.NewWeighted(int64(threads)), memory: semaphore.NewWeighted(options.Settings.MaxMemory)}
	if options.Folder != "" {
		var err error
		if r.store, err = openStore(options); err != nil {
			return err
		}
	}
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(threads)
	for _, path := range inputs {
		workers.Go(func() error {
			if ctx.Err() != nil {
				return nil
			}
			return r.report(r.handle(ctx, path))
		})
	}
	return workers.Wait()
}

// report passes a result on, unless an earlier report has failed.
func (r *runner) report(result Result) error {
	r.reporting.Lock()
	defer r.reporting.Unlock()
	r.solved++
	if r.reportErr == nil {
		r.reportErr = r.Report(result)
	}
	return r.reportErr
}

// handle returns an input's result, from the store if it is there.
func (r *runner) handle(ctx context.Context, path string) (result Result) {
	result.File = path
	defer func() {
		if cause := recover(); cause != nil {
			result.Summary = Failure(mcnf.Summary{}, fmt.Errorf("%s: internal error, please report it: %v", path, cause))
		}
	}()
	var entry *entry
	if r.store != nil {
		entry = r.store.find(path)
		if entry.result != nil && r.stillHolds(ctx, entry) {
			return *entry.result
		}
		if err := entry.probe(); err != nil { // find this out before the solve, not after
			result.Summary = Failure(result.Summary, err)
			return result
		}
	}
	err := r.solve(pprof.WithLabels(ctx, pprof.Labels("instance", path)), &result, entry)
	if err != nil {
		result.Summary = Failure(result.Summary, err)
	}
	if entry != nil && result.Status != mcnf.Interrupted {
		if keepErr := entry.keepResult(result); keepErr != nil && err == nil {
			result.Summary = Failure(result.Summary, keepErr)
		}
	}
	return result
}

// stillHolds reports whether a stored result may be reused. One of an earlier version must have
// its proof checked, since those releases skipped parts of some files and so may have answered
// another problem. They also stalled on problems that now solve.
func (r *runner) stillHolds(ctx context.Context, e *entry) bool {
	if e.version >= recordVersion || e.result.Status == mcnf.Limit {
		return true
	} else if e.result.Status == mcnf.Stalled {
		return false
	}
	problem, _, err := r.read(ctx, e.result.File)
	return err == nil && r.with(ctx, 1, min(problem.Memory(), r.Settings.MaxMemory), func() error {
		solution, err := mcnf.ReadSolutionWith(e.stem+solutionSuffix, mcnf.ReadOptions{Threads: 1, MaxMemory: r.Settings.MaxMemory})
		if err == nil {
			_, err = mcnf.Verify(problem, solution, r.Settings.Tolerance)
		}
		return err
	}) == nil
}

// read gives an input a small share of the memory, so that readers side by side
// stay under the limit together. One that needs more is read again, with all of it.
func (r *runner) read(ctx context.Context, path string) (problem *mcnf.Problem, took time.Duration, err error) {
	within := func(memory int64) error {
		return r.with(ctx, 1, memory, func() (err error) {
			began := time.Now()
			pprof.Do(ctx, pprof.Labels("phase", "read"), func(ctx context.Context) { problem, err = r.Read(ctx, path, memory) })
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

func (r *runner) solve(ctx context.Context, result *Result, entry *entry) error {
	problem, reading, err := r.read(ctx, result.File)
	if err != nil {
		return err
	}
	result.Warnings = problem.WarningsFor(r.Settings.Objective)
	settings, memory := r.Settings, problem.MemoryWith(r.Settings)
	settings.Threads = r.threadsFor(memory)
	return r.with(ctx, settings.Threads, min(memory, settings.MaxMemory), func() error {
		solution, err := mcnf.Solve(ctx, problem, settings)
		if err != nil {
			return fmt.Errorf("%s: %w", result.File, err)
		}
		result.Summary, result.Steps.Read = solution.Summary, reading.Seconds()
		if entry != nil && solution.Status != mcnf.Interrupted {
			result.Solution, err = entry.keepSolution(solution)
		}
		return err
	})
}

// threadsFor chooses a problem's threads by its size. The last problems of a batch also share
// the threads that would otherwise be idle.
func (r *runner) threadsFor(memory int64) int {
	r.reporting.Lock()
	defer r.reporting.Unlock()
	return min(r.threads, max(1, int(memory/bytesPerThread), r.threads/(r.inputs-r.solved)))
}

// with runs f once the cores and memory are free.
func (r *runner) with(ctx context.Context, threads int, memory int64, f func() error) error {
	if err := r.memory.Acquire(ctx, memory); err != nil {
		return err
	}
	defer r.memory.Release(memory)
	if err := r.cores.Acquire(ctx, int64(threads)); err != nil {
		return err
	}
	defer r.cores.Release(int64(threads))
	return f()
}
