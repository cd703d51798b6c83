// Package mps reads and writes linear programs in fixed and free MPS.
package mps

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// The places of the rows that are not constraints.
const objectiveRow, droppedRow = -1, -2

// A parser reads one file. Large sections are parsed in pieces, side by side, and
// applied in order.
type parser struct {
	*input.Reader
	*text.Source
	fixed    bool
	lp       *model.LP
	arena    strings.Builder
	rows     *nameTable
	place    []int32 // each named row's place among the constraints
	kinds    []byte  // each constraint's: E, L or G
	columns  *nameTable
	relaxed  bool
	warnings []string
}

// Read reads free MPS, or failing that fixed.
func Read(r *input.Reader, src *text.Source) error {
	free := &parser{Reader: r, Source: src}
	sections, err := free.findSections()
	if err == nil {
		err = free.read(sections)
	}
	var fault, other mpsError
	if !errors.As(err, &fault) {
		return err
	}
	if sections != nil { // names with spaces need fixed columns; the reading that got further explains best
		err = (&parser{Reader: r, Source: src, fixed: true}).read(sections)
		if !errors.As(err, &other) {
			return err
		} else if other.offset > fault.offset {
			fault = other
		}
	}
	return src.ErrorAt(fault.offset, fault.error)
}

func (m *parser) cards(s stretch) *card { return &card{data: m.Text, fixed: m.fixed, rest: s} }

func (m *parser) read(sections map[string]section) error {
	m.lp = new(model.LP)
	for _, required := range []string{"ROWS", "COLUMNS"} {
		if _, found := sections[required]; !found {
			return mpsError{0, fmt.Errorf("the file has no %s section", required)}
		}
	}
	c := m.cards(sections["NAME"].body)
	if c.next(); c.next() { // the name itself may stand on the next line
		return c.fail("%s is under NAME, where no data belong", text.Quote(string(c.field(0))))
	}
	for _, step := range []struct {
		word string
		read func(section) error
	}{{"OBJSENSE", m.readSense}, {"ROWS", m.readRows}, {"COLUMNS", m.readColumns}, {"RHS", m.readRHS}, {"RANGES", m.readRanges}, {"BOUNDS", m.readBounds}} {
		if err := step.read(sections[step.word]); err != nil {
			return err
		}
	}
	if m.relaxed {
		m.Warn("%s has integer variables, which are relaxed", m.Name)
	}
	m.Problem.Name, m.Problem.LP = sections["NAME"].argument, m.lp
	m.Problem.Warnings = append(m.Problem.Warnings, m.warnings...)
	return nil
}

func (m *parser) readSense(s section) error {
	if s.word == "" {
		return nil
	}
	words, c := s.argument, &card{data: m.Text, rest: s.body, offset: s.offset}
	for c.next() {
		words += string(m.Text[c.spans[0].from:c.spans[c.count-1].to])
	}
	switch strings.ToUpper(words) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		m.lp.Maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
	default:
		return c.fail("OBJSENSE is %s: it must be MAX or MIN", text.Quote(words))
	}
	return nil
}

func (m *parser) readRows(s section) error {
	most := min(bytes.Count(m.Text[s.body.from:s.body.to], []byte{'\n'})+1, (s.body.to-s.body.from)/4+1)
	m.rows, m.place, m.kinds = newNameTable(most), make([]int32, 0, most), make([]byte, 0, most)
	m.lp.RowNames = make([]string, 0, most)
	free := int32(objectiveRow)
	for c := m.cards(s.body); c.next(); {
		kind := c.field(0)[0] &^ 0x20
		if c.count != 2 || len(c.field(0)) != 1 || strings.IndexByte("NELG", kind) < 0 {
			return c.fail("a row needs a type (N, E, L or G) and a name, not %s", text.Quote(string(m.Text[c.spans[0].from:c.spans[c.count-1].to])))
		}
		i, fresh := m.rows.add(c.field(1), &m.arena)
		switch {
		case !fresh:
			return c.fail("row %s is declared twice", text.Quote(m.rows.names[i]))
		case kind == 'N':
			m.place, free = append(m.place, free), droppedRow
		default:
			m.place, m.kinds = append(m.place, int32(len(m.kinds))), append(m.kinds, kind)
			m.lp.RowNames = append(m.lp.RowNames, m.rows.names[i])
		}
	}
	return nil
}

// entry reads a row's name and a number from two fields.
func (m *parser) entry(c *card, field int, d text.Domain) (row int32, v float64, err error) {
	i := m.rows.find(c.field(field))
	if i < 0 {
		return 0, 0, c.fail("row %s is not in the ROWS section", text.Quote(string(c.field(field))))
	}
	v, err = c.number(field+1, d)
	return m.place[i], v, err
}

func (c *card) number(field int, d text.Domain) (float64, error) {
	v, err := text.ParseNumber(c.field(field))
	if err == nil && !(math.Abs(v) < model.Infinite) {
		v, err = d.Check(v)
	}
	if err != nil {
		return 0, c.fail("the value for %s: %w", text.Quote(string(c.field(field-1))), err)
	}
	return v, nil
}

func (m *parser) integer(c *card, what string) error {
	if m.Relax {
		return nil
	}
	return c.fail("%s makes variables integer: pass --relax to solve the linear relaxation", what)
}

// setFilter keeps to the first named set of a section, as other readers do.
type setFilter struct {
	name   []byte
	warned bool
}

func (f *setFilter) admits(m *parser, word string, name []byte) bool {
	if f.name == nil && len(name) > 0 {
		f.name = name
	}
	if len(name) == 0 || bytes.Equal(name, f.name) {
		return true
	}
	if !f.warned {
		f.warned = true
		m.warnings = append(m.warnings, fmt.Sprintf("%s has several %s sets: only the first, %s, is used", m.Name, word, text.Quote(string(f.name))))
	}
	return false
}

// eachRowValue reads a section whose lines are an optional set name and one or two
// pairs of a row and a number.
func (m *parser) eachRowValue(s section, use func(c *card, row int32, v float64) error) error {
	var sets setFilter
	for c := m.cards(s.body); c.next(); {
		if c.count < 2 || c.count > 5 {
			return c.fail("a line of %s needs one or two pairs of a row and a value", s.word)
		}
		for field := c.count % 2; field < c.count; field += 2 {
			row, v, err := m.entry(c, field, text.AnyBound)
			if err == nil && (c.count%2 == 0 || sets.admits(m, s.word, c.field(0))) {
				err = use(c, row, v)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *parser) readRHS(s section) error {
	lp := m.lp
	lp.RowLower, lp.RowUpper = make([]float64, len(m.kinds)), make([]float64, len(m.kinds))
	for i, kind := range m.kinds {
		if kind == 'L' {
			lp.RowLower[i] = math.Inf(-1)
		} else if kind == 'G' {
			lp.RowUpper[i] = math.Inf(1)
		}
	}
	return m.eachRowValue(s, func(c *card, i int32, b float64) error {
		switch {
		case i == droppedRow:
		case math.IsInf(b, 0) && (i == objectiveRow || m.kinds[i] == 'E' || (m.kinds[i] == 'L') == (b < 0)):
			return c.fail("this right-hand side cannot be infinite")
		case i == objectiveRow:
			lp.Offset = -b
		case m.kinds[i] == 'L':
			lp.RowUpper[i] = b
		case m.kinds[i] == 'G':
			lp.RowLower[i] = b
		default:
			lp.RowLower[i], lp.RowUpper[i] = b, b
		}
		return nil
	})
}

func (m *parser) readRanges(s section) error {
	lp, ranged := m.lp, map[int32]bool{}
	return m.eachRowValue(s, func(c *card, i int32, r float64) error {
		switch {
		case i < 0:
			return nil
		case ranged[i]:
			return c.fail("row %s has a second range", text.Quote(lp.RowNames[i]))
		case math.IsInf(lp.RowLower[i], 0) && math.IsInf(lp.RowUpper[i], 0):
			return c.fail("row %s has a range but no finite right-hand side", text.Quote(lp.RowNames[i]))
		case m.kinds[i] == 'L', m.kinds[i] == 'E' && r < 0:
			lp.RowLower[i] = lp.RowUpper[i] - math.Abs(r)
		default:
			lp.RowUpper[i] = lp.RowLower[i] + math.Abs(r)
		}
		ranged[i] = true
		return nil
	})
}
