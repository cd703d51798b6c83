package mps

import (
	"bytes"
	"fmt"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// pieceSize is the text that one task reads.
const pieceSize = 64 << 10

// A stretch is some whole lines of the text.
type stretch struct{ from, to int }

// pieces cuts a stretch at line ends, about every pieceSize bytes. If extend is not nil, it
// may move each cut to a later line.
func (s stretch) pieces(data []byte, extend func(rest stretch) int) (all []stretch) {
	for s.from < s.to {
		end := min(text.LineEnd(data, min(s.from+pieceSize, s.to-1))+1, s.to)
		if extend != nil {
			end = extend(stretch{end, s.to})
		}
		all = append(all, stretch{s.from, end})
		s.from = end
	}
	return all
}

// parsePieces reserves lineBytes for each line of a section, cuts it into pieces and parses
// them in parallel. It returns the pieces up to and including the first that has a fault.
// Each worker builds its pieces in one draft, whose storage it reuses.
func parsePieces[P any](m *parser, s section, lineBytes int64, extend func(stretch) int, parse func(s stretch, draft *P) (P, error)) ([]P, error) {
	if err := m.reserve(s, s.lines, lineBytes); err != nil {
		return nil, err
	}
	stretches := s.body.pieces(m.Text, extend)
	pieces, errs, drafts := make([]P, len(stretches)), make([]error, len(stretches)), make([]padded[P], m.Runner.Workers())
	m.Runner.Run(len(pieces), func(worker, i int) { pieces[i], errs[i] = parse(stretches[i], &drafts[worker].value) })
	for i, err := range errs {
		if err != nil {
			return pieces[:i+1], err
		}
	}
	return pieces, nil
}

// padded keeps a worker's value off the cache lines of the next one's.
type padded[T any] struct {
	value T
	_     cpu.CacheLinePad
}

// take returns a copy of a list, and empties the list for reuse.
func take[L ~[]T, T any](list *L) L {
	all := slices.Clone(*list)
	*list = (*list)[:0]
	return all
}

// mpsError is a fault at an offset in the text.
type mpsError struct {
	offset int
	error
}

// A card is a cursor over the data lines of a stretch. It holds the present line, split into
// fields.
type card struct {
	data   []byte
	fixed  bool
	rest   stretch
	offset int
	count  int
	spans  [7]stretch // one more than a line may have
	// isName tells a name that starts with $ from a comment. It is nil if the text has no $.
	isName func(c *card, field int) bool
}

func (c *card) field(i int) []byte { return c.data[c.spans[i].from:c.spans[i].to] }

func (c *card) fail(format string, args ...any) error {
	return mpsError{c.offset, fmt.Errorf(format, args...)}
}

// next moves to the next line that is neither blank nor a comment.
func (c *card) next() bool {
	for c.rest.from < c.rest.to {
		c.offset, c.count = c.rest.from, 0
		if c.data[c.offset] == '*' {
			c.rest.from = text.LineEnd(c.data, c.offset) + 1
		} else if c.fixed {
			c.splitFixed()
		} else if !c.splitPlain() {
			c.splitFree()
		}
		if c.isName != nil {
			c.dropComment()
		}
		if c.count > 0 {
			return true
		}
	}
	return false
}

func (c *card) dropComment() {
	for i := 0; i < c.count; i++ {
		if c.field(i)[0] == '$' && !c.isName(c, i) {
			c.count = i
		}
	}
}

// line returns the fields, and what lies between them.
func (c *card) line() string { return string(c.data[c.spans[0].from:c.spans[c.count-1].to]) }

// splitPlain is splitFree for a plain line, and reports whether it is one.
func (c *card) splitPlain() bool {
	w := windowAt(c.data, c.offset)
	if w == nil {
		return false
	}
	f, length := w.split()
	if length == 0 {
		return false
	}
	c.rest.from += length
	for ; f.starts != 0 && c.count < len(c.spans); f = f.rest() {
		from, to := f.first()
		c.spans[c.count] = stretch{c.offset + from, c.offset + to}
		c.count++
	}
	return true
}

func (c *card) splitFree() {
	end := text.LineEnd(c.data, c.offset)
	line, count := c.data[:end], 0
	for at := uint(c.offset); count < len(c.spans); count++ {
		for at < uint(len(line)) && line[at] <= ' ' {
			at++
		}
		from := at
		for at < uint(len(line)) && line[at] > ' ' {
			at++
		}
		if from == at {
			break
		}
		c.spans[count] = stretch{int(from), int(at)}
	}
	c.count, c.rest.from = count, end+1
}

// fixedFields are the columns of the six fields, each with the gap that follows it.
var fixedFields = [...]stretch{{0, 4}, {4, 14}, {14, 24}, {24, 39}, {39, 49}, {49, 72}}

// splitFixed leaves out the empty fields, as free format would.
func (c *card) splitFixed() {
	end := text.LineEnd(c.data, c.offset)
	c.rest.from = end + 1
	for _, f := range fixedFields {
		from, to := min(c.offset+f.from, end), min(c.offset+f.to, end)
		for from < to && c.data[from] <= ' ' {
			from++
		}
		for from < to && c.data[to-1] <= ' ' {
			to--
		}
		if from < to {
			c.spans[c.count] = stretch{from, to}
			c.count++
		}
	}
}

// cards returns a card before the first line of a stretch. A field that starts with $ begins a
// comment, unless isName says that it is a name.
func (m *parser) cards(s stretch, isName func(c *card, field int) bool) *card {
	c := &card{data: m.Text, fixed: m.fixed, rest: s}
	if bytes.IndexByte(m.Text[s.from:s.to], '$') >= 0 {
		c.isName = isName
	}
	return c
}

func neverName(*card, int) bool { return false }

// nameAmongValues is isName for lines of a name and then pairs of a row and a value.
func (m *parser) nameAmongValues(c *card, field int) bool {
	isRow := func(i int) bool { return i+1 < c.count && m.rows.find(c.field(i)) >= 0 }
	return isRow(field) || field == 0 && len(c.field(0)) > 1 && isRow(1)
}
