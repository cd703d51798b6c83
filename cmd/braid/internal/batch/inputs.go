package batch

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf"
)

// Inputs returns one path for each problem that some files and folders hold, as
// given. It leaves out the folder skip and the files that a batch keeps.
func Inputs(named []string, skip string) (inputs []string) {
	place := map[string]int{} // in inputs, by the problem's files
	for _, name := range named {
		for _, path := range expand(name, skip) {
			files := absolute(mcnf.Files(path))
			key := strings.Join(slices.Sorted(slices.Values(files)), "\x00")
			if len(files) == 0 {
				key = path
			}
			if i, seen := place[key]; !seen {
				place[key] = len(inputs)
				inputs = append(inputs, path)
			} else if rank(path, files) < rank(inputs[i], files) {
				inputs[i] = path
			}
		}
	}
	return inputs
}

// rank orders the names of one problem: its folder, then its main file, then the others. The
// best is kept, so the order in which they were given does not matter.
func rank(path string, files []string) int {
	if i := slices.Index(files, absolute([]string{path})[0]); i >= 0 {
		return 1 + i
	} else if info, err := os.Stat(path); err == nil && info.IsDir() {
		return 0
	}
	return 1 + len(files)
}

// expand returns the problems in a folder. It returns any other name as it is, and so too a
// folder that cannot be searched, which then fails as one input.
func expand(name, skip string) []string {
	found := []string{name}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		if below, err := mcnf.Find(name, skip); err == nil {
			found = below
		}
	}
	return slices.DeleteFunc(found, isOutput)
}

// tableNames are the names of the main tables of models that fill a folder each, without their extensions.
var tableNames = []string{"arcs", "arc", "links", "link", "edges"}

// nameOfInput returns what an input's stored files are named after: its file, or else its
// folder if the file's name says only which table it is.
func nameOfInput(path string) string {
	path = absolute([]string{path})[0]
	stem, extensions, _ := strings.Cut(strings.ToLower(filepath.Base(path)), ".")
	if slices.Contains(tableNames, stem) && (strings.HasPrefix(extensions, "csv") || strings.HasPrefix(extensions, "tsv")) {
		path = filepath.Dir(path)
	}
	return filepath.Base(path)
}

func absolute(paths []string) []string {
	paths = slices.Clone(paths)
	for i, path := range paths {
		if whole, err := filepath.Abs(path); err == nil {
			paths[i] = whole
		}
	}
	return paths
}
