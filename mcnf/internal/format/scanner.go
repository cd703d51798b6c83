package format

import (
	"bytes"
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// A scanner reads words from a source. After its first error it returns zeros, so
// a reader need only look at err in its loops and at its end.
type scanner struct {
	*source
	at, end int // the unread text
	last    int // where the last word starts
	err     error
	unit    string // "file" or "line"
}

func newScanner(s *source) *scanner { return &scanner{source: s, end: len(s.text), unit: "file"} }

func separator(c byte) bool { return c <= ' ' || c == ';' }

func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = s.errorAt(s.last, fmt.Errorf(format, args...))
	}
}

// more reports whether a word is left.
func (s *scanner) more() bool {
	for s.at < s.end && separator(s.text[s.at]) {
		s.at++
	}
	return s.at < s.end && s.err == nil
}

func (s *scanner) word(what string) []byte {
	if !s.more() {
		s.fail("the %s ends where %s should be", s.unit, what)
		return nil
	}
	for s.last = s.at; s.at < s.end && !separator(s.text[s.at]); {
		s.at++
	}
	return s.text[s.last:s.at]
}

func (s *scanner) number(what string, d domain) float64 {
	word := s.word(what)
	if s.err != nil {
		return 0
	}
	v, err := parseNumber(word)
	if err == nil {
		v, err = d.check(v)
	}
	if err != nil {
		s.fail("%s: %w", what, err)
	}
	return v
}

// integer reads a whole number from low to high.
func (s *scanner) integer(what string, low, high int) int {
	v := s.number(what, anyBound)
	if v != math.Trunc(v) || v < float64(low) || v > float64(high) {
		s.fail("%s is %s: it must be a whole number from %d to %d", what, s.text[s.last:s.at], low, high)
		return 0
	}
	return int(v)
}

// index reads a number from 1 to count, and returns it counted from 0.
func (s *scanner) index(what string, count int) int32 { return int32(s.integer(what, 1, count) - 1) }

// count reads a header's claim. Nothing is allocated for one until the file bears it out.
func (s *scanner) count(what string) int { return s.integer("the number of "+what, 0, model.MaxCount) }

// finish fails if a word is left.
func (s *scanner) finish(after string) {
	if s.more() {
		s.fail("%s is unexpected after %s", quote(string(s.word(""))), after)
	}
}

// lines calls read for each line that has a word, with the scanner kept to that line.
func (s *scanner) lines(read func()) {
	for s.more() {
		s.end, s.unit = lineEnd(s.text, s.at), "line"
		end := s.end
		read()
		s.at, s.end, s.unit = end, len(s.text), "file"
	}
}

func lineEnd(text []byte, at int) int {
	if n := bytes.IndexByte(text[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(text)
}

// skipTitle passes over leading lines that do not start with a number, in formats
// that hold nothing else.
func (s *scanner) skipTitle() {
	const longest = 10
	for range longest {
		if !s.more() || bytes.IndexByte([]byte("0123456789+-."), s.text[s.at]) >= 0 {
			return
		}
		s.at = lineEnd(s.text, s.at)
	}
}

// wordsAhead counts the words on the next line that has any.
func (s *scanner) wordsAhead() (count int) {
	ahead := *s
	ahead.more()
	for ahead.end = lineEnd(s.text, ahead.at); ahead.more(); count++ {
		ahead.word("")
	}
	return count
}
