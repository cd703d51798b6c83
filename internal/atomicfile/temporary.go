package atomicfile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

const (
	marker    = ".partial-"
	tagLength = 8
	// wholeName is the longest name that fits whole in its temporary file's name. A longer one
	// is cut, so that the temporary name is no longer than it, and is legal if it is.
	wholeName = 128
)

// temporaries holds the temporary files of this process.
type temporaries struct {
	sync.Mutex
	paths     map[string]bool
	discarded bool
}

var pending = temporaries{paths: map[string]bool{}}

func (t *temporaries) create(path string) (*os.File, error) {
	folder, name := filepath.Split(path)
	if len(name) > wholeName {
		name = strings.ToValidUTF8(name[:len(name)-len("."+marker)-tagLength], "")
	}
	t.Lock()
	defer t.Unlock()
	if t.discarded {
		return nil, errors.New("the process is ending")
	}
	file, err := os.OpenFile(folder+"."+name+marker+rand.Text()[:tagLength], os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		t.paths[file.Name()] = true
	}
	return file, err
}

func (t *temporaries) remove(path string) {
	_ = os.Remove(path) // it is gone already if it was renamed
	t.Lock()
	defer t.Unlock()
	delete(t.paths, path)
}

// Discard removes the temporary files of the writes under way, and makes later
// writes fail. It is for a process that is about to exit.
func Discard() {
	pending.Lock()
	defer pending.Unlock()
	pending.discarded = true
	for path := range pending.paths {
		_ = os.Remove(path) // it is only clutter
	}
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
