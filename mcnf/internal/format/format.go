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

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/format/canad"
	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/dimacs"
	"github.com/braid/braid/mcnf/internal/format/gmns"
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
	// These are set for a format of several files. files lists those of the problem that a
	// path is part of, and leads reports whether a batch lists the problem by that path.
	files func(r *input.Reader, path string) []string
	leads func(r *input.Reader, path string) bool
}

var syntaxes = []syntax{
	{"mps", []string{".mps", ".fmps", ".freemps"}, mps.Read, nil, nil},
	{"od", []string{".od"}, od.Read, nil, nil},
	{"mnetgen", []string{".nod", ".arc", ".sup", ".mut"}, mnetgen.Read, mnetgen.Files, mnetgen.Leads},
	{"canad", []string{".dat"}, canad.Read, nil, nil},
	{"dimacs", []string{".min"}, dimacs.Read, nil, nil},
	{"tntp", []string{".tntp"}, tntp.Read, tntp.Files, tntp.Leads},
	{"csv", []string{".csv", ".tsv"}, csvmodel.Read, csvmodel.Files, csvmodel.Leads},
	{"gmns", nil, gmns.Read, gmns.Files, gmns.Leads},
	{"json", []string{".json"}, jsonmodel.Read, nil, nil},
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

// ReadFile reads the problem that a file is or is part of, or that a folder or an
// archive holds.
func ReadFile(path string, options Options) (*model.Problem, error) {
	r := input.NewReader(options)
	r.FromFile = true
	path, err := entrance(r, path)
	if err != nil {
		return nil, err
	}
	data, err := r.Bytes(path)
	if err != nil {
		return nil, err
	}
	p, err := unpack(r, path, data)
	if err == nil && p.Format == "mps" { // its text is large, and its reader copies all that it keeps
		machine.Discard(data)
	}
	return p, err
}

// Read reads a problem that is all in one stream.
func Read(stream io.Reader, name string, options Options) (*model.Problem, error) {
	r := input.NewReader(options)
	data, err := r.Load(name, stream)
	if err != nil {
		return nil, err
	}
	return unpack(r, name, data)
}

// unpack reads the problem in a file's data, which may be an archive.
func unpack(r *input.Reader, name string, data []byte) (*model.Problem, error) {
	if input.IsArchive(data) {
		paths, err := r.Mount(name, data)
		if err != nil {
			return nil, err
		}
		if name, err = onlyProblem(r, name, paths); err != nil {
			return nil, err
		}
		if data, err = r.Bytes(name); err != nil {
			return nil, err
		}
		r.FromFile = true
	}
	src, err := r.Decode(name, data)
	if err != nil {
		return nil, err
	}
	return read(r, src)
}

func read(r *input.Reader, src *text.Source) (*model.Problem, error) {
	if !text.NewScanner(src).More() && ByExtension(src.Name) != "mnetgen" {
		return nil, src.Errorf(0, "the file is empty")
	}
	name := r.Format
	if name == "" {
		name = recognise(r, src)
	}
	s := syntaxNamed(name)
	switch formats := strings.Join(Names(), ", "); {
	case name == "":
		return nil, src.Errorf(0, "the format is not recognised: name it with --format (%s)", formats)
	case s == nil:
		return nil, fmt.Errorf("unknown format %q: the formats are %s", name, formats)
	case r.Trips != "" && s.name != "tntp":
		return nil, text.FileErrorf(src.Name, "--trips goes with a TNTP network, and this is in the %s format", s.name)
	case s.files != nil && !r.FromFile && r.Trips == "":
		return nil, src.Errorf(0, "the %s format is several files, so it cannot come from a stream, unless as a zip or tar", s.name)
	}
	if err := s.read(r, src); err != nil {
		if fault, ok := errors.AsType[*text.Error](err); ok && r.Format == "" && ByExtension(src.Name) == "" && (name == "od" || name == "canad") {
			fault.Err = fmt.Errorf("%w (it starts like the %s format; if it is in another, name that with --format)", fault.Err, name)
		}
		return nil, err
	}
	p := r.Problem
	stem, _ := input.SplitExtension(filepath.Base(src.Name))
	p.Format, p.Name = s.name, cmp.Or(p.Name, stem)
	if err := complete(r, src.Name); err != nil {
		return nil, text.FileError(src.Name, err)
	}
	return p, nil
}

// complete does what is the same for every format.
func complete(r *input.Reader, file string) error {
	if n := r.Problem.Network; n != nil {
		if len(n.Commodities) == 0 {
			r.Warn("%s has no demands or supplies, so nothing has to be sent", file)
		}
		// A header can claim far more nodes than the arcs reach.
		if err := r.Reserve(int64(max(n.Nodes-len(n.NodeNames)-2*len(n.Arcs), 0)) * input.NameBytes); err != nil {
			return err
		}
	}
	if err := closeInfinite(r, file); err != nil {
		return err
	}
	if err := r.Problem.ValidateOn(r.Runner); err != nil {
		return err
	}
	if r.Problem.Network != nil {
		warnOfIdleNodes(r, file)
	}
	return nil
}
