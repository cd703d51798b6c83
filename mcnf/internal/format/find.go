package format

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/gmns"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
)

// severalFiles returns the format of several files that a path is part of, or nil.
func severalFiles(r *input.Reader, path string) *syntax {
	name := ByExtension(path)
	if isGMNS(r, path) {
		name = "gmns"
	} else if name == "" && tntp.Claims(r, path) {
		name = "tntp"
	} else if name == "" && csvmodel.Claims(r, path) {
		name = "csv"
	}
	if s := syntaxNamed(name); s != nil && s.files != nil {
		return s
	}
	return nil
}

// isGMNS reports whether a file is a table of a GMNS folder. A CSV model may also have a node.csv
// and a demand.csv, and keeps them if it has tables of its own as well.
func isGMNS(r *input.Reader, path string) bool {
	return gmns.IsTable(path) && gmns.Links(r, path) != "" && !slices.ContainsFunc(csvmodel.Files(r, path), func(other string) bool { return !gmns.IsTable(other) })
}

// Files returns the files of the problem that path is part of. Each of them gives
// the same list, unless it is part of several problems.
func Files(path string) []string {
	r := input.NewReader(Options{})
	if first, err := entrance(r, path); err == nil && r.Exists(first) {
		path = first
	}
	if s := severalFiles(r, path); s != nil {
		if files := s.files(r, path); len(files) > 0 {
			return files
		}
	}
	return []string{path}
}

// entrance returns the file to start from, given a file, a folder or a Mnetgen stem.
func entrance(r *input.Reader, path string) (string, error) {
	if !input.IsFolder(path) {
		if r.Exists(path) {
			return path, nil
		}
		return append(r.Spellings(path, ".nod"), path)[0], nil
	}
	arcs := csvmodel.Arcs(r, path)
	if links := gmns.Links(r, arcs); links != "" && strings.EqualFold(r.Format, "gmns") {
		return links, nil
	} else if r.Exists(arcs) || !r.Exists(path) {
		return arcs, nil
	}
	if _, err := os.ReadDir(path); err != nil {
		return "", text.FileError(path, err)
	}
	return onlyProblem(r, path, r.Siblings(arcs))
}

// onlyProblem picks the one problem among the files of a folder or an archive.
func onlyProblem(r *input.Reader, holder string, paths []string) (string, error) {
	paths = slices.DeleteFunc(paths, func(path string) bool { return !leads(r, path) })
	if leaders := slices.Clone(paths); len(leaders) > 1 {
		paths = slices.DeleteFunc(paths, func(path string) bool { return !likelyProblem(r, path) })
		if err := r.Unreadable(leaders); err != nil && len(paths) == 0 { // that file may be the problem
			return "", err
		}
	}
	switch len(paths) {
	case 0:
		return "", text.FileErrorf(holder, "it holds no problem, such as arcs.csv with demands.csv: %w", fs.ErrNotExist)
	case 1:
		return paths[0], nil
	}
	return "", text.FileErrorf(holder, "it holds %d problems, such as %s and %s: solve reads one file, and batch a folder", len(paths), paths[0], paths[1])
}

// likelyProblem tells a problem from the notes that lie beside it.
func likelyProblem(r *input.Reader, path string) bool {
	head := r.Head(path)
	switch named := ByExtension(path); {
	case named == "json":
		return bytes.Contains(head, []byte(`"braid-model"`))
	case isGMNS(r, path): // it yields to a CSV model in the same folder
		return gmns.Whole(r, path) && !r.Exists(csvmodel.Arcs(r, filepath.Dir(path)+string(filepath.Separator)))
	case named == "csv":
		return len(csvmodel.Files(r, path)) > 1
	case named != "":
		return true
	}
	return bySignature(head) != "" || severalFiles(r, path) != nil || numericFormat(&text.Source{Text: head}, "") != ""
}

// notProblems are the extensions of files that people keep beside their problems.
var notProblems = []string{".md", ".sol", ".html", ".log", ".jsonl", ".prof", ".pdf", ".png", ".jpg", ".svg", ".geojson", ".xlsx", ".xls", ".ods", ".sh", ".sbatch", ".py"}

// notProblemStems are the names of such files, in upper case and without their extensions.
var notProblemStems = []string{"README", "LICENSE", "LICENCE", "LICENSE-2.0"}

// Find returns one path for each problem in a folder and the folders under it,
// other than the one to skip. A folder under it that cannot be read is returned as
// a problem, so that reading it reports the fault.
func Find(folder, skip string) (paths []string, err error) {
	r := input.NewReader(Options{})
	skipped, _ := os.Stat(skip) // nil if there is none, and then nothing is the same as it
	err = filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry os.DirEntry, err error) error {
		top := filepath.Clean(path) == filepath.Clean(folder)
		if err != nil && top {
			return err
		} else if err != nil {
			paths = append(paths, path)
			return nil
		}
		hidden := input.Hidden(entry.Name()) && !top
		if entry.IsDir() {
			if info, err := entry.Info(); hidden || err == nil && skipped != nil && os.SameFile(info, skipped) {
				return filepath.SkipDir
			}
		} else if !hidden && leads(r, path) {
			paths = append(paths, path)
		}
		return nil
	})
	return paths, err
}

// leads reports whether a file is the one by which a batch lists its problem, so that a
// problem of several files is listed once.
func leads(r *input.Reader, path string) bool {
	stem, extension := input.SplitExtension(path)
	base := strings.ToUpper(filepath.Base(stem))
	if slices.Contains(notProblems, strings.ToLower(extension)) || slices.Contains(notProblemStems, base) {
		return false
	}
	s := severalFiles(r, path)
	if s != nil && s.name == "csv" && gmns.Links(r, path) != "" && len(s.files(r, path)) == 1 {
		return false // a stray table in a GMNS folder
	}
	return s == nil || s.leads(r, path)
}
