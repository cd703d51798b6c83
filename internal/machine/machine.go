// Package machine says how much memory there is, and how a command should get it.
package machine

import (
	"errors"
	"fmt"
	"math"
	"os"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// ErrMemory marks a refusal that a higher memory limit might lift.
var ErrMemory = errors.New("too large for the memory limit")

// Memory returns the bytes that the machine has, or the least limit of the process's
// cgroups, memory.high included, if that is less.
var Memory = sync.OnceValue(func() int64 {
	least := min(math.MaxInt64, throttleLimit(os.DirFS("/")))
	for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if bytes, err := source(); err == nil && bytes > 0 {
			least = min(least, bytes)
		}
	}
	return int64(least)
})

// Size writes a number of bytes for people, in the decimal units in which --max-memory reads them.
func Size(bytes int64) string {
	if bytes >= 10e9 {
		return fmt.Sprintf("%d GB", bytes/1e9)
	}
	if bytes >= 1e6 {
		return fmt.Sprintf("%d MB", bytes/1e6)
	}
	return fmt.Sprintf("%d KB", bytes/1e3)
}

// Range writes the sizes between which a need lies, or one if they read the same.
func Range(least, most int64) string {
	if Size(least) == Size(most) {
		return "about " + Size(most)
	}
	return fmt.Sprintf("about %s to %s", Size(least), Size(most))
}

// Shortage writes a need beside the smaller amount that there is, as in "about 80 MB of memory,
// more than the 69 MB". It gives no figure for a need that would read the same.
func Shortage(need, available int64) string {
	if Size(need) == Size(available) {
		return "a little more memory than the " + Size(available)
	}
	return fmt.Sprintf("about %s of memory, more than the %s", Size(need), Size(available))
}
