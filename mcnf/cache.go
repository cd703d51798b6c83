package mcnf

import (
	"sync"
	"sync/atomic"
)

// cacheBytes bounds each of a solution's caches.
const cacheBytes = 128 << 20

// A cache keeps values that are worked out for each aggregate. It is safe for
// concurrent use, and a hit takes no lock.
type cache[T any] struct {
	entries []atomic.Pointer[cached[T]]

	mutex sync.Mutex
	held  []int32
	bytes int
	turn  int
}

type cached[T any] struct {
	value T
	bytes int
}

// get returns an aggregate's value. If need be it calls work, which also gives its size.
func (c *cache[T]) get(aggregate int32, work func() (T, int)) T {
	if e := c.entries[aggregate].Load(); e != nil {
		return e.value
	}
	e := new(cached[T])
	e.value, e.bytes = work()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	// Dropping the oldest would miss every time for a caller who goes round all the aggregates.
	for c.bytes+e.bytes > cacheBytes && len(c.held) > 0 {
		const stride = 7919
		c.turn = (c.turn + stride) % len(c.held)
		c.bytes -= c.entries[c.held[c.turn]].Swap(nil).bytes
		c.held[c.turn], c.held = c.held[len(c.held)-1], c.held[:len(c.held)-1]
	}
	if c.entries[aggregate].CompareAndSwap(nil, e) {
		c.held, c.bytes = append(c.held, aggregate), c.bytes+e.bytes
	}
	return e.value
}
