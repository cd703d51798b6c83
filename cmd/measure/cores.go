package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf"
)

// cores reads and solves in this process: on one thread, on two, and once for each
// modelled number of workers with the pools recording.
func (b *bench) cores() error {
	if variant, _ := kernels.Variant(); variant != kernels.Best() {
		return fmt.Errorf("the table cores solves in this process, which has the %s kernels: run it with GOEXPERIMENT=simd", variant)
	}
	machine.PreferHugePages()
	header("Instance", "One thread, s", "Two threads, s", "Model of 2, s", "Model / measured", "Modelled gain on 8", "on 64", "Serial share")
	err := b.each([]string{"pds-20", "pds-100", "mnetgen/256-256-12.nod", "BerlinCenter"}, func(name, path string) (err error) {
		if strings.HasSuffix(path, ".mps.bz2") {
			if path, err = b.plainMPS(path); err != nil {
				return err
			}
		}
		var replays [3]parallel.Replay
		contenders := []contender{timed(path, 1), timed(path, 2)}
		for i, workers := range []int{2, 8, 64} {
			contenders = append(contenders, func() (measurement, error) {
				var err error
				runtime.GC()
				replays[i] = parallel.Record(workers, func() { err = readAndSolve(path, workers) })
				return measurement{seconds: replays[i].Work.Seconds(), modelled: replays[i].Span.Seconds()}, err
			})
		}
		r, err := compare(contenders...)
		if err != nil {
			return err
		}
		// More workers may be given more work, so a gain counts from the least that was recorded.
		work := slices.Min([]float64{r[2].seconds, r[3].seconds, r[4].seconds})
		row(name, figure(r[0].seconds), figure(r[1].seconds), figure(r[2].modelled), figure(r[2].modelled/r[1].seconds),
			figure(work/r[3].modelled), figure(work/r[4].modelled), figure(replays[2].Serial.Seconds()/replays[2].Work.Seconds()))
		return nil
	})
	fmt.Println("\nThe model replays the time of each task and serial stretch. It ignores memory bandwidth and caches.")
	return err
}

func timed(path string, threads int) contender {
	return func() (measurement, error) {
		runtime.GC()
		began := time.Now()
		err := readAndSolve(path, threads)
		return measurement{seconds: time.Since(began).Seconds()}, err
	}
}

func readAndSolve(path string, threads int) error {
	p, err := mcnf.ReadFile(path, mcnf.ReadOptions{Threads: threads})
	if err != nil {
		return err
	}
	s, err := mcnf.Solve(context.Background(), p, mcnf.Settings{Threads: threads, TimeLimit: *limit})
	if err == nil && s.Status != mcnf.Optimal {
		return fmt.Errorf("the status is %s", s.Status)
	}
	return err
}
