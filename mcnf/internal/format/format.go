// Package format recognises the format of a problem, and reads it with that
// format's package.
package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/canad"
	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/dimacs"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/format/mnetgen"
	"github.com/braid/braid/mcnf/internal/format/mps"
	"github.com/braid/braid/mcnf/internal/format/od"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
	"github.com/braid/braid/mcnf/internal/model"
)

// Options controls reading.
type Options = input.Options

// A syntax is one file format.
type syntax struct {
	name       string
	extensions []string
	read       func(*input.Reader, *text.Source) error
	files      func(path string) []string // nil for a format of one file
}

var syntaxes = []syntax{
	{"mps", []string{".mps", ".fmps", ".freemps"}, mps.Read, nil},
	{"od", []string{".od"}, od.Read, nil},
	{"mnetgen", []string{".nod", ".arc", ".sup", ".mut"}, mnetgen.Read, mnetgen.Files},
	{"canad", []string{".dat"}, canad.Read, nil},
	{"dimacs", []string{".min"}, dimacs.Read, nil},
	{"tntp", []string{".tntp"}, tntp.Read, tntp.Files},
	{"csv", []string{".csv", ".tsv"}, csvmodel.Read, csvmodel.Files},
	{"json", []string{".json"}, jsonmodel.Read, nil},
}

// Names lists the formats.
func Names() (names []string) {
	for _, s := range syntaxes {
		names = append(names, s.name)
	}
	return names
}

func syntaxNamed(name string) *syntax {
	if i := slices.Index(Names(), strings.ToLower(name)); i >= 0 {
		return &syntaxes[i]
	}
	return nil
}

// ByExtension returns the format that a path's name suggests, or "".
func ByExtension(path string) string {
	if input.IsFolder(path) {
		return "csv"
	}
	_, extension := input.SplitExtension(path)
	for _, s := range syntaxes {
		if slices.Contains(s.extensions, strings.ToLower(extension)) {
			return s.name
		}
	}
	return ""
}

// ReadFile reads the problem that a file, or a folder of CSV tables, is or is part of.
func ReadFile(path string, options Options) (*model.Problem, error) {
	r := input.NewReader(options)
	r.FromFile = true
	if input.IsFolder(path) {
		path = input.Locate(csvmodel.TablePath(path, "arcs"))
	} else if nod := input.Locate(path + ".nod"); !input.Exists(path) && input.Exists(nod) {
		path = nod
	}
	src, err := r.Open(path)
	if err != nil {
		return nil, err
	}
	return read(r, src)
}

// Read reads a problem that is all in one stream.
func Read(stream io.Reader, name string, options Options) (*model.Problem, error) {
	r := input.NewReader(options)
	data, err := r.Load(name, stream)
	if err != nil {
		return nil, err
	}
	src, err := r.Decode(name, data)
	if err != nil {
		return nil, err
	}
	return read(r, src)
}

func read(r *input.Reader, src *text.Source) (*model.Problem, error) {
	if !text.NewScanner(src).More() && ByExtension(src.Name) != "mnetgen" {
		return nil, src.ErrorAt(0, errors.New("the file is empty"))
	}
	name := r.Format
	if name == "" {
		name = recognise(src)
	}
	s := syntaxNamed(name)
	switch formats := strings.Join(Names(), ", "); {
	case name == "":
		return nil, src.ErrorAt(0, fmt.Errorf("the format is not recognised: name it with --format (%s)", formats))
	case s == nil:
		return nil, fmt.Errorf("unknown format %q: the formats are %s", name, formats)
	case s.files != nil && !r.FromFile:
		return nil, src.ErrorAt(0, fmt.Errorf("the %s format is several files, so it cannot come from a stream", s.name))
	}
	if err := s.read(r, src); err != nil {
		return nil, err
	}
	p := r.Problem
	stem, _ := input.SplitExtension(filepath.Base(src.Name))
	p.Format, p.Name = s.name, cmp.Or(p.Name, stem)
	if p.Network != nil {
		if err := closeArcs(r, src.Name); err != nil {
			return nil, &text.Error{File: src.Name, Err: err}
		}
	}
	if err := p.Validate(); err != nil {
		return nil, &text.Error{File: src.Name, Err: err}
	}
	return p, nil
}
