// Package atomicfile writes files that are never seen half written.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write calls fill on a temporary file beside path and, once that is on disk,
// renames it to path. On any error path is as it was. A link is followed, a
// replaced file keeps its permissions, and a device or pipe is written directly.
func Write(path string, fill func(io.Writer) error) error {
	err := write(path, fill)
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err // the temporary name would only confuse
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func write(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(buffered(file, fill), file.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := prefix(path) + rand.Text()[:8]
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	defer file.Close()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err := buffered(file, fill); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

func buffered(file *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

const marker = ".partial-"

func prefix(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+marker)
}

// Abandoned lists the temporary files in a folder, by the name that each was to
// get. They are left by a writer that was killed, or belong to one still at work.
func Abandoned(folder string) (map[string][]string, error) {
	entries, err := os.ReadDir(folder)
	found := map[string][]string{}
	for _, entry := range entries {
		if end := strings.LastIndex(entry.Name(), marker); end > 0 && entry.Name()[0] == '.' {
			found[entry.Name()[1:end]] = append(found[entry.Name()[1:end]], filepath.Join(folder, entry.Name()))
		}
	}
	return found, err
}
