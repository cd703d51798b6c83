package atomicfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
)

// mostLinks is how many links Linux follows before it takes them for a loop.
const mostLinks = 40

// A Target is where a write to some path goes.
type Target struct {
	// Path has no links in it. The file need not exist.
	Path string
	// Stream is set for what must not be replaced: a device, a pipe, or a file
	// that stands behind a descriptor, as a log may behind /dev/stdout.
	Stream bool

	descriptor int         // of this process, or -1
	old        fs.FileInfo // nil if there is no file yet
}

var descriptorPath = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// Resolve follows the links in a path. It fails if there is no folder to write in.
func Resolve(path string) (Target, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return Target{}, syscall.EISDIR
	}
	for range mostLinks {
		folder, name := filepath.Split(path) // Dir would drop a ".." that follows a link
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			return Target{}, err
		}
		t := Target{Path: filepath.Join(folder, name), descriptor: -1}
		if m := descriptorPath.FindStringSubmatch(t.Path); m != nil {
			t.Stream = true
			if m[1] == "" || m[1] == strconv.Itoa(os.Getpid()) {
				t.descriptor, err = strconv.Atoi(m[2])
			}
			return t, err
		}
		info, err := os.Lstat(t.Path)
		if errors.Is(err, fs.ErrNotExist) {
			return t, nil
		} else if err != nil {
			return Target{}, err
		} else if info.Mode()&fs.ModeSymlink == 0 {
			t.old, t.descriptor = info, standardStream(info)
			t.Stream = t.descriptor >= 0 || !info.Mode().IsRegular()
			return t, nil
		}
		if path, err = os.Readlink(t.Path); err != nil {
			return Target{}, err
		} else if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path
		}
	}
	return Target{}, syscall.ELOOP
}

// standardStream returns 1 or 2 if a file is this process's stdout or stderr, and else -1.
func standardStream(info fs.FileInfo) int {
	for i, file := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := file.Stat(); err == nil && os.SameFile(info, open) {
			return i + 1
		}
	}
	return -1
}

// openStream shares a descriptor's position, so that neither writer overwrites the other.
func (t Target) openStream() (*os.File, error) {
	if t.descriptor >= 0 {
		if file, err := duplicate(t.descriptor, t.Path); !errors.Is(err, errors.ErrUnsupported) {
			return file, err
		}
	}
	return os.OpenFile(t.Path, os.O_WRONLY|os.O_APPEND, 0)
}
