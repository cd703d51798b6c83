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
	cell := t.value(t.Text(column), column)
	if cell == "" {
		return math.NaN()
	}
	v, err := t.parse(cell)
	if err != nil || math.IsInf(model.Bound(v), 0) {
		t.Note("the " + column + " is not a plain number, and is left out")
		return math.NaN()
	}
	return v
}

// NumberIn is Number for the text of a cell, which what names in messages.
func (t *Table) NumberIn(cell, what string, d text.Domain) (v float64, given bool) {
	cell = t.value(cell, what)
	if cell == "" {
		return 0, false
	}
	v, err := t.parse(cell)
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
	if t.searched {
		return t.decimal
	}
	t.searched = true
	for rows := newRecords(t.src.Text, t.body, t.rows.comma); ; {
		row, err := rows.next()
		if err != nil {
			return 0
		}
		for _, i := range t.numeric {
			if i >= len(row) || row[i] == t.Header[i] && !isNumber(row[i]) {
				continue
			}
			if last := strings.LastIndexAny(row[i], ".,"); last >= 0 && !text.OneGroup().MatchString(strings.TrimSpace(row[i])) {
				t.decimal = row[i][last]
				if strings.IndexByte(row[i], t.decimal) < last { // a repeated mark separates thousands, so take the other
					t.decimal ^= '.' ^ ','
				}
				return t.decimal
			}
		}
	}
}

func (t *Table) parse(cell string) (float64, error) {
	points, others := 0, 0
	for _, c := range []byte(cell) {
		if c == '.' {
			points++
		} else if c-'0' > 9 && c != '-' {
			others++
		}
	}
	if others == 0 && (points == 0 || points == 1 && t.decimalMark() == '.') {
		return text.ParseNumber([]byte(cell))
	}
	mark := t.decimalMark()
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
