// Package document reads and writes versioned JSON files.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A Kind names the kind and version of a stored JSON file.
type Kind struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Decode decodes a JSON text of the wanted kind, and of that version or an earlier
// one, into a struct. It refuses unknown keys, since a misspelt one would be lost.
// It may write over the text.
func Decode[T any](r *input.Reader, src *text.Source, want Kind, target *T) error {
	s := survey{src: src, lengths: map[string]int{}, keys: map[reflect.Type][]key{}}
	s.value(reflect.TypeFor[T](), 0)
	var got Kind
	if err := json.Unmarshal(src.Text, &got); err != nil {
		return jsonError(src, err)
	}
	if got.Format != want.Format {
		return src.ErrorAt(0, fmt.Errorf("its \"format\" is %s, not %q", text.Quote(got.Format), want.Format))
	}
	if got.Version < 1 || got.Version > want.Version {
		return src.ErrorAt(Find(src, "version"), fmt.Errorf("its \"version\" is %d, and this release reads up to version %d", got.Version, want.Version))
	}
	if s.fault != nil {
		return s.fault
	}
	if err := r.Reserve(s.weight); err != nil {
		return &text.Error{File: src.Name, Err: err}
	}
	for name, length := range s.lengths { // lists that grow take several times their size
		reflect.ValueOf(target).Elem().FieldByName(name).Grow(length)
	}
	if err := json.Unmarshal(src.Text, target); err != nil {
		return jsonError(src, err)
	}
	return nil
}

// Find returns where a string first stands in a JSON text, or 0.
func Find(s *text.Source, word string) int {
	return max(0, bytes.Index(s.Text, []byte(`"`+word+`"`)))
}

func jsonError(s *text.Source, err error) error {
	var syntax *json.SyntaxError
	var kind *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return s.ErrorAt(int(syntax.Offset), err)
	case errors.As(err, &kind):
		return s.ErrorAt(int(kind.Offset), fmt.Errorf("%q cannot be a %s", kind.Field, kind.Value))
	}
	return s.ErrorAt(0, err)
}

// LocateItem returns where an element of one of the top-level lists starts.
func LocateItem(s *text.Source, list string, index int) int {
	d := json.NewDecoder(bytes.NewReader(s.Text))
	var skipped json.RawMessage
	for _, err := d.Token(); err == nil && d.More(); err = d.Decode(&skipped) {
		if key, _ := d.Token(); !strings.EqualFold(fmt.Sprint(key), list) {
			continue
		}
		for _, err = d.Token(); err == nil && index >= 0; index-- {
			err = d.Decode(&skipped)
		}
		return max(0, int(d.InputOffset())-len(skipped))
	}
	return 0
}

// Write writes JSON with each top-level key, and each element of a
// top-level list, on its own line.
func Write[T any](w io.Writer, document T) error {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(document); err != nil {
		return err
	}
	content := compact.Bytes()
	out := make([]byte, 0, len(content)+len(content)/16)
	depth, quoted := 0, false
	for i := 0; i < len(content); i++ {
		c := content[i]
		out = append(out, c)
		switch {
		case c == '\\':
			i++
			out = append(out, content[i])
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			if depth++; depth <= 2 && content[i+1] != c+2 { // not closed at once
				out = append(out, "\n  "[:1+depth]...)
			}
		case c == '}' || c == ']':
			depth--
		case c == ',' && depth <= 2:
			out = append(out, "\n  "[:1+depth]...)
		}
	}
	_, err := w.Write(out)
	return err
}
