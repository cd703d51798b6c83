package batch

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/braid/braid/internal/atomicfile"
)

// arrayFolder is where a folder of results remembers the job array that fills it.
const arrayFolder = ".slurm"

const countAdvice = "give the number of shards as --shard auto/n"

// An array is what Slurm tells each task of a job array. SLURM_ARRAY_TASK_STEP is
// left out: it says nothing of an array that is written as a list.
type array struct {
	First int `json:"first"`
	Last  int `json:"last"`
	Count int `json:"count"`
}

type task struct {
	id int
	array
}

func slurmTask(getenv func(string) string) (task, error) {
	var errs []error
	read := func(name string, fallback string) int {
		v, err := strconv.Atoi(cmp.Or(getenv("SLURM_ARRAY_TASK_"+name), fallback))
		errs = append(errs, err)
		return v
	}
	t := task{read("ID", ""), array{First: read("MIN", "0"), Count: read("COUNT", "")}}
	t.Last = read("MAX", strconv.Itoa(t.First+(t.Count-1)*read("STEP", "1")))
	if errors.Join(errs...) != nil {
		return t, errors.New("--shard auto needs a Slurm job array: SLURM_ARRAY_TASK_ID and SLURM_ARRAY_TASK_COUNT are not set to numbers")
	} else if t.First < 0 || t.Count < 1 || t.Count > t.Last-t.First+1 || t.id < t.First || t.id > t.Last {
		return t, fmt.Errorf("--shard auto: Slurm's variables disagree: task %d of %d, from %d to %d", t.id, t.Count, t.First, t.Last)
	}
	return t, nil
}

// rank returns a task's place in an evenly spaced array.
func (t task) rank() (index int, even bool) {
	if t.Count == 1 {
		return 0, t.id == t.First
	}
	step := (t.Last - t.First) / (t.Count - 1)
	return (t.id - t.First) / step, (t.Last-t.First)%(t.Count-1) == 0 && (t.id-t.First)%step == 0
}

func (a array) holds(b array) bool {
	return a.First <= b.First && b.Last <= a.Last && b.Count <= a.Count
}

// shard returns the task's shard. A resubmitted task sees only its new array, so the array
// that first filled the folder decides the shards. An array that does not lie within that one
// replaces it.
func (t task) shard(folder string) (Shard, error) {
	first, err := recordedArray(folder)
	if err != nil {
		return Shard{}, err
	} else if first.holds(t.array) {
		t.array = first
	} else if t.Count == 1 && (t.id > 1 || first.Count > 0) { // a whole array starts at 0 or 1
		return Shard{}, fmt.Errorf("--shard auto: task %d is alone, and no --out folder records an array that it belongs to: %s", t.id, countAdvice)
	} else if err := t.record(folder); err != nil {
		return Shard{}, err
	}
	index, even := t.rank()
	if folder != "" && t.Count < t.Last-t.First+1 {
		return t.claim(folder, index)
	} else if !even {
		return Shard{}, fmt.Errorf("--shard auto: this job array is not evenly spaced: add --out, or %s", countAdvice)
	}
	return Shard{index, t.Count}, nil
}

func arrayFile(folder string) string { return filepath.Join(folder, arrayFolder, "array.json") }

// recordedArray returns an array of no tasks if none is recorded.
func recordedArray(folder string) (a array, err error) {
	if folder == "" {
		return a, nil
	}
	text, err := os.ReadFile(arrayFile(folder))
	if errors.Is(err, fs.ErrNotExist) {
		return a, nil
	} else if err == nil && (json.Unmarshal(text, &a) != nil || a.Count < 1 || a.Count > a.Last-a.First+1) {
		err = fmt.Errorf("%s is damaged: remove it, and submit the whole array", arrayFile(folder))
	}
	return a, err
}

// record needs no lock, as every task of an array writes the same.
func (a array) record(folder string) error {
	if folder == "" {
		return nil
	} else if err := os.MkdirAll(filepath.Join(folder, arrayFolder), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(arrayFile(folder), func(w io.Writer) error { return json.NewEncoder(w).Encode(a) })
}

// claim serves an array with gaps, where a task cannot know its rank. It takes the
// first shard from the preferred one on that is free or already its own.
func (t task) claim(folder string, preferred int) (Shard, error) {
	id := strconv.Itoa(t.id)
	for k := range t.Count {
		index := (preferred + k) % t.Count
		path := filepath.Join(folder, arrayFolder, fmt.Sprintf("tasks-%d-%d-shard-%d-of-%d", t.First, t.Last, index, t.Count))
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			_, err = file.WriteString(id)
			if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
				_ = os.Remove(path) // else no task could ever take the shard
			}
			return Shard{index, t.Count}, err
		} else if !errors.Is(err, fs.ErrExist) {
			return Shard{}, err
		}
		if owner, err := os.ReadFile(path); err != nil || string(owner) == id {
			return Shard{index, t.Count}, err
		}
	}
	return Shard{}, fmt.Errorf("--shard auto: task %d was not in the array that %s records: remove that folder to share the inputs out anew", t.id, filepath.Join(folder, arrayFolder))
}
