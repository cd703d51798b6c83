package input

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var compressed = []string{".gz", ".bz2", ".zst", ".zstd", ".xz"}

// SplitExtension splits a path at its extension, leaving out a compression suffix.
func SplitExtension(path string) (stem, extension string) {
	if suffix := filepath.Ext(path); slices.Contains(compressed, strings.ToLower(suffix)) {
		path = strings.TrimSuffix(path, suffix)
	}
	extension = filepath.Ext(path)
	return strings.TrimSuffix(path, extension), extension
}

// Exists reports whether there is anything at a path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Locate returns the file that has the given name, perhaps compressed or in
// another letter case. If there is none it returns the name.
func Locate(path string) string {
	for _, suffix := range append([]string{""}, compressed...) {
		if Exists(path + suffix) {
			return path + suffix
		}
	}
	folder, base := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Dir(path)) // opening the file will report the fault
	for _, entry := range entries {
		if stem, extension := SplitExtension(entry.Name()); strings.EqualFold(stem+extension, base) {
			return folder + entry.Name()
		}
	}
	return path
}

// IsFolder reports whether a path is a folder, or is written as one.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}
