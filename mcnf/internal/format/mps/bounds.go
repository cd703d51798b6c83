package mps

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A bound is one line of the BOUNDS section.
type bound struct {
	value  float64
	column int32
	kind   [2]byte
	set    uint16 // its place in the piece's list of sets
}

type boundPiece struct {
	bounds []bound
	sets   [][]byte
}

func (m *parser) readBounds(s section) error {
	stretches := s.body.pieces(m.Text)
	pieces, errs := make([]boundPiece, len(stretches)), make([]error, len(stretches))
	m.Runner.Run(len(pieces), func(_, i int) { pieces[i], errs[i] = m.parseBounds(stretches[i]) })
	if err := text.FirstError(errs); err != nil {
		return err
	}
	lp := m.lp
	lp.Lower, lp.Upper = make([]float64, lp.A.Cols), slices.Repeat([]float64{math.Inf(1)}, lp.A.Cols)
	hasLower := make([]bool, lp.A.Cols)
	var sets setFilter
	for _, p := range pieces {
		admitted := make([]bool, len(p.sets))
		for i, name := range p.sets {
			admitted[i] = sets.admits(m, s.word, name)
		}
		for _, b := range p.bounds {
			if admitted[b.set] {
				hasLower[b.column] = m.apply(b) || hasLower[b.column]
			}
		}
	}
	var opened []int
	for j, upper := range lp.Upper {
		if upper < 0 && !hasLower[j] {
			lp.Lower[j], opened = math.Inf(-1), append(opened, j)
		}
	}
	if len(opened) > 0 {
		m.warnings = append(m.warnings, fmt.Sprintf("%s: %d columns, the first %s, have a negative upper bound and no lower bound, which is taken to be -infinity",
			m.Name, len(opened), text.Quote(lp.ColNames[opened[0]])))
	}
	return nil
}

// apply sets a bound, and reports whether it set the lower one.
func (m *parser) apply(b bound) bool {
	lower, upper := &m.lp.Lower[b.column], &m.lp.Upper[b.column]
	m.relaxed = m.relaxed || b.integer()
	switch string(b.kind[:]) {
	case "UP", "UI":
		*upper = b.value
		return false
	case "PL":
		*upper = math.Inf(1)
		return false
	case "LO", "LI":
		*lower = b.value
	case "FX":
		*lower, *upper = b.value, b.value
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "MI":
		*lower = math.Inf(-1)
	case "BV":
		*lower, *upper = 0, 1
	}
	return true
}

func (b bound) integer() bool {
	return b.kind == [2]byte{'B', 'V'} || b.kind == [2]byte{'L', 'I'} || b.kind == [2]byte{'U', 'I'}
}

func (m *parser) parseBounds(s stretch) (p boundPiece, err error) {
	p.bounds = make([]bound, 0, min(bytes.Count(m.Text[s.from:s.to], []byte{'\n'}), (s.to-s.from)/5)+1)
	names, guess := m.columns.names, int32(0)
	for c := m.cards(s); c.next(); {
		var b bound
		if word := c.field(0); len(word) == 2 {
			b.kind = [2]byte{word[0] &^ 0x20, word[1] &^ 0x20}
		}
		field, valued := c.count-2, true
		switch string(b.kind[:]) {
		case "UP", "LO", "FX", "LI", "UI":
		case "FR", "MI", "PL", "BV": // some writers add a value that means nothing
			if valued = false; c.count < 3 || c.count == 3 && (m.columns.find(c.field(2)) >= 0 || m.columns.find(c.field(1)) < 0) {
				field++
			}
		default:
			return p, c.fail("%s is not a type of bound: UP, LO, FX, FR, MI and PL are", text.Quote(string(c.field(0))))
		}
		if b.integer() && !m.Relax {
			return p, m.integer(c, "the bound "+string(c.field(0)))
		}
		if field != 1 && field != 2 {
			return p, c.fail("a line of BOUNDS needs a type, an optional set, a column and, for most types, a value")
		}
		// Bounds mostly come in the order of the columns, so the table is seldom needed.
		switch name := c.field(field); {
		case int(guess) < len(names) && names[guess] == string(name):
		case int(guess)+1 < len(names) && names[guess+1] == string(name):
			guess++
		default:
			if guess = m.columns.find(name); guess < 0 {
				return p, c.fail("column %s is not in the COLUMNS section", text.Quote(string(name)))
			}
		}
		if valued {
			if b.value, err = c.number(field+1, text.AnyBound); err != nil {
				return p, err
			}
			if math.IsInf(b.value, 0) && (b.kind[0] == 'F' || (b.kind[0] == 'U') == (b.value < 0)) {
				return p, c.fail("this bound cannot be %g", b.value)
			}
		}
		var set []byte
		if field == 2 {
			set = c.field(1)
		}
		if len(p.sets) == 0 || !bytes.Equal(set, p.sets[len(p.sets)-1]) {
			p.sets = append(p.sets, set) // a piece has fewer than 65,536 lines of five bytes
		}
		b.column, b.set = guess, uint16(len(p.sets)-1)
		p.bounds = append(p.bounds, b)
	}
	return p, nil
}
