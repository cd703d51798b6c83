package table

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// grouped matches numbers with separators between their thousands, by decimal mark.
var grouped = map[byte]text.Pattern{
	'.': text.NewPattern(`^[+-]?[1-9]\d{0,2}([,' \x{a0}\x{202f}’]\d{3})+(\.\d*)?$`),
	',': text.NewPattern(`^[+-]?[1-9]\d{0,2}([.' \x{a0}\x{202f}’]\d{3})+(,\d*)?$`),
}

// Number returns a cell's value, and whether it has one: it has none if it is empty
// or its column is absent.
func (t *Table) Number(column string, d text.Domain) (v float64, given bool) {
	return t.NumberIn(t.Text(column), column, d)
}

// NumberOr returns blank for a cell with no value.
func (t *Table) NumberOr(column string, d text.Domain, blank float64) float64 {
	if v, given := t.Number(column, d); given {
		return v
	}
	return blank
}

// RequiredNumber fails for a cell with no value.
func (t *Table) RequiredNumber(column string, d text.Domain) float64 {
	v, given := t.Number(column, d)
	if cell := t.Text(column); !given && cell != "" {
		t.Fail("the %s is missing: it is %s", column, text.Quote(cell))
	} else if !given {
		t.Required(column)
	}
	return v
}

// Hint returns the value of a cell that the answer does not depend on, or NaN if it
// has none. A fault in it is only a warning.
func (t *Table) Hint(column string) float64 {
	cell := t.Word(column)
	if cell == "" {
		return math.NaN()
	}
	v, err := t.parse(cell, t.decimalMark)
	if err != nil || math.IsInf(model.Bound(v), 0) {
		t.Note("the " + column + " is not a plain number, and is left out")
		return math.NaN()
	}
	return v
}

// extraColumns are those that Extra reads. Tables often have them for other uses, so they may be
// repeated or cut off, and they have no say in how the other columns' numbers are read.
var extraColumns = []string{"length", "toll"}

// Extra returns the value of a cell that counts only if it is given a weight, or 0 if it has
// none. A fault in it is only a warning.
func (t *Table) Extra(column string, d text.Domain) float64 {
	place, cell := t.place(column), t.Word(column)
	if place >= len(t.row) {
		t.Note("the row ends before its " + column + ", which is taken as 0")
	}
	if cell == "" {
		return 0
	}
	v, err := t.parse(cell, func() byte { return t.ownMark(place) })
	if err == nil {
		v, err = d.Check(v)
	}
	if err != nil {
		t.Note("the " + column + " is no number that can be used, and is taken as 0")
		return 0
	}
	return v
}

// NumberIn is Number for the text of a cell, which what names in messages.
func (t *Table) NumberIn(cell, what string, d text.Domain) (v float64, given bool) {
	cell = t.value(cell, what)
	if cell == "" {
		return 0, false
	}
	v, err := t.parse(cell, t.decimalMark)
	if err == nil {
		v, err = d.Check(v)
	}
	if err != nil {
		t.Fail("the %s: %w", what, err)
	}
	return v, true
}

// decimalMark returns the table's decimal mark, from the first number whose separator is
// unambiguous. It returns 0 if there is no such number.
func (t *Table) decimalMark() byte {
	if !t.searched {
		t.decimal, t.searched = t.markIn(t.numeric), true
	}
	return t.decimal
}

// ownMark returns the table's decimal mark, or else that of one of extraColumns.
func (t *Table) ownMark(place int) byte {
	if mark := t.decimalMark(); mark != 0 {
		return mark
	}
	if _, searched := t.ownMarks[place]; !searched {
		t.ownMarks[place] = t.markIn([]int{place})
	}
	return t.ownMarks[place]
}

func (t *Table) markIn(places []int) byte {
	for rows := newRecords(t.src.Text, t.body, t.rows.comma); ; {
		row, err := rows.next()
		if err != nil {
			return 0
		}
		for _, i := range places {
			if i >= len(row) || row[i] == t.Header[i] && !IsNumber(row[i]) {
				continue
			}
			if last := strings.LastIndexAny(row[i], ".,"); last >= 0 && !text.OneGroup().MatchString(strings.TrimSpace(row[i])) {
				mark := row[i][last]
				if strings.IndexByte(row[i], mark) < last { // a repeated mark separates thousands, so take the other
					mark ^= '.' ^ ','
				}
				return mark
			}
		}
	}
}

// parse reads a number. It asks for the decimal mark only if the cell needs one.
func (t *Table) parse(cell string, decimalMark func() byte) (float64, error) {
	points, others := 0, 0
	for _, c := range []byte(cell) {
		if c == '.' {
			points++
		} else if c-'0' > 9 && c != '-' {
			others++
		}
	}
	if others == 0 && (points == 0 || points == 1 && decimalMark() == '.') {
		return text.ParseNumber([]byte(cell))
	}
	mark := decimalMark()
	if mark == 0 {
		if (t.rows.comma == ';' || strings.Contains(cell, ",")) && text.OneGroup().MatchString(cell) {
			return 0, text.Ambiguous(cell)
		}
		mark = '.'
	}
	switch lower := strings.ToLower(cell); {
	case lower == "unlimited", lower == "∞":
		return math.Inf(1), nil
	case grouped[mark]().MatchString(cell):
		cell = strings.Map(func(r rune) rune {
			if r == rune(mark) || r == '-' || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, cell)
	case strings.IndexByte(cell, mark^'.'^',') >= 0:
		return 0, fmt.Errorf("%s does not have the decimal mark %q of the table's other numbers", text.Quote(cell), mark)
	}
	return text.ParseNumber([]byte(strings.Replace(cell, ",", ".", 1)))
}
