// Package input finds and opens the files of a problem, and brings their text to UTF-8.
package input

import (
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Options controls reading.
type Options struct {
	Format        string // recognised if empty
	Relax         bool   // take integer variables as continuous
	MaxMemory     int64  // for the text and all that is built from it, if positive
	Trips         string // the trips for a TNTP network; found beside it if empty
	CostsOptional bool   // a table of arcs may lack its costs, which are then 0
	Runner        sparse.Runner
}

// A Reader holds what one reading has found so far.
type Reader struct {
	Options
	FromFile bool // and not from a stream, so other files may lie beside it
	Problem  *model.Problem
	// FirstNamed has the line of each node that only a supply or a demand names, for a warning.
	FirstNamed map[int32]text.Spot

	mount    string            // the archive's path, and a separator
	members  map[string]member // the files inside an archive, by their paths
	listings map[string]*listing
	heads    map[string][]byte
	sound    []byte // a file that Bytes found to be UTF-8 with no zero byte, so that Decode need not look again

	reserved         int64 // memory in use
	stored, expanded int64 // the size of the files, and of what has come out of them
}

// NewReader starts a reading.
func NewReader(options Options) *Reader {
	if options.Runner == nil {
		options.Runner = sparse.NewRunner(1)
	}
	if options.MaxMemory <= 0 {
		options.MaxMemory = math.MaxInt64
	}
	return &Reader{Options: options, Problem: new(model.Problem), FirstNamed: map[int32]text.Spot{}, listings: map[string]*listing{}, heads: map[string][]byte{}}
}

// Warn adds a warning to the problem.
func (r *Reader) Warn(format string, args ...any) {
	r.Problem.Warnings = append(r.Problem.Warnings, fmt.Sprintf(format, args...))
}

// WarnAt warns once of all the offsets in a text that share an oddity, if there are any.
func (r *Reader) WarnAt(src *text.Source, offsets text.Tally[int], what string) {
	if offsets.Count > 0 {
		r.Warn("%v%s", src.Errorf(offsets.First, "%s", what), offsets.Others())
	}
}

// NewNetwork makes the problem an empty network.
func (r *Reader) NewNetwork() *model.Network {
	r.Problem.Network = new(model.Network)
	return r.Problem.Network
}

// Companion opens another file of the same problem, or returns src if that is it.
func (r *Reader) Companion(src *text.Source, path string) (*text.Source, error) {
	if path == src.Name {
		return src, nil
	}
	return r.Open(path)
}
