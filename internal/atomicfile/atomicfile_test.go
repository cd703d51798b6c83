package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestFileIsReplacedWholeOrNotAtAll(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out")
	for _, c := range []struct {
		text, want string
		err        error
	}{{"first", "first", nil}, {strings.Repeat("x", 1<<20), "first", syscall.ENOSPC}, {"second", "second", nil}} {
		err := Write(path, func(w io.Writer) error {
			io.WriteString(w, c.text)
			if left, _ := Abandoned(folder); len(left["out"]) != 1 {
				t.Errorf("the temporary file is not found: %v", left)
			}
			return c.err
		})
		text, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(folder); (err == nil) != (c.err == nil) || string(text) != c.want || len(entries) != 1 {
			t.Errorf("error %v, %d bytes, %d files", err, len(text), len(entries))
		}
	}
}
