package batch

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A Shard is share Index, from 0, of Count.
type Shard struct{ Index, Count int }

// ParseShard reads "i/n", or "auto" for a task of a Slurm job array. "" is everything.
func ParseShard(text string, getenv func(string) string) (Shard, error) {
	switch text {
	case "":
		return Shard{0, 1}, nil
	case "auto":
		return slurmShard(getenv)
	}
	i, n, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(i)
	count, countErr := strconv.Atoi(n)
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return Shard{}, fmt.Errorf("--shard %s: give i/n with i from 0 to n-1, or auto", text)
	}
	return Shard{index, count}, nil
}

func slurmShard(getenv func(string) string) (Shard, error) {
	var errs []error
	read := func(name, fallback string) int {
		v, err := strconv.Atoi(cmp.Or(getenv("SLURM_ARRAY_TASK_"+name), fallback))
		errs = append(errs, err)
		return v
	}
	id, count, first, step := read("ID", ""), read("COUNT", ""), read("MIN", "0"), read("STEP", "1")
	last := read("MAX", strconv.Itoa(first+(count-1)*step))
	if errors.Join(errs...) != nil {
		return Shard{}, errors.New("--shard auto needs a Slurm job array: SLURM_ARRAY_TASK_ID and SLURM_ARRAY_TASK_COUNT are not set to numbers")
	}
	if step < 1 || last != first+(count-1)*step || id < first || id > last || (id-first)%step != 0 {
		return Shard{}, errors.New("--shard auto needs an evenly spaced job array, such as --array=0-7; for another, pass --shard i/n")
	}
	return Shard{(id - first) / step, count}, nil
}

// Take returns the shard's inputs. An input's shard depends on its path alone, so
// adding or reordering inputs moves none.
func (s Shard) Take(inputs []string) []string {
	return slices.DeleteFunc(slices.Clone(inputs), func(path string) bool {
		return pathHash(path)%uint64(s.Count) != uint64(s.Index)
	})
}

// pathHash decides shards and the names of stored files, so it must never change.
func pathHash(path string) uint64 {
	digest := sha256.Sum256([]byte(filepath.ToSlash(filepath.Clean(path))))
	return binary.BigEndian.Uint64(digest[:])
}
