// Package text reads words and numbers from the text of a file, and places its faults.
package text

import (
	"bytes"
	"fmt"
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

// FirstError returns the first error that is not nil.
func FirstError(errs []error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// Likewise ends a warning about the first of several cases.
func Likewise(others int) string {
	if others == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more like it)", others)
}
