package mps

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// pieceSize is the text that one task reads.
const pieceSize = 256 << 10

// A stretch is some whole lines of the text.
type stretch struct{ from, to int }

// pieces cuts a stretch at line ends.
func (s stretch) pieces(data []byte) (all []stretch) {
	for s.from < s.to {
		end := min(text.LineEnd(data, min(s.from+pieceSize, s.to-1))+1, s.to)
		all, s.from = append(all, stretch{s.from, end}), end
	}
	return all
}

// mpsError is a fault at an offset in the text.
type mpsError struct {
	offset int
	error
}

// A card is a data line, split into fields.
type card struct {
	data   []byte
	fixed  bool
	rest   stretch
	offset int
	count  int
	spans  [7]stretch // one more than a line may have
}

func (c *card) field(i int) []byte { return c.data[c.spans[i].from:c.spans[i].to] }

func (c *card) fail(format string, args ...any) error {
	return mpsError{c.offset, fmt.Errorf(format, args...)}
}

// next moves to the next line that is neither blank nor a comment.
func (c *card) next() bool {
	for c.rest.from < c.rest.to {
		c.offset, c.count = c.rest.from, 0
		end := text.LineEnd(c.data, c.offset)
		c.rest.from = end + 1
		if c.data[c.offset] == '*' {
			continue
		} else if c.fixed {
			c.splitFixed(end)
		} else {
			c.splitFree(end)
		}
		if c.count > 0 {
			return true
		}
	}
	return false
}

func (c *card) splitFree(end int) {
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
	c.count = count
}

// fixedFields are the columns of the six fields, each with the gap that follows it.
var fixedFields = [...]stretch{{0, 4}, {4, 14}, {14, 24}, {24, 39}, {39, 49}, {49, 72}}

// splitFixed leaves out the empty fields, as free format would.
func (c *card) splitFixed(end int) {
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

// A section is a header line and the lines under it.
type section struct {
	word, argument string
	offset         int
	body           stretch
}

var (
	sectionWords = []string{"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	foreignWords = []string{"QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "LAZYCONS", "USERCUTS", "OBJNAME"}
)

// findSections returns the sections before ENDATA, by their word.
func (m *parser) findSections() (map[string]section, error) {
	pieces := stretch{0, len(m.Text)}.pieces(m.Text)
	found := make([][]section, len(pieces))
	m.Runner.Run(len(pieces), func(_, i int) { found[i] = headersIn(m.Text, pieces[i]) })
	sections := map[string]section{}
	open := section{}
	for _, s := range slices.Concat(found...) {
		// Under other headers, NAME and OBJSENSE with more on the line are names of columns.
		if _, begun := sections["ROWS"]; begun && s.argument != "" && (s.word == "NAME" || strings.ContainsAny(s.argument, " \t")) {
			continue
		}
		open.body.to = s.offset
		if sections[open.word] = open; s.word == "ENDATA" {
			return sections, nil
		}
		if slices.Contains(foreignWords, s.word) {
			return nil, mpsError{s.offset, fmt.Errorf("the section %s is not supported: only linear programs are", s.word)}
		}
		if _, repeated := sections[s.word]; repeated {
			return nil, mpsError{s.offset, fmt.Errorf("this is a second %s section", s.word)}
		}
		open, sections[s.word] = s, s
	}
	return nil, mpsError{len(m.Text), errors.New("the file ends without ENDATA: is it cut short?")}
}

func headersIn(data []byte, s stretch) (headers []section) {
	const longest = len("INDICATORS")
	for at := s.from; at < s.to; {
		offset, end := at, text.LineEnd(data, at)
		for at < end && data[at] <= ' ' {
			at++
		}
		from := at
		for at < end && (data[at]|0x20)-'a' < 26 {
			at++
		}
		word, rest := data[from:at], data[at:end]
		if at = end + 1; len(word) < len("RHS") || len(word) > longest || len(rest) > 0 && rest[0] > ' ' {
			continue
		}
		rest = bytes.TrimSpace(rest)
		if len(rest) > 0 && !bytes.EqualFold(word, []byte("NAME")) && !bytes.EqualFold(word, []byte("OBJSENSE")) {
			continue
		}
		if upper := strings.ToUpper(string(word)); slices.Contains(sectionWords, upper) || slices.Contains(foreignWords, upper) {
			headers = append(headers, section{upper, string(rest), offset, stretch{min(at, len(data)), 0}})
		}
	}
	return headers
}
