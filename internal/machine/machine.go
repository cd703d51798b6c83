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

// Size writes a number of bytes for people.
func Size(bytes int64) string {
	if bytes >= 10<<30 {
		return fmt.Sprintf("%d GB", bytes>>30)
	}
	if bytes >= 1<<20 {
		return fmt.Sprintf("%d MB", bytes>>20)
	}
	return fmt.Sprintf("%d KB", bytes>>10)
}
