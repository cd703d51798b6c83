// Package mps reads and writes linear programs in fixed and free MPS.
package mps

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// These stand in parser.place for the rows that are not constraints.
const objectiveRow, droppedRow = -1, -2

// A parser reads one file. Large sections are parsed in pieces, side by side, and
// applied in order.
type parser struct {
	*input.Reader
	*text.Source
	fixed    bool
	lp       *model.LP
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

// reserve counts the memory of some items, and reports a refusal at the section's header.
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
	if sections != nil { // names with spaces need fixed columns; if both readings fail, the later fault is reported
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
	if err := m.readRows(rowSections(sections)); err != nil {
		return err
	}
	for _, step := range []struct {
		word string
		read func(section) error
	}{{"OBJNAME", m.checkObjective}, {"COLUMNS", m.readColumns}, {"RHS", m.readRHS}, {"RANGES", m.readRanges}, {"BOUNDS", m.readBounds}} {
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
	c.next()
	if !isMarker(c) {
		what = "the bound " + string(c.field(0))
	}
	return m.Errorf(m.integerAt, "%s makes variables integer: pass --relax to solve the linear relaxation", what)
}

// entry reads a row's name and a number from two fields.
func (m *parser) entry(c *card, field int, d text.Domain) (row int32, v float64, err error) {
	i := m.rows.find(c.field(field))
	if i < 0 {
		return 0, 0, c.fail("row %s is not in the ROWS section", text.Quote(string(c.field(field))))
	}
	row = m.place[i]
	if row == objectiveRow { // an infinite cost closes a column
		d = text.AnyBound
	}
	v, err = c.number(field+1, d)
	return row, v, err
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

// admitted reports which of a list's sets are to be used.
func (f *setFilter) admitted(m *parser, word string, sets setList) []bool {
	admitted := make([]bool, len(sets))
	for i, name := range sets {
		if len(f.name) == 0 {
			f.name = name
		}
		admitted[i] = len(name) == 0 || bytes.Equal(name, f.name)
		if !admitted[i] && !f.warned {
			f.warned = true
			m.warnings = append(m.warnings, fmt.Sprintf("%s has several %s sets: only the first, %s, is used", m.Name, word, text.Quote(string(f.name))))
		}
	}
	return admitted
}

// A setList holds the set that each line of a piece names, with no repeats in a row.
type setList [][]byte

// place returns where a line's set is in the list. A piece has fewer than 65,536 lines.
func (l *setList) place(name []byte) uint16 {
	if len(*l) == 0 || !bytes.Equal(name, (*l)[len(*l)-1]) {
		*l = append(*l, name)
	}
	return uint16(len(*l) - 1)
}
