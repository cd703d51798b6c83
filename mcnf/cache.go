package mcnf

import (
	"sync"
	"sync/atomic"
)

// cacheBytes bounds each of a solution's caches.
const cacheBytes = 128 << 20

// A cache keeps a derived value for each aggregate. It is safe for
// concurrent use, and a hit takes no lock.
type cache[T any] struct {
	entries []atomic.Pointer[cached[T]]

	mutex  sync.Mutex
	held   []int32 // the aggregates that have an entry
	bytes  int     // of their entries
	victim int     // the place in held of the last eviction
}

type cached[T any] struct {
	value T
	bytes int
}

// get returns an aggregate's value. On a miss it calls derive, which also gives the size.
func (c *cache[T]) get(aggregate int32, derive func() (T, int)) T {
	if e := c.entries[aggregate].Load(); e != nil {
		return e.value
	}
	e := new(cached[T])
	e.value, e.bytes = derive()
	c.mutex.Lock()
	defer c.mutex.Unlock()
	// Eviction is pseudo-random, by a prime stride. Evicting the oldest would miss every
	// time for a caller who cycles through all the aggregates.
	for c.bytes+e.bytes > cacheBytes && len(c.held) > 0 {
		const stride = 7919
		c.victim = (c.victim + stride) % len(c.held)
		c.bytes -= c.entries[c.held[c.victim]].Swap(nil).bytes
		last := len(c.held) - 1
		c.held[c.victim] = c.held[last]
		c.held = c.held[:last]
	}
	if c.entries[aggregate].CompareAndSwap(nil, e) {
		c.held = append(c.held, aggregate)
		c.bytes += e.bytes
	}
	return e.value
}
