package stored

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strconv"
)

// An encoder streams JSON, with each top-level key, and each element of a top-level
// list, on its own line. It keeps its first error.
type encoder struct {
	w     io.Writer
	out   []byte
	depth int
	first bool // the next value needs no comma
	keyed bool // nor a new line
	err   error
}

// next starts a key or a value.
func (e *encoder) next() {
	const full = 1 << 16
	if len(e.out) >= full {
		e.flush()
	}
	if !e.first {
		e.out = append(e.out, ',')
	}
	if !e.keyed && e.depth > 0 && e.depth <= 2 {
		e.out = append(e.out, "\n  "[:1+e.depth]...)
	}
	e.first, e.keyed = false, false
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.w.Write(e.out)
	}
	e.out = e.out[:0]
}

func (e *encoder) key(name string) *encoder {
	e.next()
	e.out, e.first, e.keyed = append(append(append(e.out, '"'), name...), '"', ':'), true, true
	return e
}

func (e *encoder) open(bracket byte) {
	e.next()
	e.out, e.depth, e.first = append(e.out, bracket), e.depth+1, true
}

func (e *encoder) close(bracket byte) {
	e.out, e.depth, e.first = append(e.out, bracket), e.depth-1, false
}

// list writes a key and its elements, unless there are none.
func (e *encoder) list(key string, count int, element func(i int)) {
	if count > 0 {
		e.key(key).open('[')
		for i := 0; i < count && e.err == nil; i++ {
			element(i)
		}
		e.close(']')
	}
}

// objects is list for elements that are objects.
func (e *encoder) objects(key string, count int, fields func(i int)) {
	e.list(key, count, func(i int) {
		e.open('{')
		fields(i)
		e.close('}')
	})
}

// tuple writes a list of an index and some numbers.
func (e *encoder) tuple(index int32, numbers ...float64) {
	e.open('[')
	e.index(index)
	for _, v := range numbers {
		e.number(v)
	}
	e.close(']')
}

func (e *encoder) indices(key string, list []int32) {
	e.list(key, len(list), func(i int) { e.index(list[i]) })
}

func (e *encoder) numbers(key string, list []float64) {
	e.list(key, len(list), func(i int) { e.number(list[i]) })
}

func (e *encoder) word(word string) {
	e.next()
	e.out = append(e.out, word...)
}

func (e *encoder) index(i int32) {
	e.next()
	e.out = strconv.AppendInt(e.out, int64(i), 10)
}

func (e *encoder) number(v float64) {
	e.next()
	switch size := math.Abs(v); {
	case !(size <= math.MaxFloat64):
		e.err = errors.New("the solution has a number that is not finite")
	case v != 0 && size < 1<<53 && v == math.Trunc(v):
		e.out = strconv.AppendInt(e.out, int64(v), 10)
	case v == 0 || size >= 1e-6 && size < 1e21:
		e.out = strconv.AppendFloat(e.out, v, 'f', -1, 64)
	default: // as encoding/json has it, with no 0 in front of the exponent
		e.out = strconv.AppendFloat(e.out, v, 'e', -1, 64)
		if n := len(e.out); string(e.out[n-3:n-1]) == "-0" {
			e.out = append(e.out[:n-2], e.out[n-1])
		}
	}
}

// measure writes null for a number that is not finite.
func (e *encoder) measure(v float64) {
	if math.Abs(v) <= math.MaxFloat64 {
		e.number(v)
	} else {
		e.word("null")
	}
}

func (e *encoder) text(s string) {
	e.next()
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			var quoted bytes.Buffer
			escaper := json.NewEncoder(&quoted)
			escaper.SetEscapeHTML(false)
			escaper.Encode(s) // a string cannot fail
			e.out = append(e.out, bytes.TrimSpace(quoted.Bytes())...)
			return
		}
	}
	e.out = append(append(append(e.out, '"'), s...), '"')
}
