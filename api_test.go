package braid_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/internal/promise"
)

const (
	module     = "github.com/braid/braid"
	apiListing = "testdata/released-api.txt"
)

func TestReleasedAPIIsKept(t *testing.T) {
	objects := exportedObjects(t)
	a := api{names: map[*types.TypeName]string{}}
	released := promise.Listed(t, apiListing)
	for _, o := range objects {
		// A type may move and leave an alias behind, so it goes by its public name.
		if named, ok := types.Unalias(o.Type()).(*types.Named); ok && isType(o) {
			if a.names[named.Obj()] == "" || !slices.Contains(released, "type "+a.names[named.Obj()]) {
				a.names[named.Obj()] = publicName(o)
			}
		}
	}
	for _, o := range objects {
		a.describe(o)
	}
	promise.Keep(t, apiListing, a.features)
}

// exportedObjects lists what another module can name.
func exportedObjects(t *testing.T) (objects []types.Object) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("needs the go command")
	}
	sources(t) // opening them tells the test cache what the result depends on
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./...")
	list.Stderr = os.Stderr
	text, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	files, public := map[string]string{}, map[string]bool{}
	for line := range strings.Lines(string(text)) {
		f := strings.SplitN(strings.TrimRight(line, "\r\n"), " ", 3)
		if files[f[0]] = f[2]; strings.HasPrefix(f[0], module+"/") && f[1] != "main" && !strings.Contains(f[0]+"/", "/internal/") {
			public[f[0]] = true
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for _, path := range slices.Sorted(maps.Keys(public)) {
		p, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, p.Scope().Lookup(name))
			}
		}
	}
	return objects
}

func isType(o types.Object) bool { _, ok := o.(*types.TypeName); return ok }

func publicName(o types.Object) string {
	return strings.TrimPrefix(o.Pkg().Path(), module+"/") + "." + o.Name()
}

// An api has one line for each thing that a caller can depend on.
type api struct {
	names    map[*types.TypeName]string
	features []string
}

func (a *api) add(words ...string) {
	a.features = append(a.features, strings.TrimSpace(strings.Join(words, " ")))
}

func (a *api) describe(o types.Object) {
	switch name := publicName(o); o := o.(type) {
	case *types.Const:
		a.add("const", name, a.spell(o.Type()), "=", o.Val().ExactString())
	case *types.Var:
		a.add("var", name, a.spell(o.Type()))
	case *types.Func:
		a.add("func", name, a.spell(o.Type()))
	case *types.TypeName:
		a.describeType(name, types.Unalias(o.Type()))
	}
}

func (a *api) describeType(name string, t types.Type) {
	a.add("type", name)
	if same := a.spell(t); same != name {
		a.add("type", name, "=", same)
	}
	if types.Comparable(t) {
		a.add("type", name, "is comparable")
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		a.describeFields(name, s)
	} else {
		a.add("type", name, "is", a.spell(t.Underlying())) // an interface is one line, as it may not grow
	}
	for receiver, t := range map[string]types.Type{name: t, "*" + name: types.NewPointer(t)} {
		for m := range types.NewMethodSet(t).Methods() {
			if m.Obj().Exported() {
				a.add("method", receiver+"."+m.Obj().Name(), a.spell(m.Type()))
			}
		}
	}
}

// describeFields leaves out promoted fields, which are listed with their own type.
func (a *api) describeFields(name string, s *types.Struct) {
	for i := range s.NumFields() {
		f := s.Field(i)
		if !f.Exported() {
			if inner, ok := f.Type().Underlying().(*types.Struct); ok && f.Embedded() {
				a.describeFields(name, inner)
			}
			continue
		}
		a.add("field", name+"."+f.Name(), a.spell(f.Type()))
		if f.Embedded() {
			a.add("field", name+"."+f.Name(), "is embedded")
		}
		if key, _, _ := strings.Cut(reflect.StructTag(s.Tag(i)).Get("json"), ","); key != "" {
			a.add("field", name+"."+f.Name(), "has the JSON key", key)
		}
	}
}

// spell writes a type without aliases or the names of parameters.
func (a *api) spell(t types.Type) string {
	var parts []string
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if name := a.names[t.Obj()]; name != "" {
			return name
		}
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", a.spell(t.Key()), a.spell(t.Elem()))
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, a.spell(v.Type()))
		}
		return "(" + strings.Join(parts, ", ") + ")"
	case *types.Signature:
		parameters := a.spell(t.Params())
		if t.Variadic() {
			parameters = strings.TrimSuffix(parameters, ")") + "...)"
		}
		return strings.TrimSuffix("func"+parameters+" "+a.spell(t.Results()), " ()")
	case *types.Interface:
		for m := range t.Methods() {
			parts = append(parts, m.Name()+" "+a.spell(m.Type()))
		}
		return "interface{" + strings.Join(parts, "; ") + "}"
	}
	return types.Unalias(t).String()
}
