package mps

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// The comments by which Write says what it has done to the objective, so that Read
// can undo it.
const (
	negatedMark  = "* The objective is negated: the original is to be maximised."
	constantMark = "* The last column stands for the objective's constant."
)

var (
	senses = map[string]float64{"MIN": 1, "MINIMIZE": 1, "MINIMISE": 1, "MAX": -1, "MAXIMIZE": -1, "MAXIMISE": -1}
	// senseComment is how PuLP gives the sense.
	senseComment = text.NewPattern(`(?im)^\*[ \t]*(?:OBJ(?:ECTIVE)?[ _]?)?SENSE[ \t]*[:= ][ \t]*(M(?:AX|IN)(?:IMI[SZ]E)?)\b`)
	maxComment   = text.NewPattern(`(?im)^\*.*\bmax(imi[sz](e|ation))?\b.*`)
)

// readHeading reads the problem's name and the objective's sense, and warns of text outside
// every section.
func (m *parser) readHeading(sections map[string]section) error {
	for word, where := range map[string]string{"": "before the first section", "ENDATA": "after ENDATA"} {
		if c := m.cards(sections[word].body, neverName); c.next() {
			m.warn("the text %s is not read, from %s on", where, text.Quote(c.line()))
		}
	}
	slices.Sort(m.warnings)
	m.title = strings.TrimSpace(strings.TrimSuffix(sections["NAME"].argument, " "+freeMark))
	sense, named := 0.0, m.title != ""
	for c := m.cards(sections["NAME"].body, neverName); c.next(); {
		if lone := senses[strings.ToUpper(c.line())]; lone != 0 && sense == 0 {
			sense = lone
		} else if named {
			return c.fail("%s is under NAME, where no data belong", text.Quote(c.line()))
		} else {
			m.title, named = c.line(), true
		}
	}
	if s, given := sections["OBJSENSE"]; given {
		word := m.soleValue(s)
		sense = senses[strings.ToUpper(word)]
		if sense == 0 {
			return mpsError{s.offset, fmt.Errorf("OBJSENSE is %s: it must be MAX or MIN", text.Quote(word))}
		}
	}
	m.readSense(sense, m.Text[:sections["ROWS"].offset])
	return nil
}

// soleValue returns what follows a header, on its line or the next.
func (m *parser) soleValue(s section) string {
	value := s.argument
	for c, lines := m.cards(s.body, neverName), 0; lines < 2 && c.next(); lines++ {
		value += " " + c.line()
	}
	return strings.TrimSpace(value)
}

// readSense decides whether to maximise, from the declared sense (1, -1, or 0 for none) and
// the comments before ROWS.
func (m *parser) readSense(declared float64, heading []byte) {
	const longest = 256 << 10
	heading = heading[:min(len(heading), longest)]
	m.lp.Maximize, m.constantLast = declared < 0, bytes.Contains(heading, []byte(constantMark))
	if !bytes.Contains(heading, []byte("*")) {
		return
	}
	switch comment := senseComment().FindSubmatch(heading); {
	case declared == 0 && bytes.Contains(heading, []byte(negatedMark)):
		m.negated = true
	case comment != nil && declared == 0:
		m.lp.Maximize = senses[strings.ToUpper(string(comment[1]))] < 0
	case comment != nil && senses[strings.ToUpper(string(comment[1]))] != declared:
		m.warn("the comment %s disagrees with OBJSENSE, which is followed", text.Quote(string(comment[0])))
	case declared == 0 && maxComment().Match(heading):
		m.warn("the objective is minimised, whatever the comment %s means; OBJSENSE MAX would maximise it", text.Quote(string(bytes.TrimSpace(maxComment().Find(heading)))))
	}
}

// restoreObjective undoes what Write does to a constant and to a sense.
func (m *parser) restoreObjective() {
	lp := m.lp
	if j := lp.A.Cols - 1; m.constantLast && j >= 0 && lp.A.Start[j] == lp.A.Start[j+1] && lp.Lower[j] == 1 && lp.Upper[j] == 1 {
		lp.Offset += lp.Cost[j]
		lp.A.Cols, lp.A.Start = j, lp.A.Start[:j+1]
		lp.Cost, lp.Lower, lp.Upper, lp.ColNames = lp.Cost[:j], lp.Lower[:j], lp.Upper[:j], lp.ColNames[:j]
	}
	if m.negated {
		lp.Maximize, lp.Offset = true, 0-lp.Offset
		for j, cost := range lp.Cost {
			lp.Cost[j] = 0 - cost
		}
	}
}
