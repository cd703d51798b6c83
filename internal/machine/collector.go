package machine

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstPercent puts the first collection at 16 MB: the runtime's least heap goal
// is 4 MB for each 100.
const firstPercent = 400

// DelayCollection puts off the first garbage collection, unless GOGC is set. What
// reading allocates stays live, so earlier collections slow it and free nothing.
// Any collection ends the delay, so call it after PreferHugePages, which runs one.
func DelayCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
