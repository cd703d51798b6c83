// Package text reads words and numbers from the text of a file, and gives errors their line
// numbers.
package text

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
)

// A Source is a file's text, in UTF-8.
type Source struct {
	Name string
	Text []byte
}

// ErrorAt returns an error for the line that holds the given offset.
func (s *Source) ErrorAt(offset int, cause error) *Error {
	offset = min(offset, len(bytes.TrimRight(s.Text, " \t\r\n")))
	return &Error{File: s.Name, Line: 1 + bytes.Count(s.Text[:offset], []byte{'\n'}), Err: cause}
}

// Errorf is ErrorAt with a formatted cause.
func (s *Source) Errorf(offset int, format string, args ...any) error {
	return s.ErrorAt(offset, fmt.Errorf(format, args...))
}

// A Spot is a place in a source, whose line is counted only if it is shown.
type Spot struct {
	Source *Source
	Offset int
}

func (s Spot) String() string {
	return fmt.Sprintf("%s:%d", s.Source.Name, s.Source.ErrorAt(s.Offset, nil).Line)
}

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

// FileError returns an error for a whole file. It drops the path that an fs.PathError would repeat.
func FileError(path string, cause error) error {
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err
	}
	return &Error{File: path, Err: cause}
}

// FileErrorf is FileError with a formatted cause.
func FileErrorf(path, format string, args ...any) error {
	return FileError(path, fmt.Errorf(format, args...))
}

// A Tally counts the cases that deserve one warning, which names the first.
type Tally[T comparable] struct {
	First T // the first that is not zero
	Count int
}

// Add counts a case.
func (t *Tally[T]) Add(which T) { t.First, t.Count = cmp.Or(t.First, which), t.Count+1 }

// Others ends the warning with the number of further cases.
func (t Tally[T]) Others() string { return Likewise(t.Count - 1) }

// Likewise ends a warning about the first of several cases.
func Likewise(others int) string {
	if others == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more like it)", others)
}
