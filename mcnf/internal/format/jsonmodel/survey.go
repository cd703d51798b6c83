package jsonmodel

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

const (
	// The decoded values may take freeBytes of memory, plus maxRatio times the length of their
	// text. Real models take two to four times that length.
	freeBytes, maxRatio = 8 << 20, 10
	maxDepth            = 100
)

// A survey is a first pass over a JSON text, guided by the type that the text will be decoded
// into. It does what encoding/json cannot: it estimates the memory before any is allocated,
// finds unknown and repeated keys, and rewrites infinities as large numbers. It leaves syntax
// errors to the decoder.
type survey struct {
	src  *text.Source
	at   int
	keys map[reflect.Type][]key

	weight  int64          // bytes of memory
	lengths map[string]int // of the top-level lists, by their fields' names
	fault   error
}

// skipped is the type of a value that will not be decoded, and so takes no memory.
var skipped = reflect.TypeFor[[0]byte]()

// A key is a field of a struct, under its name in JSON.
type key struct {
	name  []byte
	field reflect.StructField
}

func (s *survey) fail(offset int, format string, args ...any) {
	if s.fault == nil {
		s.fault = s.src.Errorf(offset, format, args...)
	}
}

// peek returns the start of the next token, or 0 at the end or after a fault.
func (s *survey) peek() byte {
	for data := s.src.Text; s.at < len(data) && s.fault == nil; s.at++ {
		if c := data[s.at]; c > ' ' && c != ',' && c != ':' {
			return c
		}
	}
	return 0
}

// token reads a string with its quotes, or a bare word.
func (s *survey) token() []byte {
	data, start := s.src.Text, s.at
	s.at++
	if data[start] == '"' {
		for ; s.at < len(data) && data[s.at] != '"'; s.at++ {
			if data[s.at] == '\\' {
				s.at++
			}
		}
		s.at = min(s.at+1, len(data))
	} else {
		for s.at < len(data) && data[s.at] > ' ' && data[s.at] != ',' && data[s.at] != ']' && data[s.at] != '}' {
			s.at++
		}
	}
	return data[start:s.at]
}

// value goes through one value of a type. It returns the length of a list.
func (s *survey) value(t reflect.Type, depth int) (length int) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
		s.weight += int64(t.Size())
	}
	switch c, kind := s.peek(), t.Kind(); {
	case c == 0:
	case depth > maxDepth:
		s.fail(s.at, "the values are nested more than %d deep", maxDepth)
	case c == '{' && kind == reflect.Struct:
		s.object(s.keysOf(t), depth)
	case c == '{':
		s.object(nil, depth)
	case c == '[' && kind == reflect.Slice:
		return s.list(t.Elem(), depth)
	case c == '[':
		s.list(skipped, depth)
	case kind == reflect.Float64:
		respellInfinity(s.token())
	default:
		s.weight += int64(len(s.token()))
	}
	return 0
}

func (s *survey) list(element reflect.Type, depth int) (length int) {
	start, size := s.at, int64(element.Size())
	for s.at++; s.peek() != ']' && s.peek() != 0; length++ {
		if s.peek() == 'n' { // it would be read as 0
			s.fail(s.at, "an item of a list is null")
		}
		s.value(element, depth+1)
		s.weight += size
		if s.weight > freeBytes+maxRatio*int64(s.at) {
			s.fail(start, "the items of this list are empty or far too short")
		}
	}
	s.at++
	if depth > 1 {
		s.weight += int64(length) * size / 2 // room to grow
	}
	return length
}

func (s *survey) object(keys []key, depth int) {
	var seen uint64
	for s.at++; s.peek() != '}' && s.peek() != 0; {
		start, name := s.at, s.token()
		if len(name) > 1 && bytes.IndexByte(name, '\\') < 0 {
			name = name[1 : len(name)-1]
		} else {
			var plain string
			_ = json.Unmarshal(name, &plain) // the decoder reports a fault
			name = []byte(plain)
		}
		i := slices.IndexFunc(keys, func(k key) bool { return bytes.EqualFold(k.name, name) })
		switch {
		case i < 0 && keys != nil:
			s.fail(start, "unknown field %s", text.Quote(string(name)))
		case i < 0:
			s.value(skipped, depth+1)
		case seen>>i&1 == 1:
			s.fail(start, "the key %s is given twice", text.Quote(string(name)))
		default:
			seen |= 1 << i
			if length := s.value(keys[i].field.Type, depth+1); depth == 0 && length > 0 {
				s.lengths[keys[i].field.Name] = length
			}
		}
	}
	s.at++
}

func (s *survey) keysOf(t reflect.Type) []key {
	if s.keys[t] == nil {
		for _, field := range reflect.VisibleFields(t) {
			if name := field.Tag.Get("json"); name != "" {
				s.keys[t] = append(s.keys[t], key{[]byte(name), field})
			}
		}
	}
	return s.keys[t]
}

// respellInfinity overwrites Infinity, "inf", 1e999 and the like with ±1e30. Python, R and
// others write them, but encoding/json refuses them.
func respellInfinity(token []byte) {
	if !bytes.ContainsAny(token, "eEiI") {
		return
	}
	word := bytes.Trim(token, `"`)
	v, err := text.ParseNumber(word)
	if string(word) == "unlimited" {
		v, err = math.Inf(1), nil
	}
	huge := strconv.FormatFloat(math.Copysign(1, v), 'f', 0, 64) + "e30"
	if err == nil && math.IsInf(v, 0) && len(huge) <= len(token) {
		copy(token, huge+strings.Repeat(" ", len(token)-len(huge)))
	}
}
