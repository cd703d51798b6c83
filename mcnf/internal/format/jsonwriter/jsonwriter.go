// Package jsonwriter streams the JSON files of models and solutions. Each top-level key, and
// each element of a top-level list, gets its own line.
package jsonwriter

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strconv"
)

// A Writer writes one file. It keeps its first error for Finish.
type Writer struct {
	target io.Writer
	out    []byte
	depth  int
	first  bool // the next value needs no comma
	keyed  bool // the next value follows its key, on the same line
	err    error
}

// New opens the top-level object, and writes the file's format and version.
func New(target io.Writer, format string, version int) *Writer {
	w := &Writer{target: target, first: true}
	w.Open('{')
	w.Key("format").Text(format)
	w.Key("version").Index(int32(version))
	return w
}

// Finish closes the top-level object and flushes the file.
func (w *Writer) Finish() error {
	w.Close('}')
	w.out = append(w.out, '\n')
	w.flush()
	return w.err
}

// next starts a key or a value.
func (w *Writer) next() {
	const full = 1 << 16
	if len(w.out) >= full {
		w.flush()
	}
	if !w.first {
		w.out = append(w.out, ',')
	}
	if !w.keyed && w.depth > 0 && w.depth <= 2 {
		w.out = append(w.out, "\n  "[:1+w.depth]...)
	}
	w.first, w.keyed = false, false
}

func (w *Writer) flush() {
	if w.err == nil {
		_, w.err = w.target.Write(w.out)
	}
	w.out = w.out[:0]
}

// Key writes a name that needs no escapes. Its value must follow.
func (w *Writer) Key(name string) *Writer {
	w.next()
	w.out = append(append(append(w.out, '"'), name...), '"', ':')
	w.first, w.keyed = true, true
	return w
}

// Open starts an object or a list.
func (w *Writer) Open(bracket byte) {
	w.next()
	w.out = append(w.out, bracket)
	w.depth, w.first = w.depth+1, true
}

// Close ends what Open started.
func (w *Writer) Close(bracket byte) {
	w.out = append(w.out, bracket)
	w.depth, w.first = w.depth-1, false
}

// Array writes a list as a value, by calling element for each index.
func (w *Writer) Array(count int, element func(i int)) {
	w.Open('[')
	for i := 0; i < count && w.err == nil; i++ {
		element(i)
	}
	w.Close(']')
}

// List writes a key and its Array, unless that is empty.
func (w *Writer) List(key string, count int, element func(i int)) {
	if count > 0 {
		w.Key(key).Array(count, element)
	}
}

// Objects is List for elements that are objects.
func (w *Writer) Objects(key string, count int, fields func(i int)) {
	w.List(key, count, func(i int) {
		w.Open('{')
		fields(i)
		w.Close('}')
	})
}

// Tuple writes a list of an index and some numbers.
func (w *Writer) Tuple(index int32, numbers ...float64) {
	w.Open('[')
	w.Index(index)
	for _, v := range numbers {
		w.Number(v)
	}
	w.Close(']')
}

// Indices is List for integers.
func (w *Writer) Indices(key string, list []int32) {
	w.List(key, len(list), func(i int) { w.Index(list[i]) })
}

// Numbers is List for finite numbers.
func (w *Writer) Numbers(key string, list []float64) {
	w.List(key, len(list), func(i int) { w.Number(list[i]) })
}

// Flag writes a key with the value true, if it is set.
func (w *Writer) Flag(key string, set bool) {
	if set {
		w.Key(key).word("true")
	}
}

// Nonzero writes a key and its number, unless that is 0.
func (w *Writer) Nonzero(key string, v float64) {
	if v != 0 {
		w.Key(key).Number(v)
	}
}

// Finite writes a key and its bound, unless that is infinite.
func (w *Writer) Finite(key string, bound float64) {
	if !math.IsInf(bound, 0) {
		w.Key(key).Number(bound)
	}
}

func (w *Writer) word(word string) {
	w.next()
	w.out = append(w.out, word...)
}

// Index writes an integer.
func (w *Writer) Index(i int32) {
	w.next()
	w.out = strconv.AppendInt(w.out, int64(i), 10)
}

// Number writes a finite number as encoding/json does.
func (w *Writer) Number(v float64) {
	w.next()
	switch size := math.Abs(v); {
	case !(size <= math.MaxFloat64):
		w.err = errors.New("the solution has a number that is not finite")
	case v != 0 && size < 1<<53 && v == math.Trunc(v):
		w.out = strconv.AppendInt(w.out, int64(v), 10)
	case v == 0 || size >= 1e-6 && size < 1e21:
		w.out = strconv.AppendFloat(w.out, v, 'f', -1, 64)
	default: // as encoding/json has it, with no 0 in front of the exponent
		w.out = strconv.AppendFloat(w.out, v, 'e', -1, 64)
		if n := len(w.out); string(w.out[n-3:n-1]) == "-0" {
			w.out = append(w.out[:n-2], w.out[n-1])
		}
	}
}

// Measure writes null for a number that is not finite.
func (w *Writer) Measure(v float64) {
	if math.Abs(v) <= math.MaxFloat64 {
		w.Number(v)
	} else {
		w.word("null")
	}
}

// Text writes a string.
func (w *Writer) Text(s string) {
	w.next()
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			var quoted bytes.Buffer
			escaper := json.NewEncoder(&quoted)
			escaper.SetEscapeHTML(false)
			escaper.Encode(s) // a string cannot fail
			w.out = append(w.out, bytes.TrimSpace(quoted.Bytes())...)
			return
		}
	}
	w.out = append(append(append(w.out, '"'), s...), '"')
}
