package jsonmodel

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// decode decodes a model of any known version. It refuses unknown keys, since a misspelt
// one would be lost. It may write over the text.
func (m *jsonModel) decode(r *input.Reader, src *text.Source) error {
	s := survey{src: src, lengths: map[string]int{}, keys: map[reflect.Type][]key{}}
	s.value(reflect.TypeFor[jsonModel](), 0)
	var got header
	if err := json.Unmarshal(src.Text, &got); err != nil {
		return jsonError(src, err)
	}
	if got.Format != formatName {
		return src.Errorf(0, "its \"format\" is %s, not %q", text.Quote(got.Format), formatName)
	}
	if got.Version < 1 || got.Version > latestVersion {
		return src.Errorf(max(0, bytes.Index(src.Text, []byte(`"version"`))), "its \"version\" is %d, and this release reads up to version %d", got.Version, latestVersion)
	}
	if s.fault != nil {
		return s.fault
	}
	if err := r.Reserve(s.weight); err != nil {
		return text.FileError(src.Name, err)
	}
	for name, length := range s.lengths { // a list that grew by appending would take several times its size
		reflect.ValueOf(m).Elem().FieldByName(name).Grow(length)
	}
	if err := json.Unmarshal(src.Text, m); err != nil {
		return jsonError(src, err)
	}
	return nil
}

func jsonError(s *text.Source, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return s.ErrorAt(int(syntax.Offset), err)
	} else if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return s.Errorf(int(kind.Offset), "%q cannot be a %s", kind.Field, kind.Value)
	}
	return s.ErrorAt(0, err)
}

// locateItem returns where an element of one of the top-level lists starts.
func locateItem(s *text.Source, list string, index int) int {
	d := json.NewDecoder(bytes.NewReader(s.Text))
	var raw json.RawMessage
	for _, err := d.Token(); err == nil && d.More(); err = d.Decode(&raw) {
		if key, _ := d.Token(); !strings.EqualFold(fmt.Sprint(key), list) {
			continue
		}
		for _, err = d.Token(); err == nil && index >= 0; index-- {
			err = d.Decode(&raw)
		}
		return max(0, int(d.InputOffset())-len(raw))
	}
	return 0
}
