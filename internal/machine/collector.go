package machine

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstPercent puts the first collection at 64 MB: the runtime's least heap goal
// is 4 MB for each 100.
const firstPercent = 1600

// DelayCollection puts off the first garbage collection, unless GOGC is set. What
// reading allocates stays live, so earlier collections slow it and free nothing.
// Any collection ends the delay.
func DelayCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// leastHeapLimit is the room that the runtime needs before a limit makes it do little but collect.
const leastHeapLimit = 32 << 20

// LimitHeap makes the collector work harder as the process nears a memory limit,
// unless GOMEMLIMIT is set. Garbage could otherwise double what a solve needs.
func LimitHeap(bytes int64) (restore func()) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return func() {}
	}
	usual := debug.SetMemoryLimit(max(leastHeapLimit, bytes-bytes/10)) // the rest is for the program's code and the kernel
	return func() { debug.SetMemoryLimit(usual) }
}
