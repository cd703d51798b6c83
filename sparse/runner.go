package sparse

import "github.com/braid/braid/internal/parallel"

// A Runner runs tasks in parallel. Results never depend on its size. Wherever a
// Runner is asked for, nil means the calling goroutine alone.
type Runner interface {
	// Workers returns the most tasks that run at once.
	Workers() int
	// Run calls task for each index below n and waits for the calls. No two
	// calls at the same time have the same worker, which is below Workers.
	Run(n int, task func(worker, index int))
}

// NewRunner returns a Runner on at most GOMAXPROCS goroutines, or on that many
// if threads is 0. It runs one job at a time, and its goroutines end when idle.
func NewRunner(threads int) Runner { return parallel.New(threads) }

var serial = NewRunner(1)

func orSerial(r Runner) Runner {
	if r == nil {
		return serial
	}
	return r
}
