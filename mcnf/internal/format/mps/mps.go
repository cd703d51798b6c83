// Package mps reads and writes linear programs in fixed and free MPS.
package mps

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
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
	warnings []string // kept apart, since the file may be read twice

	title        string
	objective    string // the row that OBJNAME picks
	negated      bool   // the file holds the negative of an objective to maximise
	constantLast bool   // the last column stands for the objective's constant
	marked       []bool // the columns between integer markers; nil if there are none
	integerAt    int    // the first line that makes a variable integer, or 0
}

func (m *parser) warn(format string, args ...any) {
	m.warnings = append(m.warnings, m.Name+": "+fmt.Sprintf(format, args...))
}

// reserve places a refusal of memory at a section.
func (m *parser) reserve(s section, count int, each int64) error {
	if err := m.Reserve(int64(count) * each); err != nil {
		return m.ErrorAt(s.offset, err)
	}
	return nil
}

// Read reads free MPS, or failing that fixed.
func Read(r *input.Reader, src *text.Source) error {
	free := &parser{Reader: r, Source: src}
	before := r.Reserved()
	sections, err := free.findSections()
	if err == nil {
		err = free.read(sections)
	}
	var fault, other mpsError
	if !errors.As(err, &fault) {
		return err
	}
	if sections != nil { // names with spaces need fixed columns; the reading that got further explains best
		r.Release(r.Reserved() - before)
		err = (&parser{Reader: r, Source: src, fixed: true}).read(sections)
		if !errors.As(err, &other) {
			return err
		} else if other.offset > fault.offset {
			fault = other
		}
	}
	return src.ErrorAt(fault.offset, fault.error)
}

func (m *parser) read(sections map[string]section) error {
	m.lp = new(model.LP)
	for _, required := range []string{"ROWS", "COLUMNS"} {
		if _, found := sections[required]; !found {
			return mpsError{0, fmt.Errorf("the file has no %s section", required)}
		}
	}
	if err := m.readHeading(sections); err != nil {
		return err
	}
	m.objective = m.soleValue(sections["OBJNAME"])
	for _, step := range []struct {
		word string
		read func(section) error
	}{{"ROWS", m.readRows}, {"OBJNAME", m.checkObjective}, {"COLUMNS", m.readColumns}, {"RHS", m.readRHS}, {"RANGES", m.readRanges}, {"BOUNDS", m.readBounds}} {
		if err := step.read(sections[step.word]); err != nil {
			return err
		}
	}
	if m.integerAt > 0 && !m.Relax { // only now is it known that --relax would help
		return m.refuseIntegers()
	} else if m.integerAt > 0 {
		m.warnings = append(m.warnings, m.Name+" has integer variables, which are relaxed")
	}
	m.restoreObjective()
	m.Problem.Name, m.Problem.LP = m.title, m.lp
	m.Problem.Warnings = append(m.Problem.Warnings, m.warnings...)
	return nil
}

func (m *parser) refuseIntegers() error {
	c, what := m.cards(stretch{m.integerAt, len(m.Text)}, nil), "this marker"
	if c.next(); !isMarker(c) {
		what = "the bound " + string(c.field(0))
	}
	return m.ErrorAt(m.integerAt, fmt.Errorf("%s makes variables integer: pass --relax to solve the linear relaxation", what))
}

func (m *parser) readRows(s section) error {
	const shortestLine, rowBytes = 4, nameBytes + 40
	most := s.body.lineBound(m.Text, shortestLine)
	if err := m.reserve(s, most, rowBytes); err != nil {
		return err
	}
	m.rows, m.place, m.kinds = newNameTable(most), make([]int32, 0, most), make([]byte, 0, most)
	m.lp.RowNames = make([]string, 0, most)
	objective, dropped, firstDropped := "", 0, ""
	for c := m.cards(s.body, func(c *card, field int) bool { return field == 1 }); c.next(); {
		kind := c.field(0)[0] &^ 0x20
		if c.count != 2 || len(c.field(0)) != 1 || strings.IndexByte("NELG", kind) < 0 {
			return c.fail("a row needs a type (N, E, L or G) and a name, not %s", text.Quote(c.line()))
		}
		i, fresh := m.rows.add(c.field(1), &m.arena)
		switch name := m.rows.names[i]; {
		case !fresh:
			return c.fail("row %s is declared twice", text.Quote(name))
		case kind != 'N':
			m.place, m.kinds = append(m.place, int32(len(m.kinds))), append(m.kinds, kind)
			m.lp.RowNames = append(m.lp.RowNames, name)
		case objective == "" && (m.objective == "" || m.objective == name):
			m.place, objective = append(m.place, objectiveRow), name
		default:
			m.place, dropped, firstDropped = append(m.place, droppedRow), dropped+1, cmp.Or(firstDropped, name)
		}
	}
	if objective == "" {
		m.warn("there is no row of type N, so every cost is 0")
	} else if dropped > 0 && m.objective == "" {
		m.warn("the objective is the first row of type N, %s, and %s is dropped%s; OBJNAME picks another", text.Quote(objective), text.Quote(firstDropped), text.Likewise(dropped-1))
	}
	return nil
}

func (m *parser) checkObjective(s section) error {
	if s.word != "" && (m.objective == "" || !slices.Contains(m.place, objectiveRow)) {
		return m.ErrorAt(s.offset, fmt.Errorf("OBJNAME is %s: it must name a row of type N", text.Quote(m.objective)))
	}
	return nil
}

// entry reads a row's name and a number from two fields.
func (m *parser) entry(c *card, field int, d text.Domain) (row int32, v float64, err error) {
	i := m.rows.find(c.field(field))
	if i < 0 {
		return 0, 0, c.fail("row %s is not in the ROWS section", text.Quote(string(c.field(field))))
	}
	if m.place[i] == objectiveRow { // an infinite cost closes a column
		d = text.AnyBound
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
	for c := m.cards(s.body, m.nameAmongValues); c.next(); {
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
	given := slices.Repeat([]float64{math.NaN()}, 1+len(m.kinds)) // from the objective's on
	return m.eachRowValue(s, func(c *card, i int32, b float64) error {
		if i == droppedRow {
			return nil
		}
		earlier := given[i-objectiveRow]
		switch given[i-objectiveRow] = b; {
		case earlier != b && !math.IsNaN(earlier):
			return c.fail("a row has a second right-hand side: %g, after %g", b, earlier)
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
	lp, ranged := m.lp, make([]bool, len(m.kinds))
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
