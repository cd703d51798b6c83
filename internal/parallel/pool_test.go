package parallel

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEachTaskRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	p := New(0)
	inUse := make([]atomic.Bool, p.Workers())
	for n := range 300 {
		runs := make([]int, n)
		p.Run(n, func(worker, i int) {
			if inUse[worker].Swap(true) {
				t.Error("two tasks share a worker")
			}
			runs[i]++
			inUse[worker].Store(false)
		})
		if !slices.Equal(runs, slices.Repeat([]int{1}, n)) {
			t.Fatalf("runs: %v", runs)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	p := New(0)
	for bad := range 8 {
		func() {
			defer func() {
				cause := recover()
				if failure, ok := cause.(*Panic); cause != "boom" && !(ok && strings.Contains(failure.Error(), "boom")) {
					t.Errorf("task %d: recovered %v", bad, cause)
				}
			}()
			p.Run(8, func(_, i int) {
				if i == bad {
					panic("boom")
				}
			})
		}()
	}
}
