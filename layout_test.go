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

// steps lists the folders of mcnf/internal on the way from a file to an answer. Each imports only earlier ones.
var steps = []string{"model", "progress", "format", "check", "paths", "skim", "plain", "whole", "colgen", "assign", "simplex", "solve", "objective", "testproblem"}

// step returns the folder of mcnf/internal that a package is in, or "".
func step(folder string) string {
	rest, inside := strings.CutPrefix(folder, "mcnf/internal/")
	if !inside {
		return ""
	}
	top, _, _ := strings.Cut(rest, "/")
	return top
}

// stepFault is fault for an import from one step into another.
func stepFault(from, to string) string {
	switch {
	case slices.Index(steps, to) > slices.Index(steps, from):
		return "that is a later step"
	case from == "check" && to != "model":
		return "the check shares only the model with the solver"
	case to == "check" && from != "solve" && from != "objective":
		return "a method must not use the check's code"
	}
	return ""
}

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
	case layer(folder) < 0, step(folder) != "" && !slices.Contains(steps, step(folder)):
		return "its folder has no place in the layout"
	case ours && layer(target) < layer(folder):
		return "that points up the layout"
	case ours && strings.HasPrefix(folder, target+"/internal/") && !inTest && !onlyTestsUse:
		return "a private part must not know the package that it serves"
	case !inTest && step(folder) != "" && step(target) != "" && step(folder) != step(target):
		return stepFault(step(folder), step(target))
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
		{"mcnf/internal/plain/a.go", module + "/mcnf", true},
		{"mcnf/internal/new/a.go", "fmt", true},
		{"mcnf/internal/whole/form/a.go", module + "/mcnf/internal/colgen/rows", true},
		{"mcnf/internal/check/a.go", module + "/mcnf/internal/progress", true},
		{"mcnf/internal/plain/a.go", module + "/mcnf/internal/check", true},
		{"mcnf/internal/solve/a.go", module + "/mcnf/internal/check", false},
		{"new/a.go", "fmt", true},
		{"mcnf/internal/colgen/deep/a.go", module + "/ipm", false},
	} {
		if why := fault(c.file, c.imported, false); (why != "") != c.wrong {
			t.Errorf("%s importing %s: %q", c.file, c.imported, why)
		}
	}
}
