// Package parallel runs numbered tasks on a standing pool of goroutines.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"sync/atomic"
	"time"

	"golang.org/x/sys/cpu"
)

const (
	// linger is how long an idle helper polls before it ends. Waking a thread
	// costs more than many tasks do, so helpers outlast the serial gaps of an
	// iteration; because they end by themselves, a Pool needs no Close.
	linger = 2 * time.Millisecond
	// pollsPerYield keeps a polling goroutine from starving others.
	pollsPerYield = 2000
)

// A Runner runs numbered tasks, as a Pool does. It has the methods of sparse.Runner.
type Runner interface {
	Workers() int
	Run(n int, task func(worker, index int))
}

// A Pool runs one job at a time. The caller of Run is worker 0.
type Pool struct {
	slots  []slot
	task   func(worker, index int)
	jobs   uint64
	open   atomic.Uint64 // the number of the job that helpers may join, or 0
	busy   atomic.Int32  // helpers inside the job
	failed atomic.Pointer[Panic]
	labels atomic.Pointer[context.Context]

	recorder *recorder // nil but inside Record
}

// A slot holds one worker's share of the tasks. A worker gets the same share of every job of
// the same size, so its data tends to stay in its cache.
type slot struct {
	span  atomic.Uint64 // next index << 32 | end index
	alive atomic.Bool
	serve func()
	_     cpu.CacheLinePad
}

// Panic carries a task's panic to the caller of Run.
type Panic struct {
	Cause string
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%s\n\n%s", p.Cause, p.Stack) }

// New returns a pool of the given size, at most GOMAXPROCS, which is also the
// size when threads is not positive.
func New(threads int) *Pool {
	most, r := runtime.GOMAXPROCS(0), recording.Load()
	if r != nil {
		most = r.workers
	}
	if threads <= 0 || threads > most {
		threads = most
	}
	p := &Pool{slots: make([]slot, threads), recorder: r}
	for w := range p.slots {
		p.slots[w].serve = func() { p.serve(w) }
	}
	return p
}

// Workers returns the size of the pool.
func (p *Pool) Workers() int { return len(p.slots) }

// Label gives the caller and the helpers the pprof labels of ctx.
func (p *Pool) Label(ctx context.Context) {
	pprof.SetGoroutineLabels(ctx)
	p.labels.Store(&ctx)
}

// Run calls task for each index below n and returns when all calls have. A
// task must not call Run on the same pool.
func (p *Pool) Run(n int, task func(worker, index int)) {
	if n <= 1 || len(p.slots) == 1 {
		for i := range n {
			task(0, i)
		}
		return
	} else if p.recorder != nil {
		p.recorder.run(n, task)
		return
	}
	p.task = task
	for w := range p.slots {
		first, end := Share(n, len(p.slots), w)
		p.slots[w].span.Store(uint64(first)<<32 | uint64(end))
	}
	p.jobs++
	p.open.Store(p.jobs)
	for w := 1; w < min(n, len(p.slots)); w++ {
		if s := &p.slots[w]; !s.alive.Load() && !s.alive.Swap(true) {
			go s.serve()
		}
	}
	p.work(0)
	p.open.Store(0)
	for polls := 1; p.busy.Load() != 0; polls++ {
		if polls%pollsPerYield == 0 {
			runtime.Gosched()
		}
	}
	p.task = nil
	if failure := p.failed.Swap(nil); failure != nil {
		panic(failure)
	}
}

func (p *Pool) serve(worker int) {
	defer p.slots[worker].alive.Store(false)
	var done uint64
	for job := p.await(done); job != 0; job = p.await(done) {
		p.busy.Add(1)
		if p.open.Load() == job {
			if ctx := p.labels.Load(); ctx != nil {
				pprof.SetGoroutineLabels(*ctx)
			}
			p.work(worker)
		}
		p.busy.Add(-1)
		done = job
	}
}

// await polls for a job other than done, and returns 0 if none comes.
func (p *Pool) await(done uint64) uint64 {
	for start := time.Now(); time.Since(start) < linger; runtime.Gosched() {
		for range pollsPerYield {
			if job := p.open.Load(); job != 0 && job != done {
				return job
			}
		}
	}
	return 0
}

// work runs the worker's own tasks from the front of its share, and then steals others' from
// the back.
func (p *Pool) work(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			p.failed.CompareAndSwap(nil, &Panic{fmt.Sprint(cause), debug.Stack()})
		}
	}()
	for k := range p.slots {
		span := &p.slots[(worker+k)%len(p.slots)].span
		for {
			old := span.Load()
			next, end := uint32(old>>32), uint32(old)
			if next >= end {
				break
			}
			if k == 0 && span.CompareAndSwap(old, old+1<<32) {
				p.task(worker, int(next))
			} else if k > 0 && span.CompareAndSwap(old, old-1) {
				p.task(worker, int(end-1))
			}
		}
	}
}

// Share returns one of some equal parts of n elements.
func Share(n, parts, part int) (from, to int) {
	return int(int64(n) * int64(part) / int64(parts)), int(int64(n) * int64(part+1) / int64(parts))
}
