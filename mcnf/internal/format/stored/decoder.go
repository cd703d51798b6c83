package stored

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mailru/easyjson/jlexer"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A decoder walks JSON text. After its first error it returns zeros.
type decoder struct {
	jlexer.Lexer
	base    int // where the lexer's text starts in the file's
	memory  *input.Reader
	later   []span    // the lists of numbers that fillLists has yet to read
	guesses int       // the calls of linesAhead
	tuple   []float64 // scratch for tuples
}

func (d *decoder) fail(format string, args ...any) {
	d.AddError(&jlexer.LexerError{Reason: fmt.Sprintf(format, args...), Offset: d.GetPos()})
}

// fault returns the first error, placed in the text.
func (d *decoder) fault(src *text.Source) error {
	err := d.Error()
	switch syntax, isSyntax := errors.AsType[*jlexer.LexerError](err); {
	case err == nil:
		return nil
	case isSyntax:
		return src.ErrorAt(d.base+syntax.Offset, errors.New(syntax.Reason))
	case errors.Is(err, io.EOF):
		return src.Errorf(len(src.Text), "unexpected end of JSON input")
	default:
		return src.ErrorAt(d.base+d.GetPos(), err)
	}
}

// charge counts memory against the limit.
func (d *decoder) charge(bytes int) {
	if err := d.memory.Reserve(int64(bytes)); err != nil {
		d.AddError(err)
	}
}

// object calls field for each key whose value is not null. The key is valid only in the call.
func (d *decoder) object(field func(key string)) {
	for d.Delim('{'); !d.IsDelim('}'); d.WantComma() {
		key := d.UnsafeFieldName(false)
		d.WantColon()
		if d.IsNull() {
			d.Skip()
		} else if d.Ok() {
			field(key)
		}
	}
	d.Delim('}')
}

// list calls element for each element of a list, and charges the given bytes for each.
func (d *decoder) list(bytes int, element func()) {
	for d.Delim('['); !d.IsDelim(']'); d.WantComma() {
		d.charge(bytes)
		element()
	}
	d.Delim(']')
}

func (d *decoder) index() int32 {
	i := d.Int32()
	if i < 0 {
		d.fail("%d is negative, and must count from 0", i)
	}
	return i
}

// name reads the name of the part with the given index. It returns "" for the default name,
// index+1.
func (d *decoder) name(index int) string {
	var number [20]byte
	name := d.UnsafeBytes()
	if string(name) == string(strconv.AppendInt(number[:0], int64(index+1), 10)) {
		return ""
	}
	d.charge(len(name) + 8)
	return string(name)
}

// tuples reads a list of lists, each of an index and from least to most numbers.
func (d *decoder) tuples(least, most int, use func(index int32, numbers []float64)) {
	d.list(64, func() {
		d.Delim('[')
		index := d.index()
		d.tuple = d.tuple[:0]
		for d.WantComma(); !d.IsDelim(']') && len(d.tuple) <= most; d.WantComma() {
			d.tuple = append(d.tuple, d.Float64())
		}
		if len(d.tuple) < least || len(d.tuple) > most {
			d.fail("a list has too few or too many numbers")
		}
		d.Delim(']')
		if d.Ok() {
			use(index, d.tuple)
		}
	})
}

// grow appends an element, doubling the list when it is full: append's smaller steps
// would copy a long one five times over.
func grow[T any](list *[]T, element T) *T {
	if len(*list) == cap(*list) {
		*list = slices.Grow(*list, len(*list))
	}
	*list = append(*list, element)
	return &(*list)[len(*list)-1]
}

var unlimited = math.Inf(1)
