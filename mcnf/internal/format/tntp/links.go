package tntp

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// A layout is where a link's values stand, counting its tail and head as 0 and 1.
type layout struct{ capacity, length, time, toll int }

var usualLayout = layout{capacity: 2, length: 3, time: 4, toll: 8}

var timeHeader = text.NewPattern(`free.?flow|^ff?.?t(ime)?\b`)

// layoutOf follows the comment that names the columns, if it names as many as the
// first link has.
func layoutOf(header string, columns int) layout {
	header = strings.ToLower(strings.Trim(header, " \t\r;"))
	names := strings.Fields(header)
	if len(names) != columns {
		names = strings.FieldsFunc(header, func(r rune) bool { return r == '\t' })
	}
	find := func(matches func(string) bool) int {
		return slices.IndexFunc(names, func(name string) bool { return matches(strings.TrimSpace(name)) })
	}
	starting := func(word string) int { return find(func(name string) bool { return strings.HasPrefix(name, word) }) }
	found := layout{starting("cap"), max(starting("len"), starting("dist")), find(func(name string) bool { return timeHeader().MatchString(name) && !strings.Contains(name, "speed") }), starting("toll")}
	if found.time < 0 {
		found.time = starting("time")
	}
	if len(names) != columns || found.capacity < 2 || found.time < 2 {
		found = usualLayout
		if len(names) == columns {
			found.toll = starting("toll")
		}
	}
	return found
}

// A linkReader reads the lines of links.
type linkReader struct {
	*parser
	*text.Scanner
	layout
	weights                                weights
	noCapacity, noTime, noWeighted, tolled text.Tally[int] // the offsets of such links
}

func (t *parser) readLinks(s *text.Scanner, m metadata, w weights) {
	l := linkReader{parser: t, Scanner: s, layout: layoutOf(m.header, s.WordsAhead()), weights: w}
	s.Lines(func() {
		for s.More() && t.Affords(s, input.Growth*input.ArcBytes) {
			l.readLink()
		}
	})
	switch count, given := m.values["NUMBER OF LINKS"]; {
	case given && float64(len(t.Arcs)) < count:
		s.Fail("the file ends after %d of its %.0f links", len(t.Arcs), count)
	case given && float64(len(t.Arcs)) > count:
		t.Warn("%s has %d links, not the %.0f in its metadata: all are used", s.Name, len(t.Arcs), count)
	}
	if l.capacity != usualLayout.capacity || l.time != usualLayout.time {
		t.Warn("%s: as its header says, the capacity is column %d and the free-flow time column %d", s.Name, l.capacity+1, l.time+1)
	}
	t.WarnAt(s.Source, l.noCapacity, "a link's capacity is empty, and is taken as unlimited")
	t.WarnAt(s.Source, l.noTime, "a link's free-flow time is empty, and is taken as 0")
	t.WarnAt(s.Source, l.tolled, "a link has a toll, which is no part of its cost without a <TOLL FACTOR>")
	t.WarnAt(s.Source, l.noWeighted, "a link lacks the toll or the length that the metadata have a factor for, and it is taken as 0")
}

// readLink reads to the end of the line, or to a semicolon that ends a whole link.
func (l *linkReader) readLink() {
	s, start, lineEnd := l.Scanner, l.At, l.End
	arc := model.Arc{From: l.node(s, int32(s.Integer("the tail node", 0, math.MaxInt32))), Capacity: math.Inf(1)}
	arc.To = l.node(s, int32(s.Integer("the head node", 0, math.MaxInt32)))
	// read reads one cell. A length or a toll stays NaN if there is none.
	length, toll := math.NaN(), math.NaN()
	read := func(column int) {
		switch empty := l.skipEmpty(); {
		case column == l.capacity && empty:
			l.noCapacity.Add(s.Last)
		case column == l.time && empty:
			l.noTime.Add(s.Last)
		case empty:
		case column == l.capacity:
			arc.Capacity = s.Number("the capacity", text.Capacity)
		case column == l.time:
			arc.Cost = s.Number("the free-flow time", text.Capacity)
		case column == l.length && l.weights.length != 0:
			length = s.Number("the length", text.Capacity)
		case column == l.length && l.time == usualLayout.time: // if it is no number, the columns are not what they seem
			s.Number("the length", text.AnyBound)
		case column == l.toll && l.weights.toll != 0:
			toll = s.Number("the toll", text.Cost)
		case column == l.toll:
			if v, _ := text.ParseNumber(s.Word("the toll")); v != 0 && !l.weights.tollGiven {
				l.tolled.Add(s.Last)
			}
		default:
			s.Word("a column")
		}
	}
	column := 2
	for ; column <= max(l.capacity, l.time) && s.Err == nil; column++ {
		read(column)
	}
	if end := bytes.IndexByte(s.Text[start:lineEnd], ';'); end >= 0 && start+end >= s.At {
		s.End = start + end
	}
	for ; column <= max(l.length, l.toll) && l.hasMore(); column++ {
		read(column)
	}
	arc.Cost += l.weighted(l.weights.toll, toll) + l.weighted(l.weights.length, length)
	l.Arcs = append(l.Arcs, arc)
	s.At, s.End = s.End, lineEnd
}

// hasMore is More, but leaves the tabs of any empty cells unread.
func (l *linkReader) hasMore() bool {
	ahead := *l.Scanner
	return ahead.More()
}

// weighted returns what a toll or a length adds to the cost.
func (l *linkReader) weighted(factor, amount float64) float64 {
	if factor == 0 {
		return 0
	} else if math.IsNaN(amount) {
		l.noWeighted.Add(l.Last)
		return 0
	}
	return float64(factor * amount) // rounded here, so that no processor fuses it with the sum
}

// skipEmpty passes an empty cell between tabs, which holds its column.
func (l *linkReader) skipEmpty() bool {
	rest, tab := bytes.CutPrefix(bytes.TrimLeft(l.Text[l.At:l.End], " "), []byte{'\t'})
	rest = bytes.TrimLeft(rest, " ")
	if tab && bytes.HasPrefix(rest, []byte{'\t'}) {
		l.At = l.End - len(rest)
		return true
	}
	return false
}
