package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/input"
)

// Files returns the files of the problem that path is part of, as far as names tell.
func Files(path string) []string {
	if s := syntaxNamed(ByExtension(path)); s != nil && s.files != nil {
		if files := s.files(path); len(files) > 0 {
			return files
		}
	}
	return []string{path}
}

// notProblems are the extensions of files that people keep beside their problems.
var notProblems = []string{".md", ".sol", ".html", ".log", ".jsonl", ".tsv", ".prof", ".pdf", ".png", ".sh", ".sbatch"}

// Find returns one path for each problem in a folder and the folders under it,
// other than the one to skip.
func Find(folder, skip string) (paths []string, err error) {
	skipped, _ := os.Stat(skip) // nil if there is none, and then nothing is the same as it
	err = filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry os.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := strings.HasPrefix(entry.Name(), ".") && filepath.Clean(path) != filepath.Clean(folder)
		if entry.IsDir() {
			if info, err := entry.Info(); hidden || err == nil && skipped != nil && os.SameFile(info, skipped) {
				return filepath.SkipDir
			}
		} else if !hidden && leads(path) {
			paths = append(paths, path)
		}
		return nil
	})
	return paths, err
}

// leads reports whether a file stands for a problem, rather than being another part of one.
func leads(path string) bool {
	stem, extension := input.SplitExtension(path)
	base := strings.ToUpper(filepath.Base(stem))
	if slices.Contains(notProblems, strings.ToLower(extension)) || base == "README" || base == "LICENSE" || base == "LICENCE" {
		return false
	}
	first := Files(path)[0]
	if ByExtension(path) == "csv" {
		first = input.Locate(csvmodel.TablePath(path, "arcs"))
		if owner := strings.TrimSuffix(stem, filepath.Ext(stem)) + extension; !input.Exists(first) && owner != path {
			first = owner
		}
	}
	return first == path || !input.Exists(first)
}
