package input

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var compressed = []string{".gz", ".bz2", ".zst", ".zstd", ".xz", ".lzma", ".lz", ".lz4", ".z"}

// SplitExtension splits a path at its extension, leaving out a compression suffix.
func SplitExtension(path string) (stem, extension string) {
	if suffix := filepath.Ext(path); slices.Contains(compressed, strings.ToLower(suffix)) {
		path = strings.TrimSuffix(path, suffix)
	}
	extension = filepath.Ext(path)
	return strings.TrimSuffix(path, extension), extension
}

// Exists reports whether there is anything at a path.
func (r *Reader) Exists(path string) bool {
	if open, inside := r.inArchive(path); inside {
		return open != nil
	}
	_, err := os.Stat(path)
	return err == nil
}

// A listing is the files of a folder.
type listing struct {
	names  []string
	byStem map[string][]string // in lower case
}

func (l *listing) add(name string) {
	stem, _ := SplitExtension(strings.ToLower(name))
	l.names, l.byStem[stem] = append(l.names, name), append(l.byStem[stem], name)
}

func (r *Reader) listing(folder string) *listing {
	folder = filepath.Clean(folder)
	if r.listings[folder] == nil {
		r.listings[folder] = &listing{byStem: map[string][]string{}}
		if _, inside := r.inArchive(folder); inside {
			return r.listings[folder]
		}
		entries, _ := os.ReadDir(folder) // opening a file there will report the fault
		for _, entry := range entries {
			if !entry.IsDir() && !Hidden(entry.Name()) {
				r.listings[folder].add(entry.Name())
			}
		}
	}
	return r.listings[folder]
}

// Hidden reports whether a file's name is one that systems and editors keep to themselves.
func Hidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// Siblings returns the paths of the files in a path's folder, in lexical order.
func (r *Reader) Siblings(path string) (paths []string) {
	folder, _ := filepath.Split(path)
	for _, name := range r.listing(folder).names {
		paths = append(paths, folder+name)
	}
	return paths
}

// Spellings returns the files that have a stem and one of some extensions, perhaps
// compressed or in another letter case. The likeliest come first.
func (r *Reader) Spellings(stem string, extensions ...string) (paths []string) {
	folder, base := filepath.Split(stem)
	listed := r.listing(folder)
	alike := listed.byStem[strings.ToLower(base)]
	if alike == nil && listed.names != nil && !Hidden(base) {
		return nil
	}
	for _, extension := range extensions {
		for _, suffix := range append([]string{""}, compressed...) {
			if path := stem + extension + suffix; r.Exists(path) && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	if paths != nil { // another case may be another problem's file, or this one again
		return paths
	}
	for _, name := range alike {
		_, own := SplitExtension(name)
		if slices.ContainsFunc(extensions, func(e string) bool { return strings.EqualFold(e, own) }) {
			paths = append(paths, folder+name)
		}
	}
	return paths
}

// IsFolder reports whether a path is a folder, or is written as one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}
