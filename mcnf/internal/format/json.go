package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// A Document names the kind and version of a stored JSON file.
type Document struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// ReadDocument decodes a JSON file of the wanted kind, and of that version or an
// earlier one, into target.
func ReadDocument[T any](path string, want Document, options Options, target *T) error {
	src, err := newReader(options).open(path)
	if err != nil {
		return err
	}
	return decodeDocument(src, want, target, false)
}

// decodeDocument refuses unknown keys if strict, since a misspelt one would be lost.
func decodeDocument[T any](src *source, want Document, target *T, strict bool) error {
	var got Document
	if err := json.Unmarshal(src.text, &got); err != nil {
		return src.jsonError(err)
	}
	if got.Format != want.Format {
		return src.errorAt(0, fmt.Errorf("its \"format\" is %s, not %q", quote(got.Format), want.Format))
	}
	if got.Version < 1 || got.Version > want.Version {
		return src.errorAt(src.find("version"), fmt.Errorf("its \"version\" is %d, and this release reads up to version %d", got.Version, want.Version))
	}
	decoder := json.NewDecoder(bytes.NewReader(src.text))
	if strict {
		decoder.DisallowUnknownFields()
	}
	if err := decoder.Decode(target); err != nil {
		return src.jsonError(err)
	}
	return nil
}

// find returns where a string first stands in a JSON text, or 0.
func (s *source) find(text string) int {
	return max(0, bytes.Index(s.text, []byte(`"`+text+`"`)))
}

func (s *source) jsonError(err error) error {
	var syntax *json.SyntaxError
	var kind *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return s.errorAt(int(syntax.Offset), err)
	case errors.As(err, &kind):
		return s.errorAt(int(kind.Offset), fmt.Errorf("%q cannot be a %s", kind.Field, kind.Value))
	}
	message := strings.TrimPrefix(err.Error(), "json: ")
	return s.errorAt(s.find(strings.Trim(strings.TrimPrefix(message, "unknown field "), `"`)), errors.New(message))
}

// locateItem returns where an element of one of the top-level lists starts.
func (s *source) locateItem(list string, index int) int {
	d := json.NewDecoder(bytes.NewReader(s.text))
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

// WriteDocument writes JSON with each top-level key, and each element of a
// top-level list, on its own line.
func WriteDocument[T any](w io.Writer, document T) error {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(document); err != nil {
		return err
	}
	text := compact.Bytes()
	out := make([]byte, 0, len(text)+len(text)/16)
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		c := text[i]
		out = append(out, c)
		switch {
		case c == '\\':
			i++
			out = append(out, text[i])
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' || c == '[':
			if depth++; depth <= 2 && text[i+1] != c+2 { // not closed at once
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

// optional returns nil for an infinite bound, which JSON cannot hold.
func optional(v float64) *float64 {
	if math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// orInfinite is the inverse of optional.
func orInfinite(v *float64, sign int) float64 {
	if v == nil {
		return math.Inf(sign)
	}
	return *v
}
