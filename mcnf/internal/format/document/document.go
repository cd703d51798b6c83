// Package document reads and writes versioned JSON files.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A Kind names the kind and version of a stored JSON file.
type Kind struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Read decodes a JSON file of the wanted kind, and of that version or an
// earlier one, into target.
func Read[T any](path string, want Kind, options input.Options, target *T) error {
	src, err := input.NewReader(options).Open(path)
	if err != nil {
		return err
	}
	return Decode(src, want, target, false)
}

// Decode refuses unknown keys if strict, since a misspelt one would be lost.
func Decode[T any](src *text.Source, want Kind, target *T, strict bool) error {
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
	decoder := json.NewDecoder(bytes.NewReader(src.Text))
	if strict {
		decoder.DisallowUnknownFields()
	}
	if err := decoder.Decode(target); err != nil {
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
	message := strings.TrimPrefix(err.Error(), "json: ")
	return s.ErrorAt(Find(s, strings.Trim(strings.TrimPrefix(message, "unknown field "), `"`)), errors.New(message))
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
