package main

import (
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
)

// Small problems leave a heap so small that the collector would run for each, and stop every worker
// as it does. A ballast of so many bytes for each thread makes it wait, and lets as much garbage gather.
// Scenarios need less, as their kept solvers fill the heap.
const batchBallast, scenariosBallast = 16 << 20, 2 << 20

// running holds the flags that batch and scenarios share.
type running struct {
	solving
	out, shardFlag string
	shard          batch.Shard // as finish reads it
}

// register adds the flags, for a command that solves some items and keeps some things in its folder.
func (r *running) register(c *cobra.Command, items, kept string) {
	r.solving.register(c)
	c.Flags().StringVar(&r.out, "out", "", "a folder that keeps the "+kept)
	c.Flags().StringVar(&r.shardFlag, "shard", "", "solve only share i/n of the "+items+", with i from 0; auto or auto/n takes i from a Slurm job array")
}

// finish checks the flags, and finds the shard.
func (r *running) finish() (err error) {
	if err := r.solving.finish(); err != nil {
		return err
	} else if _, err := kernels.Variant(); err != nil {
		return err
	}
	r.shard, err = batch.ParseShard(r.shardFlag, r.out, os.Getenv)
	if err != nil && !errors.As(err, new(*fs.PathError)) {
		return usageError{err}
	}
	return err
}

// begin prepares the process for many solves, and returns the function that undoes that.
func (r *running) begin(log io.Writer, ballastPerThread int64) (stop func() error, err error) {
	stopProfiles, err := r.profiles.start(log)
	if err != nil {
		return nil, err
	}
	liftLimit := machine.LimitHeap(r.memoryLimit())
	ballast := make([]byte, min(ballastPerThread*int64(runtime.GOMAXPROCS(0)), r.memoryLimit()/32))
	noteSlowKernels(log)
	return func() error {
		runtime.KeepAlive(ballast)
		defer liftLimit()
		return stopProfiles()
	}, nil
}

// noteShard says which shard a Slurm task has taken.
func (r *running) noteShard(log io.Writer, taken, all int, items string) {
	if strings.HasPrefix(r.shardFlag, "auto") {
		fmt.Fprintf(log, "shard %v: %d of the %d %s\n", r.shard, taken, all, items)
	}
}

func (r *running) options(report func(batch.Result) error) batch.Options {
	return batch.Options{Settings: r.settings, Reading: r.describe(), Files: r.files, Folder: r.out, Report: report}
}
