package machine

import (
	"bytes"
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// markedBytes is the part of the heap that is marked. It is the size of a stack, so
	// it is a power of two within the runtime's limit, which is lower with 32-bit addresses.
	markedBytes = 128 << 20 << (unsafe.Sizeof(uintptr(0)) / 8 * 2)
	// The runtime maps the heap in steps of heapStep bytes.
	hugePage, heapStep = 2 << 20, 4 << 20
	// ballastBytes is just enough for an object to get pages of its own.
	ballastBytes = 40 << 10
)

// ballast holds, untouched, the free part of the heap that already has small pages.
var ballast [][]byte

// PreferHugePages asks for huge pages under the next 512 MB of the heap, where the
// kernel gives them only on request. Faults on small pages can take half of a short
// solve on a virtual machine. The range is marked, not touched, so it uses no memory.
//
// A mark holds only on what the runtime has mapped, so the range must be allocated and
// freed. It is allocated as a goroutine's stack, which is freed without a collection.
func PreferHugePages() {
	if !hugePagesHelp() {
		return
	}
	defer debug.SetMaxStack(debug.SetMaxStack(math.MaxInt32))
	done := make(chan struct{})
	go func() {
		defer close(done)
		leaveSmallPages()
		growStack(nil, nil)
		var top byte
		end := uintptr(unsafe.Pointer(&top)) &^ (hugePage - 1)
		first := (end - markedBytes) &^ (heapStep - 1)
		unix.Syscall(unix.SYS_MADVISE, first, end-first, unix.MADV_HUGEPAGE) // a refusal costs only speed
	}()
	<-done
}

// hugePagesHelp reports whether they must be asked for, and no limit or setting stands in the way.
func hugePagesHelp() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(mode, []byte("[madvise]")) && !limited(unix.RLIMIT_AS) && !limited(unix.RLIMIT_DATA) &&
		debug.SetMemoryLimit(-1) == math.MaxInt64 && Memory() >= 4*int64(markedBytes) && !disablesHugePages(os.Getenv("GODEBUG"))
}

// disablesHugePages reads disablethp from a value of GODEBUG as the runtime does: the last
// number counts, and any but 0 disables them.
func disablesHugePages(godebug string) (disabled bool) {
	for setting := range strings.SplitSeq(godebug, ",") {
		key, value, _ := strings.Cut(setting, "=")
		if number, err := strconv.Atoi(value); key == "disablethp" && err == nil {
			disabled = number != 0
		}
	}
	return disabled
}

// leaveSmallPages fills the heap up to the next huge page with ballast.
func leaveSmallPages() {
	page := func(piece []byte) uintptr { return uintptr(unsafe.Pointer(&piece[0])) / hugePage }
	ballast = append(make([][]byte, 0, hugePage/ballastBytes+1), make([]byte, ballastBytes))
	for len(ballast) < cap(ballast) && page(ballast[len(ballast)-1]) == page(ballast[0]) {
		ballast = append(ballast, make([]byte, ballastBytes))
	}
}

// A filler is an argument so large that a call with it needs a stack of markedBytes: the call
// holds two copies, which fill more than half of that.
type filler [markedBytes / 16 * 5]byte

// growStack makes the goroutine's stack markedBytes long. Without a function to call,
// it touches none of it.
//
//go:noinline
func growStack(call func(filler), argument *filler) {
	if call != nil {
		call(*argument)
	}
}

// Discard gives the huge pages under some bytes back to the system, ahead of the collection
// that would free them. What they held is lost. It does nothing without PreferHugePages,
// since small pages would be slow to get again.
func Discard(data []byte) {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(data))) % hugePage)
	if whole := (len(data) - skip) / hugePage * hugePage; ballast != nil && whole > 0 {
		_ = unix.Madvise(data[skip:skip+whole], unix.MADV_DONTNEED) // a refusal costs only memory
	}
}

func limited(resource int) bool {
	var limit unix.Rlimit
	return unix.Getrlimit(resource, &limit) != nil || limit.Cur != unix.RLIM_INFINITY
}
