package stored

import (
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/mailru/easyjson/jlexer"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A span is the text of a list of numbers, and the slice that it is to fill. Such lists are
// most of a file, so the decoder skips them, and fillLists reads them afterwards in parallel.
type span struct {
	from, to int
	indices  []int32
	numbers  []float64
}

// skipList passes over a list of numbers, and returns its span and its length.
func (d *decoder) skipList(elementBytes int) (s span, count int) {
	const spanBytes = 200
	d.Delim('[')
	if !d.Ok() {
		return s, 0
	}
	rest := d.Data[d.GetPos():]
	end := bytes.IndexByte(rest, ']')
	if end < 0 {
		d.fail("a list has no end")
		return s, 0
	}
	if len(bytes.TrimSpace(rest[:end])) > 0 {
		count = 1 + bytes.Count(rest[:end], []byte{','})
	}
	s.from = d.base + d.GetPos()
	s.to = s.from + end
	d.Lexer, d.base = jlexer.Lexer{Data: rest[end+1:]}, s.to+1
	d.charge(spanBytes + elementBytes*count)
	if !d.Ok() {
		return s, 0
	}
	return s, count
}

// indices and numbers return slices of the right length, which fillLists will fill.
func (d *decoder) indices() []int32 {
	s, count := d.skipList(4)
	s.indices = make([]int32, count)
	return grow(&d.later, s).indices
}

func (d *decoder) numbers() []float64 {
	s, count := d.skipList(8)
	s.numbers = make([]float64, count)
	return grow(&d.later, s).numbers
}

func (d *decoder) fillLists(src *text.Source) error {
	errs := make([]error, len(d.later))
	d.memory.Runner.Run(len(errs), func(_, i int) { errs[i] = d.later[i].fill(src) })
	return cmp.Or(errs...)
}

func (s *span) fill(src *text.Source) error {
	at, list := s.from, src.Text[:s.to]
	for i := range len(s.indices) + len(s.numbers) {
		// Most words are whole numbers, which need no second look.
		start, whole := at, uint64(0)
		for ; at < len(list) && list[at]-'0' <= 9; at++ {
			whole = 10*whole + uint64(list[at]-'0')
		}
		v, err := float64(whole), error(nil)
		if at == start || at-start > 15 || at < len(list) && list[at] != ',' {
			at = start + bytes.IndexByte(list[start:], ',')
			if at < start {
				at = len(list)
			}
			v, err = strconv.ParseFloat(string(bytes.TrimSpace(list[start:at])), 64)
		}
		switch {
		case err != nil || !(math.Abs(v) <= math.MaxFloat64):
			return src.Errorf(start, "%s is not a number", text.Quote(string(list[start:min(at, start+100)])))
		case s.numbers != nil:
			s.numbers[i] = v
		case v < 0 || v != float64(int32(v)):
			return src.Errorf(start, "%g is not a whole number that counts from 0", v)
		default:
			s.indices[i] = int32(v)
		}
		at++
	}
	return nil
}

// linesAhead guesses the length of the next list from its lines, and charges elementBytes for
// each element. The guess is right for the layout that Write gives, and 0 for others.
func (d *decoder) linesAhead(elementBytes int) int {
	d.guesses++
	if d.guesses > 2 { // a file that repeats its keys must not be searched each time
		return 0
	}
	rest := d.Data[d.GetPos():]
	count := bytes.Count(rest[:max(0, bytes.Index(rest, []byte("}],\n \"")))], []byte("\n  {"))
	d.charge(elementBytes * count)
	if !d.Ok() {
		return 0
	}
	return count
}
