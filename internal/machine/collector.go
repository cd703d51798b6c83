package machine

import (
	"os"
	"runtime"
	"runtime/debug"
)

// The first collection comes when the heap has firstHeap bytes plus perInput for each byte of
// input, but no later than at latestHeap or an eighth of the memory. The whole solve of a
// plain MPS file allocates about that much.
const firstHeap, perInput, latestHeap = 32 << 20, 6, 192 << 20

// DelayCollection puts off the first garbage collection, unless GOGC is set. What
// reading allocates stays live, so earlier collections slow it and free nothing.
// Any collection ends the delay.
func DelayCollection(inputBytes int64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	const leastGoal = 4 << 20 // the runtime's first heap goal at GOGC=100, which scales with GOGC
	goal := min(firstHeap+perInput*min(inputBytes, latestHeap), latestHeap, max(Memory()/8, leastGoal))
	usual := debug.SetGCPercent(int(100 * goal / leastGoal))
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
