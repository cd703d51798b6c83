package braid_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// layers lists the top-level folders from the roof to the ground. The root has only tests.
var layers = []string{".", "scripts", "examples", "cmd", "mcnf", "ipm", "pcg", "sparse", "kernels", "internal"}

// A source is a Go file, under any build tags.
type source struct {
	path    string
	imports []string
}

func sources(t *testing.T) (found []source) {
	err := fs.WalkDir(os.DirFS("."), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		} else if entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.ContainsAny(entry.Name()[:1], "._")) {
			return fs.SkipDir
		} else if entry.IsDir() || path.Ext(name) != ".go" {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		s := source{path: name}
		for _, spec := range file.Imports {
			s.imports = append(s.imports, strings.Trim(spec.Path.Value, "\"`"))
		}
		found = append(found, s)
		return nil
	})
	if err != nil || len(found) == 0 {
		t.Fatalf("%d files, %v", len(found), err)
	}
	return found
}

func layer(folder string) int {
	top, _, _ := strings.Cut(folder, "/")
	return slices.Index(layers, top)
}

// fault says what is wrong with an import, or returns "". A package that only
// tests use may import the public package above it.
func fault(file, imported string, onlyTestsUse bool) string {
	folder, inTest := path.Dir(file), strings.HasSuffix(file, "_test.go")
	target, ours := strings.CutPrefix(imported, module+"/")
	switch {
	case layer(folder) < 0:
		return "its folder has no place in the layout"
	case ours && layer(target) < layer(folder):
		return "that points up the layout"
	case ours && strings.HasPrefix(folder, target+"/internal/") && !inTest && !onlyTestsUse:
		return "a private part must not know the package that it serves"
	}
	return ""
}

func TestImportsPointDown(t *testing.T) {
	files, inProduct := sources(t), map[string]bool{}
	for _, s := range files {
		for _, imported := range s.imports {
			inProduct[imported] = inProduct[imported] || !strings.HasSuffix(s.path, "_test.go")
		}
	}
	for _, s := range files {
		used, known := inProduct[module+"/"+path.Dir(s.path)]
		for _, imported := range s.imports {
			if why := fault(s.path, imported, known && !used); why != "" {
				t.Errorf("%s imports %s: %s", s.path, imported, why)
			}
		}
	}
}

func TestLayoutRulesCatchFaults(t *testing.T) {
	for _, c := range []struct {
		file, imported string
		wrong          bool
	}{
		{"internal/new/a.go", module + "/kernels", true},
		{"ipm/internal/new/a_test.go", module + "/mcnf", true},
		{"mcnf/internal/new/a.go", module + "/mcnf", true},
		{"new/a.go", "fmt", true},
		{"mcnf/internal/new/deep/a.go", module + "/ipm", false},
	} {
		if why := fault(c.file, c.imported, false); (why != "") != c.wrong {
			t.Errorf("%s importing %s: %q", c.file, c.imported, why)
		}
	}
}
