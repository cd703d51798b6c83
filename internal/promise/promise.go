// Package promise holds a release's features against a listing of earlier ones.
// Only tests use it.
package promise

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
)

var extend = flag.Bool("promise", false, "add the present features to the listings of what is promised")

// Listed returns the lines of a listing.
func Listed(t testing.TB, path string) []string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// Keep fails for each line of a listing that is not among the features. Further
// features are allowed; with the flag -promise it adds them to the listing.
func Keep(t testing.TB, path string, features []string) {
	t.Helper()
	listed := Listed(t, path)
	for _, line := range listed {
		if !slices.Contains(features, line) {
			t.Errorf("gone or changed since a release: %s", line)
		}
	}
	if *extend {
		all := slices.Compact(slices.Sorted(slices.Values(append(listed, features...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if len(listed) == 0 {
		t.Errorf("%s is empty", path)
	}
}
