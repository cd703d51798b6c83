package batch

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf"
)

// An entry is the place of one input or scenario in a store. A nil entry keeps nothing.
type entry struct {
	stem       string // of the files that it writes
	storedStem string // of those that it found, which may have another name
	extras     Extras
	head       record  // to be written, but for its Origin
	result     *Result // if one is stored and still holds
	version    int     // of that result
}

var unsafeInName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^\pL\pN._-]+`) })

// find returns the entry for a key. A stored result holds if it has the fingerprint, which must not be "", and the extras.
func (s *store) find(name, key, fingerprint string, extras Extras) *entry {
	const longestName = 100
	name = unsafeInName().ReplaceAllString(name, "_")
	name = strings.TrimLeft(strings.ToValidUTF8(name[:min(len(name), longestName)], ""), ".")
	tag := fmt.Sprintf("%012x", pathHash(key)>>16)
	name += "-" + tag
	for _, suffix := range []string{resultSuffix, solutionSuffix, loadsSuffix} {
		for _, leftover := range s.partial[name+suffix] {
			_ = os.Remove(leftover) // it is only clutter
		}
	}
	e := &entry{stem: filepath.Join(s.folder, name), storedStem: filepath.Join(s.folder, cmp.Or(s.stems[tag], name)), extras: extras,
		head: record{Format: recordFormat, Version: recordVersion, Fingerprint: fingerprint}}
	e.result, e.version = e.load()
	return e
}

// load returns the stored result and its version, or nil if there is none that holds.
func (e *entry) load() (*Result, int) {
	var head record
	var summary mcnf.Summary
	path := e.storedStem + resultSuffix
	text, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(text, &head) != nil || json.Unmarshal(text, &summary) != nil || head.Format != recordFormat {
		return nil, 0
	}
	if head.Version > recordVersion {
		err := fmt.Errorf("%s has version %d, and this release reads up to version %d", path, head.Version, recordVersion)
		return &Result{Summary: Failure(mcnf.Summary{}, err)}, head.Version
	}
	wanted := e.extrasFor(summary)
	if head.Fingerprint == "" || head.Fingerprint != e.head.Fingerprint || summary.Status == Error ||
		!e.has(solutionSuffix, head.SolutionBytes, wanted.Solution) || !e.has(loadsSuffix, head.LoadsBytes, wanted.Loads) {
		return nil, 0
	}
	head.Reused = true
	return &Result{head.Origin, summary}, head.Version
}

// has reports whether an extra has the size that its record gives. One that was never written must not be wanted.
func (e *entry) has(suffix string, size int64, wanted bool) bool {
	if size == 0 {
		return !wanted
	}
	info, err := os.Stat(e.storedStem + suffix)
	return err == nil && info.Size() == size
}

// extrasFor returns those that a solve has, of the ones that were asked for.
func (e *entry) extrasFor(s mcnf.Summary) Extras {
	return Extras{e.extras.Solution, e.extras.Loads && s.Status != mcnf.Infeasible && !math.IsNaN(s.Objective)}
}

// reused returns the stored result, under the names that this run has for it.
func (e *entry) reused(names Origin) Result {
	result := *e.result
	result.Scenario, result.File = names.Scenario, names.File
	return result
}

// fill calls solve, which fills in the result, and keeps what came of it.
func (e *entry) fill(result *Result, solve func() error) {
	if err := e.probe(); err != nil { // find this out before the solve, not after
		result.Summary = Failure(result.Summary, err)
		return
	}
	err := solve()
	if err != nil {
		result.Summary = Failure(result.Summary, err)
	}
	if e != nil && result.Status != mcnf.Interrupted {
		if keepErr := e.keepResult(*result); keepErr != nil && err == nil {
			result.Summary = Failure(result.Summary, keepErr)
		}
	}
}

// probe finds out whether the entry's files could be written.
func (e *entry) probe() error {
	if e == nil {
		return nil
	}
	return cmp.Or(atomicfile.Probe(e.stem+solutionSuffix), atomicfile.Probe(e.stem+resultSuffix))
}

// keepExtras replaces the stored files by a solution's extras, and puts their names in origin.
func (e *entry) keepExtras(solution *mcnf.Solution, origin *Origin) (err error) {
	if e == nil || solution.Status == mcnf.Interrupted {
		return nil
	}
	for _, suffix := range []string{resultSuffix, solutionSuffix, loadsSuffix} {
		if err := os.Remove(e.storedStem + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	extras := e.extrasFor(solution.Summary)
	if extras.Solution {
		origin.Solution, e.head.SolutionBytes, err = e.write(solutionSuffix, solution.WriteJSON)
	}
	if extras.Loads && err == nil {
		origin.Loads, e.head.LoadsBytes, err = e.write(loadsSuffix, solution.WriteLoads)
	}
	return err
}

// write writes an extra, and returns its name in the folder and its size.
func (e *entry) write(suffix string, fill func(io.Writer) error) (name string, size int64, err error) {
	if err := atomicfile.Write(e.stem+suffix, fill); err != nil {
		return "", 0, err
	}
	info, err := os.Stat(e.stem + suffix)
	if err != nil {
		return "", 0, err
	}
	return filepath.Base(e.stem + suffix), info.Size(), nil
}

func (e *entry) keepResult(r Result) error {
	e.head.Origin = r.Origin
	return atomicfile.Write(e.stem+resultSuffix, func(w io.Writer) error {
		_, err := w.Write(joined(e.head, r.Summary))
		return err
	})
}
