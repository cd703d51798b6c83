package parallel

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// handover is what the model adds to each parallel job, for the helpers to see it
// and for the caller to see them end: a few trips of a cache line between cores.
const handover = time.Microsecond

// A Replay is the modelled time of a run on some number of workers. The model ignores memory
// bandwidth and caches.
type Replay struct {
	Work   time.Duration // all of it, as measured on one thread
	Serial time.Duration // the part of that outside any job of several tasks
	Span   time.Duration // the modelled time
}

type recorder struct {
	sync.Mutex // held during a job
	workers    int
	tasks      []time.Duration // of the present job
	since      time.Time       // the end of the last
	replay     Replay
}

var recording atomic.Pointer[recorder]

// Record calls f, during which every new Pool claims the given number of workers
// but runs its tasks one by one and times them. Nothing else may make pools meanwhile.
func Record(workers int, f func()) Replay {
	r := &recorder{workers: workers, since: time.Now()}
	recording.Store(r)
	defer recording.Store(nil)
	f()
	r.serial(time.Since(r.since))
	return r.replay
}

func (r *recorder) serial(d time.Duration) {
	r.replay.Work += d
	r.replay.Serial += d
	r.replay.Span += d
}

func (r *recorder) run(n int, task func(worker, index int)) {
	if !r.TryLock() { // a job inside another's task counts as part of that task
		for i := range n {
			task(0, i)
		}
		return
	}
	defer r.Unlock()
	last := time.Now()
	r.serial(last.Sub(r.since))
	r.tasks = r.tasks[:0]
	for i := range n {
		task(0, i)
		took := time.Since(last)
		r.tasks = append(r.tasks, took)
		last = last.Add(took)
		r.replay.Work += took
	}
	r.replay.Span += span(r.tasks, r.workers) + handover
	r.since = time.Now()
}

// span returns how long a job takes when workers choose its tasks as in Pool.work.
func span(tasks []time.Duration, workers int) time.Duration {
	shares := make([][]time.Duration, workers)
	for w := range shares {
		first, end := Share(len(tasks), workers, w)
		shares[w] = tasks[first:end]
	}
	free := make([]time.Duration, min(workers, len(tasks)))
	for range tasks {
		w := slices.Index(free, slices.Min(free))
		owner := w
		for len(shares[owner]) == 0 {
			owner = (owner + 1) % workers
		}
		if left := shares[owner]; owner == w {
			free[w], shares[owner] = free[w]+left[0], left[1:]
		} else {
			free[w], shares[owner] = free[w]+left[len(left)-1], left[:len(left)-1]
		}
	}
	return slices.Max(free)
}
