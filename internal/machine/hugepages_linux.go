package machine

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

// The marked part of the heap is hugePieces of hugePiece bytes. The runtime clears
// a piece that overlaps memory it has used before, so pieces are kept small.
const hugePieces, hugePiece = 64, 8 << 20

// PreferHugePages asks for huge pages under the next 512 MB of the heap, where the
// kernel gives them only on request. Faults on small pages can take half of a short
// solve on a virtual machine. The range is marked, not touched, so it uses no memory.
func PreferHugePages() {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !bytes.Contains(mode, []byte("[madvise]")) || limited(unix.RLIMIT_AS) || limited(unix.RLIMIT_DATA) ||
		debug.SetMemoryLimit(-1) != math.MaxInt64 || Memory() < 4*hugePieces*hugePiece {
		return
	}
	percent, rate := debug.SetGCPercent(-1), runtime.MemProfileRate
	runtime.MemProfileRate = 0
	for range hugePieces {
		_ = unix.Madvise(make([]byte, hugePiece), unix.MADV_HUGEPAGE) // a refusal costs only speed
	}
	runtime.GC()
	runtime.MemProfileRate = rate
	debug.SetGCPercent(percent)
}

func limited(resource int) bool {
	var limit unix.Rlimit
	return unix.Getrlimit(resource, &limit) != nil || limit.Cur != unix.RLIM_INFINITY
}
