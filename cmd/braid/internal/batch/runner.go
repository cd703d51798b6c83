package batch

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf"
)

// Options describes a run.
type Options struct {
	// Settings applies to each problem, except that Threads and MaxMemory are shared.
	Settings mcnf.Settings
	// Reading describes the options that change what is read, for the fingerprint.
	Reading string
	// Files lists the files that are read for an input. It is needed only with a Folder.
	Files func(path string) []string
	// Folder, if set, keeps the results and their extras.
	Folder string
	// Report is called for each result, one at a time. An error ends the run.
	Report func(Result) error
}

// A runner shares out cores and memory among solves, and reports their results.
type runner struct {
	Options
	store         *store // nil if nothing is kept
	threads       int
	cores, memory *semaphore.Weighted
	reporting     sync.Mutex // guards left and reportErr
	left          int        // the results that are still to be reported
	reportErr     error
}

func newRunner(options Options, results int) (r *runner, err error) {
	options.Settings.MaxMemory = cmp.Or(options.Settings.MaxMemory, machine.Memory())
	threads := min(cmp.Or(options.Settings.Threads, runtime.GOMAXPROCS(0)), runtime.GOMAXPROCS(0))
	r = &runner{Options: options, threads: threads, left: results,
		cores: semaphore.NewWeighted(int64(threads)), memory: semaphore.NewWeighted(options.Settings.MaxMemory)}
	if options.Folder != "" {
		r.store, err = openStore(options)
	}
	return r, err
}

// each reports the results of some jobs, which it starts in order on so many workers. When ctx ends, no more start.
func (r *runner) each(ctx context.Context, jobs, workers int, job func(ctx context.Context, i int) Result) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for i := range jobs {
		group.Go(func() error {
			if ctx.Err() != nil {
				return nil
			}
			return r.report(job(ctx, i))
		})
	}
	return group.Wait()
}

// report passes a result on, unless an earlier report has failed.
func (r *runner) report(result Result) error {
	r.reporting.Lock()
	defer r.reporting.Unlock()
	r.left--
	if r.reportErr == nil {
		r.reportErr = r.Report(result)
	}
	return r.reportErr
}

// guarded returns the result that work fills in. A panic costs that result alone.
func guarded(origin Origin, work func(*Result)) (result Result) {
	result.Origin = origin
	defer func() {
		if cause := recover(); cause != nil {
			result.Summary = Failure(mcnf.Summary{}, fmt.Errorf("%s: internal error, please report it: %v", origin.subject(), cause))
		}
	}()
	work(&result)
	return result
}

// idleShare returns the threads that a solve may take from so many workers' without leaving
// another short. The last solves of a run get those that would otherwise be idle.
func (r *runner) idleShare(workers int) int {
	r.reporting.Lock()
	defer r.reporting.Unlock()
	return r.threads / min(workers, r.left)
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
