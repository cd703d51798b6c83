package machine

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"unsafe"
)

func TestTheHeapIsMarkedForHugePages(t *testing.T) {
	if !hugePagesHelp() {
		t.Skip("this process gets no huge pages on request")
	}
	PreferHugePages()
	runtime.GC() // gives the goroutine time to end
	block := make([]byte, markedBytes/8)
	address, inside := uintptr(unsafe.Pointer(&block[len(block)/2])), false
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil || runtime.GOARCH != "amd64" {
		t.Skip("the mappings cannot be seen, or may be an emulator's")
	}
	for line := range strings.Lines(string(mappings)) {
		var from, to uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &from, &to); n == 2 {
			inside = from <= address && address < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Errorf("the heap at %#x is not marked", address)
}

func TestDiscardKeepsToItsBytes(t *testing.T) {
	if PreferHugePages(); ballast == nil {
		t.Skip("this process gets no huge pages on request")
	}
	data := bytes.Repeat([]byte{1}, 3*hugePage)
	if Discard(data[1 : len(data)-1]); data[0] != 1 || data[len(data)-1] != 1 || data[len(data)/2] != 0 {
		t.Error("the bytes beside it are lost, or those inside are kept")
	}
}

func TestHugePagesCanBeDisabled(t *testing.T) {
	for godebug, want := range map[string]bool{"": false, "disablethp=1": true, "gctrace=0,disablethp=1,x=2": true, "disablethp=1,disablethp=0": false, "notdisablethp=1": false} {
		if got := disablesHugePages(godebug); got != want {
			t.Errorf("%q gives %v", godebug, got)
		}
	}
	t.Setenv("GODEBUG", "disablethp=1")
	if hugePagesHelp() {
		t.Error("they are asked for all the same")
	}
}
