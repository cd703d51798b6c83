package mcnf

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/format/csvmodel"
	"github.com/braid/braid/mcnf/internal/format/jsonmodel"
	"github.com/braid/braid/mcnf/internal/format/mps"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// ReadOptions controls reading. The zero value is a good default.
type ReadOptions struct {
	// Format is mps, od, mnetgen, canad, dimacs, tntp, gmns, csv or json. If it is
	// empty, the format is recognised by content and by name.
	Format string
	// Relax takes the integer variables of an MPS file as continuous.
	Relax bool
	// Trips is the file of trips for a TNTP network. If it is empty, the trips are
	// found beside the network, by name or by content.
	Trips string
	// CostsOptional lets a table of arcs do without its column of costs, which are then
	// all 0. The objectives Congestion and MaxFlow need none.
	CostsOptional bool
	// Threads is as in Settings.
	Threads int
	// MaxMemory is as in Settings. It bounds the text and all that is built from
	// it, and a file may have half as many bytes.
	MaxMemory int64
}

func (o ReadOptions) internal() format.Options {
	if o.MaxMemory <= 0 {
		o.MaxMemory = machine.Memory()
	}
	return format.Options{Format: o.Format, Relax: o.Relax, Trips: o.Trips, CostsOptional: o.CostsOptional, MaxMemory: o.MaxMemory, Runner: sparse.NewRunner(o.Threads)}
}

// A FileError is a fault in a file that was being read.
type FileError struct {
	File string
	Line int // from 1; 0 if no one line is at fault
	Err  error
}

func (e *FileError) Error() string { return (*text.Error)(e).Error() }

// Unwrap returns the cause.
func (e *FileError) Unwrap() error { return e.Err }

// publicError turns a reader's error into a FileError, if it names a file.
func publicError(err error) error {
	if fault, ok := errors.AsType[*text.Error](err); ok {
		return (*FileError)(fault)
	}
	return err
}

// problemOf wraps the result of a reader, which has validated the model.
func problemOf(m *model.Problem, err error) (*Problem, error) {
	if err != nil {
		return nil, publicError(err)
	}
	p := newProblem(*m)
	p.latentDelays = hasNominalCapacities(m.Network)
	p.markValid()
	return p, nil
}

// ReadFile reads a problem, plain or compressed with gzip, bzip2, xz or zstd. Where
// a format has several files, path is any of them, or a folder, zip or tar that
// holds them and no other problem.
func ReadFile(path string, options ReadOptions) (*Problem, error) {
	return problemOf(format.ReadFile(path, options.internal()))
}

// Read reads a problem in one of the formats that are a single file, or in a zip
// or tar. The name is for messages, and its extension is a hint.
func Read(r io.Reader, name string, options ReadOptions) (*Problem, error) {
	return problemOf(format.Read(r, name, options.internal()))
}

// Files returns the files that ReadFile reads for path. Paths that are parts of one
// problem give the same list.
func Files(path string) []string { return format.Files(path) }

// Find returns a path for each problem in a folder and the folders under it, in
// lexical order. It leaves out hidden files, documents, and the folder skip.
func Find(folder, skip string) ([]string, error) { return format.Find(folder, skip) }

// WriteFile writes the problem, by the extension of path: .mps, .json, or CSV
// tables for .csv or a folder. Each file is written atomically. In MPS, demands
// that share an origin and their costs are aggregated, as Solve aggregates them.
// MPS holds no delays: see Program, and LiftNominalCapacities for a TNTP or GMNS file's.
func (p *Problem) WriteFile(path string) error {
	m, err := p.written()
	if err != nil {
		return err
	}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".mps":
		program, err := p.Program(LeastCost)
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(w io.Writer) error { return mps.Write(w, m.Name, program.model.LP) })
	case extension == ".json":
		return atomicfile.Write(path, p.WriteJSON)
	case extension != ".csv" && (extension != "" || format.ByExtension(path) != "csv"):
		return fmt.Errorf("cannot write %s: the name must end in .mps, .json, .csv or %c", path, filepath.Separator)
	case m.LP != nil:
		return fmt.Errorf("cannot write %s: %w; use .mps or .json", path, errProgram)
	}
	return csvmodel.Write(path, m.Network)
}

// WriteJSON writes the problem as a versioned JSON model.
func (p *Problem) WriteJSON(w io.Writer) error {
	m, err := p.written()
	if err != nil {
		return err
	}
	return jsonmodel.Write(w, m)
}

// written returns the model for a file, in which no capacity is a limit under some objectives alone.
func (p *Problem) written() (*model.Problem, error) {
	m, err := p.valid()
	switch {
	case err != nil:
		return nil, err
	case p.latentDelays:
		return LeastCost.restate(m)
	case !hasNominalCapacities(m.Network):
		return m, nil
	}
	lifted := *m
	lifted.Network = m.Network.CloneGraph()
	liftNominalCapacities(lifted.Network)
	return &lifted, nil
}
