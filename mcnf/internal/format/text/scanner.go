package text

import (
	"bytes"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// A Scanner reads words from a source. After its first error it returns zeros, so
// a reader need only look at Err in its loops and at its end.
type Scanner struct {
	*Source
	At, End int // the unread text
	Last    int // where the last word starts
	Err     error
	unit    string // "file" or "line"
}

// NewScanner starts at the beginning of a source.
func NewScanner(s *Source) *Scanner { return &Scanner{Source: s, End: len(s.Text), unit: "file"} }

func separator(c byte) bool { return c <= ' ' || c == ';' }

// Fail records an error at the last word, unless there is one already.
func (s *Scanner) Fail(format string, args ...any) {
	if s.Err == nil {
		s.Err = s.Errorf(s.Last, format, args...)
	}
}

// More reports whether a word is left.
func (s *Scanner) More() bool {
	text, at := s.Text[:s.End], s.At
	for at < len(text) && separator(text[at]) {
		at++
	}
	s.At = at
	return at < len(text) && s.Err == nil
}

// Word reads the next word; what names it in an error.
func (s *Scanner) Word(what string) []byte {
	if !s.More() {
		s.Fail("the %s ends where %s should be", s.unit, what)
		return nil
	}
	for s.Last = s.At; s.At < s.End && !separator(s.Text[s.At]); {
		s.At++
	}
	return s.Text[s.Last:s.At]
}

// Number reads a number of a domain.
func (s *Scanner) Number(what string, d Domain) float64 {
	if s.More() {
		rest := s.Text[s.At:s.End]
		if v, length := PlainPrefix(rest); length > 0 && length < len(rest) && separator(rest[length]) && (v >= 0 || d == Limit) {
			s.Last, s.At = s.At, s.At+length
			if v < 0 {
				return math.Inf(1)
			}
			return v
		}
	}
	word := s.Word(what)
	if s.Err != nil {
		return 0
	}
	v, err := ParseNumber(word)
	if err == nil {
		v, err = d.Check(v)
	}
	if err != nil {
		s.Fail("%s: %w", what, err)
	}
	return v
}

// Integer reads a whole number from low to high.
func (s *Scanner) Integer(what string, low, high int) int {
	if s.More() {
		const longest = 9 // digits that cannot overflow
		rest, whole, length := s.Text[s.At:min(s.End, s.At+longest+1)], 0, 0
		for ; length < len(rest) && rest[length]-'0' <= 9; length++ {
			whole = 10*whole + int(rest[length]-'0')
		}
		if length < len(rest) && separator(rest[length]) && whole >= low && whole <= high {
			s.Last, s.At = s.At, s.At+length
			return whole
		}
	}
	v := s.Number(what, AnyBound)
	if s.Err != nil {
		return 0
	} else if v != math.Trunc(v) || v < float64(low) || v > float64(high) {
		s.Fail("%s is %s: it must be a whole number from %d to %d", what, s.Text[s.Last:min(s.At, s.Last+longestQuote)], low, high)
		return 0
	}
	return int(v)
}

// Index reads a number from 1 to count, and returns it counted from 0.
func (s *Scanner) Index(what string, count int) int32 { return int32(s.Integer(what, 1, count) - 1) }

// Count reads a count in a header. Callers allocate nothing for it until the file bears it
// out.
func (s *Scanner) Count(what string) int { return s.Integer("the number of "+what, 0, model.MaxCount) }

// Finish fails if a word is left.
func (s *Scanner) Finish(after string) {
	if s.More() {
		s.Fail("%s is unexpected after %s", Quote(string(s.Word(""))), after)
	}
}

// Lines calls read for each line that has a word, with the scanner kept to that line.
func (s *Scanner) Lines(read func()) {
	for s.More() {
		s.End, s.unit = LineEnd(s.Text, s.At), "line"
		end := s.End
		read()
		s.At, s.End, s.unit = end, len(s.Text), "file"
	}
}

// LineEnd returns where the line that holds an offset ends.
func LineEnd(text []byte, at int) int {
	if n := bytes.IndexByte(text[at:], '\n'); n >= 0 {
		return at + n
	}
	return len(text)
}

// SkipTitle passes over leading lines that do not start with a number, in formats
// that hold nothing else.
func (s *Scanner) SkipTitle() {
	const longest = 10
	for range longest {
		if !s.More() || bytes.IndexByte([]byte("0123456789+-."), s.Text[s.At]) >= 0 {
			return
		}
		s.At = LineEnd(s.Text, s.At)
	}
}

// WordsAhead counts the words on the next line that has any.
func (s *Scanner) WordsAhead() (count int) {
	ahead := *s
	ahead.More()
	for ahead.End = LineEnd(s.Text, ahead.At); ahead.More(); count++ {
		ahead.Word("")
	}
	return count
}
