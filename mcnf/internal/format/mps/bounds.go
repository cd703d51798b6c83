package mps

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/format/input"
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
	bounds     []bound
	sets       setList
	undeclared []stretch // names that are not in COLUMNS; a bound on the i-th has column -1-i
	integerAt  int       // the offset of the first bound that makes a column integer, or 0
}

func (m *parser) readBounds(s section) error {
	const lineBytes = 16 + 2*24
	pieces, err := parsePieces(m, s, lineBytes, nil, func(s stretch, draft *boundPiece) (boundPiece, error) {
		p, err := m.parseBounds(s, draft.bounds)
		draft.bounds = p.bounds
		p.bounds = take(&draft.bounds)
		return p, err
	})
	if err != nil {
		return err
	}
	if err := m.addUndeclared(s, pieces); err != nil {
		return err
	}
	lp := m.lp
	lp.Lower, lp.Upper = make([]float64, lp.A.Cols), slices.Repeat([]float64{math.Inf(1)}, lp.A.Cols)
	given := make([]sides, lp.A.Cols)
	var sets setFilter
	for _, p := range pieces {
		m.integerAt = cmp.Or(m.integerAt, p.integerAt)
		admitted := sets.admitted(m, s.word, p.sets)
		for _, b := range p.bounds {
			if admitted[b.set] {
				given[b.column] |= m.apply(b, given[b.column])
			}
		}
	}
	m.completeBounds(given)
	return nil
}

// sides says which bounds of a column the file gives.
type sides uint8

const (
	lowerSide sides = 1 << iota
	upperSide
	replaced // one of them twice, with different values
)

// completeBounds applies the defaults on which readers differ, and says so.
func (m *parser) completeBounds(given []sides) {
	lp := m.lp
	cases := [...]string{
		"has one of its bounds twice, and the last is used",
		"has a negative upper bound and no lower bound, which is taken to be -infinity",
		"is marked as integer and has no bounds, so it lies between 0 and 1",
	}
	const repeated, open, binary = 0, 1, 2
	found := chunk.Map(m.Runner, len(given), func(from, to int) (columns [len(cases)][]int) {
		for j := from; j < to; j++ {
			if given[j]&replaced != 0 {
				columns[repeated] = append(columns[repeated], j)
			}
			if given[j]&(lowerSide|upperSide) == upperSide && lp.Upper[j] < 0 {
				lp.Lower[j] = math.Inf(-1)
				columns[open] = append(columns[open], j)
			} else if given[j] == 0 && j < len(m.marked) && m.marked[j] {
				lp.Upper[j] = 1
				columns[binary] = append(columns[binary], j)
			}
		}
		return columns
	})
	for i, warning := range cases {
		var columns []int
		for _, lists := range found {
			columns = append(columns, lists[i]...)
		}
		if len(columns) > 0 {
			m.warn("column %s %s%s", text.Quote(lp.ColNames[columns[0]]), warning, text.Likewise(len(columns)-1))
		}
	}
}

// addUndeclared makes an empty column of each name that only BOUNDS has.
func (m *parser) addUndeclared(s section, pieces []boundPiece) error {
	lp, added := m.lp, map[string]int32{}
	for _, p := range pieces {
		if err := m.reserve(s, len(p.undeclared), 2*input.NameBytes); err != nil {
			return err
		}
		for i := 0; i < len(p.bounds) && len(p.undeclared) > 0; i++ {
			b := &p.bounds[i]
			if b.column >= 0 {
				continue
			}
			at := p.undeclared[-1-b.column]
			name := string(m.Text[at.from:at.to])
			if _, known := added[name]; !known {
				added[name] = int32(lp.A.Cols)
				lp.ColNames = append(lp.ColNames, name)
				lp.Cost = append(lp.Cost, 0)
				lp.A.Start = append(lp.A.Start, lp.A.Start[lp.A.Cols])
				lp.A.Cols++
			}
			b.column = added[name]
		}
	}
	if len(added) > 0 {
		m.warn("column %s is in BOUNDS but not in COLUMNS%s: it is kept, with no cost and no entries; is the name misspelt?",
			text.Quote(lp.ColNames[lp.A.Cols-len(added)]), text.Likewise(len(added)-1))
	}
	return nil
}

// apply sets a bound, given the sides that are set already, and returns those that it sets.
func (m *parser) apply(b bound, earlier sides) (set sides) {
	lower, upper := &m.lp.Lower[b.column], &m.lp.Upper[b.column]
	oldLower, oldUpper := *lower, *upper
	set = lowerSide | upperSide
	switch string(b.kind[:]) {
	case "UP", "UI":
		*upper, set = b.value, upperSide
	case "PL":
		*upper, set = math.Inf(1), upperSide
	case "LO", "LI":
		*lower, set = b.value, lowerSide
	case "MI":
		*lower, set = math.Inf(-1), lowerSide
	case "FX":
		*lower, *upper = b.value, b.value
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "BV":
		*lower, *upper = 0, 1
	}
	if earlier&lowerSide != 0 && *lower != oldLower || earlier&upperSide != 0 && *upper != oldUpper {
		set |= replaced
	}
	return set
}

// nameAmongBounds is isName for BOUNDS.
func (m *parser) nameAmongBounds(c *card, field int) bool {
	return field == 1 || field == 2 && m.columns.find(c.field(field)) >= 0
}

func (b bound) integer() bool {
	return b.kind == [2]byte{'B', 'V'} || b.kind == [2]byte{'L', 'I'} || b.kind == [2]byte{'U', 'I'}
}

func (m *parser) parseBounds(s stretch, room []bound) (p boundPiece, err error) {
	p.bounds = room
	for c := m.cards(s, m.nameAmongBounds); ; {
		m.plainBounds(c, &p)
		if !c.next() {
			return p, nil
		}
		var b bound
		if word := c.field(0); len(word) == 2 {
			b.kind = [2]byte{word[0] &^ 0x20, word[1] &^ 0x20}
		}
		field, valued := c.count-2, true
		switch string(b.kind[:]) {
		case "UP", "LO", "FX", "LI", "UI":
		case "FR", "MI", "PL", "BV": // some writers add a value that means nothing
			valued = false
			if c.count < 3 || c.count == 3 && (m.columns.find(c.field(2)) >= 0 || m.columns.find(c.field(1)) < 0) {
				field++
			}
		case "SC", "SI":
			return p, c.fail("semi-continuous variables are not supported: only linear programs are")
		default:
			return p, c.fail("%s is not a type of bound: UP, LO, FX, FR, MI and PL are", text.Quote(string(c.field(0))))
		}
		if b.integer() && p.integerAt == 0 {
			p.integerAt = c.offset
		}
		if field != 1 && field != 2 {
			return p, c.fail("a line of BOUNDS needs a type, an optional set, a column and, for most types, a value")
		}
		b.column = m.columns.find(c.field(field))
		if b.column < 0 {
			b.column = int32(-1 - len(p.undeclared))
			p.undeclared = append(p.undeclared, c.spans[field])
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
		b.set = p.sets.place(set)
		p.bounds = append(p.bounds, b)
	}
}

// plainBounds is the fast path: it reads a card's next lines while they are plain UP, LO or FX
// bounds with a set and a value.
func (m *parser) plainBounds(c *card, p *boundPiece) {
	var column int32
	var place uint16
	var set shortName
	for w := c.plainWindow(); w != nil; w = c.plainWindow() {
		f, length := w.split()
		kind := w.word(f.first())
		if f.count() != 4 || kind != 'U'|'P'<<8 && kind != 'L'|'O'<<8 && kind != 'F'|'X'<<8 {
			return
		}
		f = f.rest()
		from, to := f.first()
		nameFrom, nameTo := f.rest().first()
		value, ok := w.number(f.rest().rest().first())
		column = m.columns.findNear(column, w, nameFrom, nameTo)
		if !ok || column < 0 || to-from > longestShortName {
			return
		}
		if name := w.name(from, to); name != set {
			set, place = name, p.sets.place(w[from:to])
		}
		p.bounds = append(p.bounds, bound{})
		b := &p.bounds[len(p.bounds)-1]
		b.value, b.column, b.kind[0], b.kind[1], b.set = value, column, byte(kind), byte(kind>>8), place
		c.rest.from += length
	}
}
