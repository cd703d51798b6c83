package mps

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// rowPiece is what one piece of the ROWS section holds.
type rowPiece struct {
	names nameList
	kinds []byte
}

// rowSections returns the sections that declare rows, in the order of the file.
func rowSections(sections map[string]section) (found []section) {
	for _, word := range rowWords {
		if s, given := sections[word]; given {
			found = append(found, s)
		}
	}
	slices.SortFunc(found, func(a, b section) int { return a.offset - b.offset })
	return found
}

func (m *parser) readRows(sections []section) (err error) {
	const rowBytes = nameBytes + 40
	var pieces []rowPiece
	for i := 0; i < len(sections) && err == nil; i++ { // a repeated name before the fault is reported first
		var more []rowPiece
		more, err = parsePieces(m, sections[i], rowBytes, nil, m.parseRows)
		pieces = append(pieces, more...)
	}
	var kinds []byte
	first := make([]int, len(pieces))
	for i, p := range pieces {
		first[i] = len(kinds)
		kinds = append(kinds, p.kinds...)
	}
	const spread = 3 // rows are looked up often, and each collision is a mispredicted branch
	m.rows = newNameTable(len(kinds), spread)
	m.Runner.Run(len(pieces), func(_, i int) { pieces[i].names.addTo(m.rows, first[i]) })
	if m.rows.repeats.Load() {
		return m.repeatedRow(sections)
	}
	if err == nil {
		m.placeRows(kinds)
	}
	return err
}

// repeatedRow returns the error for the first row whose name is taken.
func (m *parser) repeatedRow(sections []section) error {
	i := 0
	for _, s := range sections {
		for c := m.cards(s.body, nameOfRow); c.next(); i++ {
			if int(m.rows.first(i)) < i {
				return c.fail("row %s is declared twice", text.Quote(m.rows.names[i]))
			}
		}
	}
	return nil
}

// nameOfRow is isName for ROWS.
func nameOfRow(_ *card, field int) bool { return field == 1 }

func (m *parser) parseRows(s stretch, draft *rowPiece) (p rowPiece, err error) {
	for c := m.cards(s, nameOfRow); c.next(); {
		kind := c.field(0)[0] &^ 0x20
		if c.count != 2 || len(c.field(0)) != 1 || kind != 'E' && kind != 'L' && kind != 'G' && kind != 'N' {
			err = c.fail("a row needs a type (N, E, L or G) and a name, not %s", text.Quote(c.line()))
			break
		}
		draft.names.add(c.field(1))
		draft.kinds = append(draft.kinds, kind)
	}
	return rowPiece{draft.names.take(), take(&draft.kinds)}, err
}

// placeRows picks the objective among the rows of type N, and numbers the constraints.
func (m *parser) placeRows(kinds []byte) {
	place, names := make([]int32, len(kinds)), make([]string, 0, len(kinds))
	objective, dropped := "", text.Tally[string]{}
	for i, name := range m.rows.names {
		switch {
		case kinds[i] != 'N':
			place[i] = int32(len(names))
			kinds[len(names)] = kinds[i]
			names = append(names, name)
		case objective == "" && (m.objective == "" || m.objective == name):
			place[i], objective = objectiveRow, name
		default:
			place[i] = droppedRow
			dropped.Add(name)
		}
	}
	m.place, m.kinds, m.lp.RowNames = place, kinds[:len(names)], names
	if objective == "" {
		m.warn("there is no row of type N, so every cost is 0")
	} else if dropped.Count > 0 && m.objective == "" {
		m.warn("the objective is the first row of type N, %s, and %s is dropped%s; OBJNAME picks another", text.Quote(objective), text.Quote(dropped.First), dropped.Others())
	}
}

func (m *parser) checkObjective(s section) error {
	if s.word != "" && (m.objective == "" || !slices.Contains(m.place, objectiveRow)) {
		return m.Errorf(s.offset, "OBJNAME is %s: it must name a row of type N", text.Quote(m.objective))
	}
	return nil
}
