package mps

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A rowValue is a pair of a row and a number, in RHS or RANGES.
type rowValue struct {
	value  float64
	offset int
	row    int32
	set    uint16
}

type valuePiece struct {
	values []rowValue
	sets   setList
}

// eachRowValue reads a section whose lines are an optional set name and one or two
// pairs of a row and a number.
func (m *parser) eachRowValue(s section, use func(row int32, v float64) error) error {
	const lineBytes = 2*24 + 24

	defer m.Release(int64(s.lines) * lineBytes)
	pieces, fault := parsePieces(m, s, lineBytes, nil, func(piece stretch, draft *valuePiece) (valuePiece, error) {
		err := m.parseRowValues(s.word, piece, draft)
		return valuePiece{take(&draft.values), take(&draft.sets)}, err
	})
	var sets setFilter
	for _, p := range pieces {
		admitted := sets.admitted(m, s.word, p.sets)
		for _, v := range p.values {
			if !admitted[v.set] {
				continue
			} else if err := use(v.row, v.value); err != nil {
				return mpsError{v.offset, err}
			}
		}
	}
	return fault
}

func (m *parser) parseRowValues(word string, s stretch, p *valuePiece) error {
	for c := m.cards(s, m.nameAmongValues); c.next(); {
		if c.count < 2 || c.count > 5 {
			return c.fail("a line of %s needs one or two pairs of a row and a value", word)
		}
		var name []byte
		if c.count%2 == 1 {
			name = c.field(0)
		}
		for field, set := c.count%2, p.sets.place(name); field < c.count; field += 2 {
			row, v, err := m.entry(c, field, text.AnyBound)
			if err != nil {
				return err
			}
			p.values = append(p.values, rowValue{v, c.offset, row, set})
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
	given := slices.Repeat([]float64{math.NaN()}, 1+len(m.kinds)) // the objective's, and then each constraint's
	return m.eachRowValue(s, func(i int32, b float64) error {
		if i == droppedRow {
			return nil
		}
		earlier := given[i-objectiveRow]
		given[i-objectiveRow] = b
		switch {
		case earlier != b && !math.IsNaN(earlier):
			return fmt.Errorf("a row has a second right-hand side: %g, after %g", b, earlier)
		case math.IsInf(b, 0) && (i == objectiveRow || m.kinds[i] == 'E' || (m.kinds[i] == 'L') == (b < 0)):
			return errors.New("this right-hand side cannot be infinite")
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
	return m.eachRowValue(s, func(i int32, r float64) error {
		switch {
		case i < 0:
			return nil
		case ranged[i]:
			return fmt.Errorf("row %s has a second range", text.Quote(lp.RowNames[i]))
		case math.IsInf(lp.RowLower[i], 0) && math.IsInf(lp.RowUpper[i], 0):
			return fmt.Errorf("row %s has a range but no finite right-hand side", text.Quote(lp.RowNames[i]))
		case m.kinds[i] == 'L', m.kinds[i] == 'E' && r < 0:
			lp.RowLower[i] = lp.RowUpper[i] - math.Abs(r)
		default:
			lp.RowUpper[i] = lp.RowLower[i] + math.Abs(r)
		}
		ranged[i] = true
		return nil
	})
}
