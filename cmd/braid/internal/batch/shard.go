package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// A Shard is share Index, from 0, of Count.
type Shard struct{ Index, Count int }

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// ParseShard reads "i/n", or for a task of a Slurm job array "auto" or "auto/n".
// "" is everything. The folder of results, if there is one, remembers the array.
func ParseShard(text, folder string, getenv func(string) string) (Shard, error) {
	if text == "" {
		return Shard{0, 1}, nil
	}
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	if text == "auto" || i == "auto" && countErr == nil && count > 0 {
		t, err := slurmTask(getenv)
		if err != nil {
			return Shard{}, err
		} else if text == "auto" {
			return t.shard(folder)
		} else if t.Count > count {
			return Shard{}, fmt.Errorf("--shard %s: the job array has %d tasks, more than there are shards", text, t.Count)
		}
		return Shard{t.id % count, count}, nil
	}
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return Shard{}, fmt.Errorf("--shard %s: give i/n with i from 0 to n-1, auto, or auto/n", text)
	}
	return Shard{index, count}, nil
}

// Holds reports whether the input with a path, or the scenario with a name, is in the shard. That
// depends on the path or the name alone, so adding or reordering others moves none.
func (s Shard) Holds(name string) bool { return pathHash(name)%uint64(s.Count) == uint64(s.Index) }

// pathHash decides shards and the names of stored files, so it must never change.
func pathHash(path string) uint64 {
	digest := sha256.Sum256([]byte(filepath.ToSlash(filepath.Clean(path))))
	return binary.BigEndian.Uint64(digest[:])
}
