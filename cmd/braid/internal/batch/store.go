package batch

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

const (
	recordFormat, recordVersion  = "braid-result", 3
	resultSuffix, solutionSuffix = ".result.json", ".solution.json"
)

// isOutput reports whether a path is named like a file that a batch keeps.
func isOutput(path string) bool {
	return strings.HasSuffix(path, resultSuffix) || strings.HasSuffix(path, solutionSuffix)
}

// A store is a folder with two files for each input, and none that inputs share,
// so that any number of processes can use it without locks. The result is removed
// before its solution is replaced and written after it: a result that is there
// always has its own solution, whole.
type store struct {
	folder   string
	settings string
	files    func(path string) []string
	partial  map[string][]string // what killed writers left, by the file that it was to become
}

// record heads a stored result.
type record struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Fingerprint is a digest of the input's files and of the settings.
	Fingerprint   string `json:"fingerprint"`
	SolutionBytes int64  `json:"solution_bytes,omitempty"`
	Origin
}

func openStore(o Options) (*store, error) {
	if err := os.MkdirAll(o.Folder, 0o777); err != nil {
		return nil, err
	}
	partial, err := atomicfile.Abandoned(o.Folder)
	return &store{o.Folder, describe(o), o.Files, partial}, err
}

// describe lists the settings that can change an answer, which threads and memory cannot. A
// setting that version 1 lacked is left out at its default, so that results of that version
// still hold.
func describe(o Options) string {
	s := o.Settings
	text := fmt.Sprintln(o.Reading, s.Tolerance, s.TimeLimit, s.MaxIterations, s.Start, s.Phase1Gap, s.FlowSolver, s.Preconditioner, s.Terms)
	if s.Objective != "" && s.Objective != mcnf.LeastCost {
		text += fmt.Sprintln("objective", s.Objective)
	}
	if s.Vertex {
		text += "vertex\n"
	}
	if s.Pricing != "" && s.Pricing != mcnf.PricingAuto {
		text += fmt.Sprintln("pricing", s.Pricing)
	}
	return text
}

// An entry is one input's place in a store.
type entry struct {
	stem        string
	fingerprint string  // "" if the input cannot be read
	result      *Result // if one is stored and still holds
	version     int     // of that result
	size        int64
}

var unsafeInName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^\pL\pN._-]+`) })

func (s *store) find(path string) *entry {
	const longestName = 100
	name := unsafeInName().ReplaceAllString(filepath.Base(path), "_")
	name = strings.TrimLeft(strings.ToValidUTF8(name[:min(len(name), longestName)], ""), ".")
	name = fmt.Sprintf("%s-%012x", name, pathHash(path)>>16)
	e := &entry{stem: filepath.Join(s.folder, name), fingerprint: s.fingerprint(path)}
	for _, suffix := range []string{resultSuffix, solutionSuffix} {
		for _, leftover := range s.partial[name+suffix] {
			_ = os.Remove(leftover) // it is only clutter
		}
	}

	var head record
	var summary mcnf.Summary
	text, err := os.ReadFile(e.stem + resultSuffix)
	if err != nil || json.Unmarshal(text, &head) != nil || json.Unmarshal(text, &summary) != nil {
		return e
	}
	if head.Format == recordFormat && head.Version > recordVersion {
		e.version = head.Version
		e.result = &Result{Origin{File: path}, Failure(mcnf.Summary{}, fmt.Errorf("%s has version %d, and this release reads up to version %d", e.stem+resultSuffix, head.Version, recordVersion))}
		return e
	}
	solution, err := os.Stat(e.stem + solutionSuffix)
	if head.Format == recordFormat && head.Fingerprint == e.fingerprint && e.fingerprint != "" && summary.Status != Error && err == nil && solution.Size() == head.SolutionBytes {
		head.File, head.Reused = path, true
		e.result, e.version = &Result{head.Origin, summary}, head.Version
	}
	return e
}

func (s *store) fingerprint(path string) string {
	digest := sha256.New()
	digest.Write([]byte(s.settings))
	for _, name := range s.files(path) {
		if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() { // a pipe can be read only once
			return ""
		}
		file, err := os.Open(name)
		if err != nil {
			return ""
		}
		size, err := io.Copy(digest, file)
		file.Close()
		if err != nil {
			return ""
		}
		fmt.Fprintln(digest, filepath.Base(name), size)
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

// probe finds out whether the entry's files could be written.
func (e *entry) probe() error {
	return cmp.Or(atomicfile.Probe(e.stem+solutionSuffix), atomicfile.Probe(e.stem+resultSuffix))
}

// keepSolution replaces the stored solution, and returns the name of its file in the folder.
func (e *entry) keepSolution(solution *mcnf.Solution) (string, error) {
	path := e.stem + solutionSuffix
	if err := os.Remove(e.stem + resultSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	if err := solution.WriteFile(path); err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	e.size = info.Size()
	return filepath.Base(path), nil
}

func (e *entry) keepResult(r Result) error {
	return atomicfile.Write(e.stem+resultSuffix, func(w io.Writer) error {
		_, err := w.Write(joined(record{recordFormat, recordVersion, e.fingerprint, e.size, r.Origin}, r.Summary))
		return err
	})
}
