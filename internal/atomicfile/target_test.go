//go:build unix

package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func writeText(path, text string) error {
	return Write(path, func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
}

func holds(t *testing.T, path, want string) {
	t.Helper()
	if text, err := os.ReadFile(path); string(text) != want {
		t.Errorf("%s holds %q, not %q: %v", path, text, want, err)
	}
}

func TestLinksAreFollowedAndKept(t *testing.T) {
	t.Chdir(t.TempDir())
	os.MkdirAll("far/deep", 0o777)
	for link, target := range map[string]string{"near": "far/deep", "far/deep/up": "../new", "chain": "near/up", "loop": "loop"} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	for _, path := range []string{"chain", "near/up", "near/../new"} { // the first finds no file yet
		if err := writeText(path, path); err != nil {
			t.Fatal(err)
		}
		holds(t, "far/new", path)
	}
	if _, err := os.Readlink("chain"); err != nil {
		t.Error(err)
	}
	if err := writeText("loop", "x"); !errors.Is(err, syscall.ELOOP) {
		t.Errorf("a loop: %v", err)
	}
}

func TestLongestNames(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{strings.Repeat("n", 255), "n" + strings.Repeat("é", 127), strings.Repeat("n", wholeName)} {
		if err := writeText(name, "text"); err != nil {
			t.Error(err)
		}
		holds(t, name, "text")
	}
}

func TestDescriptorKeepsItsFileAndPosition(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, mode := range []int{os.O_APPEND, 0} {
		log, err := os.OpenFile("log", os.O_WRONLY|os.O_CREATE|os.O_TRUNC|mode, 0o666)
		if err != nil {
			t.Fatal(err)
		}
		log.WriteString("before ")
		if err := writeText(fmt.Sprint("/dev/fd/", log.Fd()), "routes "); err != nil {
			t.Error(err)
		}
		log.WriteString("after")
		log.Close()
		holds(t, "log", "before routes after")
	}
}

func TestPipeIsWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := syscall.Mkfifo("pipe", 0o666); err != nil {
		t.Skip(err)
	}
	done := make(chan error)
	go func() { done <- writeText("pipe", "text") }()
	holds(t, "pipe", "text")
	if info, _ := os.Stat("pipe"); <-done != nil || info.Mode().IsRegular() {
		t.Error("the pipe was not written, or was replaced")
	}
}
