package batch

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

const (
	recordFormat, recordVersion  = "braid-result", 3
	resultSuffix, solutionSuffix = ".result.json", ".solution.json"
	loadsSuffix                  = ".loads.csv"
)

// isOutput reports whether a path is named like a file that a batch keeps.
func isOutput(path string) bool {
	return strings.HasSuffix(path, resultSuffix) || strings.HasSuffix(path, solutionSuffix)
}

// A store is a folder with a result and its extras for each input or scenario, and no file that
// they share, so that any number of processes can use it without locks. The result is removed
// before its extras are replaced and written after them: a result that is there always has its
// own extras, whole.
//
// The files' stem is a name for people and then a tag. Only the tag identifies them, so those
// that were stored under another name are still found.
type store struct {
	folder   string
	settings string
	files    func(path string) []string
	partial  map[string][]string // what killed writers left, by the file that it was to become
	stems    map[string]string   // of the results that were there at the start, by tag
}

// Extras says which files are kept beside a result.
type Extras struct{ Solution, Loads bool }

// record heads a stored result.
type record struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Fingerprint is a digest of the input's files, of the settings, and of a scenario's changes.
	Fingerprint   string `json:"fingerprint"`
	SolutionBytes int64  `json:"solution_bytes,omitempty"`
	LoadsBytes    int64  `json:"loads_bytes,omitempty"`
	Origin
}

func openStore(o Options) (*store, error) {
	if err := os.MkdirAll(o.Folder, 0o777); err != nil {
		return nil, err
	}
	partial, err := atomicfile.Abandoned(o.Folder)
	if err != nil {
		return nil, err
	}
	s := &store{o.Folder, describe(o), o.Files, partial, map[string]string{}}
	files, err := os.ReadDir(o.Folder)
	for _, file := range files {
		if stem, isResult := strings.CutSuffix(file.Name(), resultSuffix); isResult && !strings.HasPrefix(stem, ".") {
			s.stems[stem[strings.LastIndex(stem, "-")+1:]] = stem
		}
	}
	return s, err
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

// fingerprint returns a digest of the settings and of an input's files, or "" if those cannot be read.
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
