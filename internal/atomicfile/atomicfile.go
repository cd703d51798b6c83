// Package atomicfile writes files that are never seen half written.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Write calls fill on a temporary file beside path and, once that is on disk,
// renames it to path. On any error in filling, path is as it was. Links are
// followed, and a replaced file keeps its permissions. A stream is written directly.
func Write(path string, fill func(io.Writer) error) error {
	err := write(path, fill)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err // the temporary name would only confuse
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func write(path string, fill func(io.Writer) error) error {
	t, err := Resolve(path)
	if err != nil {
		return err
	} else if !t.Stream {
		return replace(t, fill)
	}
	file, err := t.openStream()
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, fill), file.Close())
}

// Create opens a file that is written bit by bit, and so not atomically. Unlike
// os.Create, it keeps what a stream already holds.
func Create(path string) (*os.File, error) {
	if t, err := Resolve(path); err == nil && t.Stream {
		return t.openStream()
	}
	return os.Create(path)
}

func replace(t Target, fill func(io.Writer) error) error {
	file, err := pending.create(t.Path)
	if err != nil {
		return err
	}
	defer pending.remove(file.Name())
	defer file.Close()
	if t.old != nil {
		_ = file.Chmod(t.old.Mode().Perm()) // some file systems have no permissions to keep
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
	if err := os.Rename(file.Name(), t.Path); err != nil {
		return err
	}
	return syncFolder(filepath.Dir(t.Path))
}

// syncFolder makes a rename last through a power cut, where the system can.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		defer folder.Close()
		err = folder.Sync()
	}
	if runtime.GOOS == "windows" || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

func buffered(file *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}
