// Package format reads and writes problems.
package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Error is a fault in a file. Line is 0 if no one line is at fault.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Options controls reading.
type Options struct {
	Format   string // recognised if empty
	Relax    bool   // take integer variables as continuous
	MaxBytes int64  // a limit on the text of a file, if positive
	Runner   sparse.Runner
}

// A syntax is one file format.
type syntax struct {
	name       string
	extensions []string
	read       func(*reader, *source) error
	files      func(path string) []string // nil for a format of one file
}

var syntaxes = []syntax{
	{"mps", []string{".mps", ".fmps", ".freemps"}, readMPS, nil},
	{"od", []string{".od"}, readOD, nil},
	{"mnetgen", []string{".nod", ".arc", ".sup", ".mut"}, readMnetgen, mnetgenFiles},
	{"canad", []string{".dat"}, readCanad, nil},
	{"dimacs", []string{".min"}, readDIMACS, nil},
	{"tntp", []string{".tntp"}, readTNTP, tntpFiles},
	{"csv", []string{".csv", ".tsv"}, readCSV, csvFiles},
	{"json", []string{".json"}, readJSON, nil},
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
	if isFolder(path) {
		return "csv"
	}
	_, extension := splitExtension(path)
	for _, s := range syntaxes {
		if slices.Contains(s.extensions, strings.ToLower(extension)) {
			return s.name
		}
	}
	return ""
}

type reader struct {
	Options
	fromFile bool
	problem  *model.Problem
}

func newReader(options Options) *reader {
	if options.Runner == nil {
		options.Runner = sparse.NewRunner(1)
	}
	return &reader{Options: options, problem: new(model.Problem)}
}

func (r *reader) warn(format string, args ...any) {
	r.problem.Warnings = append(r.problem.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) newNetwork() *model.Network {
	r.problem.Network = new(model.Network)
	return r.problem.Network
}

// ReadFile reads the problem that a file, or a folder of CSV tables, is or is part of.
func ReadFile(path string, options Options) (*model.Problem, error) {
	r := newReader(options)
	r.fromFile = true
	if isFolder(path) {
		path = locate(tablePath(path, "arcs"))
	} else if nod := locate(path + ".nod"); !exists(path) && exists(nod) {
		path = nod
	}
	src, err := r.open(path)
	if err != nil {
		return nil, err
	}
	return r.read(src)
}

// Read reads a problem that is all in one stream.
func Read(stream io.Reader, name string, options Options) (*model.Problem, error) {
	r := newReader(options)
	src, err := r.load(name, stream)
	if err != nil {
		return nil, err
	}
	return r.read(src)
}

func (r *reader) read(src *source) (*model.Problem, error) {
	if !newScanner(src).more() && ByExtension(src.name) != "mnetgen" {
		return nil, src.errorAt(0, errors.New("the file is empty"))
	}
	name := r.Format
	if name == "" {
		name = recognise(src)
	}
	s := syntaxNamed(name)
	switch formats := strings.Join(Names(), ", "); {
	case name == "":
		return nil, src.errorAt(0, fmt.Errorf("the format is not recognised: name it with --format (%s)", formats))
	case s == nil:
		return nil, fmt.Errorf("unknown format %q: the formats are %s", name, formats)
	case s.files != nil && !r.fromFile:
		return nil, src.errorAt(0, fmt.Errorf("the %s format is several files, so it cannot come from a stream", s.name))
	}
	if err := s.read(r, src); err != nil {
		return nil, err
	}
	p := r.problem
	stem, _ := splitExtension(filepath.Base(src.name))
	p.Format, p.Name = s.name, cmp.Or(p.Name, stem)
	if p.Network != nil {
		for k := range p.Network.Commodities {
			p.Network.Commodities[k].SortSupplies()
		}
	}
	if err := p.Validate(); err != nil {
		return nil, &Error{File: src.name, Err: err}
	}
	return p, nil
}

// companion opens another file of the same problem, or returns src if that is it.
func (r *reader) companion(src *source, path string) (*source, error) {
	if path == src.name || path == locate(src.name) {
		return src, nil
	}
	return r.open(path)
}
