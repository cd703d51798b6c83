package tntp

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

// A layout is where a link's values stand, counting its tail and head as 0 and 1.
type layout struct{ capacity, length, time, b, power, toll int }

var usualLayout = layout{capacity: 2, length: 3, time: 4, b: 5, power: 6, toll: 8}

var (
	timeHeader  = text.NewPattern(`free.?flow|^ff?.?t(ime)?\b`)
	bHeader     = text.NewPattern(`^((bpr|vdf).?)?(b|alpha)\b`)
	powerHeader = text.NewPattern(`^((bpr|vdf).?)?(p|pow|power|beta|exponent)\b`)
)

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
	found := layout{
		capacity: starting("cap"),
		length:   max(starting("len"), starting("dist")),
		time:     find(func(name string) bool { return timeHeader().MatchString(name) && !strings.Contains(name, "speed") }),
		b:        find(bHeader().MatchString),
		power:    find(powerHeader().MatchString),
		toll:     starting("toll"),
	}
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
	tollWeighed bool // the metadata have a factor for tolls, if only 0
	shaped      bool // some link has a cell for B or the power

	// The offsets of the links that deserve a warning.
	noCapacity, noTime, noWeighted, tolled text.Tally[int]
	oddAmount, noShape, blocked            text.Tally[int]
}

func (t *parser) readLinks(s *text.Scanner, m metadata, tollWeighed bool) {
	l := linkReader{parser: t, Scanner: s, layout: layoutOf(m.header, s.WordsAhead()), tollWeighed: tollWeighed}
	// The count may be wrong, so the room made for it is bounded by the text and by the limit on memory.
	const linkBytes, shortestLink, share = input.ArcBytes + traffic.RoadBytes, 10, 16
	room := int(max(0, min(m.values["NUMBER OF LINKS"], float64(len(s.Text)/shortestLink), float64(t.MaxMemory/share/linkBytes))))
	t.Arcs, t.Roads = slices.Grow(t.Arcs, room), slices.Grow(t.Roads, room)
	s.Lines(func() {
		for s.More() && t.Affords(s, input.Growth*linkBytes) {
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
	t.WarnAt(s.Source, l.tolled, "a link has a toll, and the metadata have no <TOLL FACTOR>, so it counts only under --toll-weight")
	t.WarnAt(s.Source, l.noWeighted, "a link lacks the toll or the length that the metadata have a factor for, and it is taken as 0")
	t.WarnAt(s.Source, l.oddAmount, "a link's length or toll is no number that can be used, and is taken as 0")
	if !l.shaped { // the file has no delays, so its capacities are hard limits like any other format's
		for a := range t.Roads {
			t.Roads[a].Delay, t.Roads[a].Soft = model.Delay{}, false
		}
		return
	}
	t.WarnAt(s.Source, l.noShape, "a link's B or power is missing or no number that can be used, so its delay takes 0.15 for B or 4 for the power")
	t.WarnAt(s.Source, l.blocked, "a link has a delay and a capacity of 0, so it is closed under every objective")
}

// readLink reads to the end of the line, or to a semicolon that ends a whole link.
func (l *linkReader) readLink() {
	s, start, lineEnd := l.Scanner, l.At, l.End
	arc := model.Arc{From: l.readNode("the tail node"), Capacity: math.Inf(1)}
	arc.To = l.readNode("the head node")
	// read reads one cell. All but the time stay NaN if there is none.
	time, length, toll, b, power := 0.0, math.NaN(), math.NaN(), math.NaN(), math.NaN()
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
			time = s.Number("the free-flow time", text.Capacity)
		case column == l.length && l.Weights.Distance != 0:
			length = s.Number("the length", text.Capacity)
		case column == l.length && l.time == usualLayout.time: // if it is no number, the columns are not what they seem
			s.Number("the length", text.AnyBound)
			length = l.amount(s.Text[s.Last:s.At], text.NonNegative)
		case column == l.length:
			length = l.amount(s.Word("the length"), text.NonNegative)
		case column == l.toll && l.Weights.Toll != 0:
			toll = s.Number("the toll", text.Cost)
		case column == l.toll:
			toll = l.amount(s.Word("the toll"), text.AnyFinite)
			if toll != 0 && !l.tollWeighed {
				l.tolled.Add(s.Last)
			}
		case column == l.b:
			b, l.shaped = numberOrNaN(s.Word("B"), text.NonNegative), true
		case column == l.power:
			power, l.shaped = numberOrNaN(s.Word("the power"), text.NonNegative), true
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
	for ; column <= max(l.length, l.b, l.power, l.toll) && l.hasMore(); column++ {
		read(column)
	}
	road := model.Road{Time: time, Length: l.orZero(length, l.Weights.Distance), Toll: l.orZero(toll, l.Weights.Toll)}
	road.Delay, road.Soft = l.delay(time, arc.Capacity, b, power)
	arc.Cost = road.Time + l.Weights.Charge(&road)
	l.Arcs, l.Roads = append(l.Arcs, arc), append(l.Roads, road)
	s.At, s.End = s.End, lineEnd
}

func (l *linkReader) readNode(what string) int32 {
	id := int32(l.Integer(what, 0, math.MaxInt32))
	l.addNode(l.Scanner, id)
	return id
}

// delay returns a link's delay, and whether its capacity is only the nominal one.
func (l *linkReader) delay(time, capacity, b, power float64) (d model.Delay, soft bool) {
	d = model.NewDelay(model.BPR, capacity, b, power)
	if math.IsNaN(b) || math.IsNaN(power) && b != 0 {
		l.noShape.Add(l.Last)
	}
	switch {
	case capacity > 0 && capacity < model.Infinite:
		return d, true
	case time == 0 || d.Alpha == 0:
		return model.Delay{}, true
	case d.Beta == 0: // the delay is the same at every load, so any nominal capacity will do
		d.Nominal = 1
		return d, true
	case capacity == 0: // any load would take forever
		l.blocked.Add(l.Last)
		return model.Delay{}, false
	}
	return model.Delay{}, true
}

// numberOrNaN reads a cell that the default objective does not need, so nothing in it is an error.
func numberOrNaN(word []byte, d text.Domain) float64 {
	v, err := text.ParseNumber(word)
	if err == nil {
		v, err = d.Check(v)
	}
	if err != nil {
		return math.NaN()
	}
	return v
}

// amount reads a length or a toll that the metadata give no weight.
func (l *linkReader) amount(word []byte, d text.Domain) float64 {
	v := numberOrNaN(word, d)
	if math.IsNaN(v) {
		l.oddAmount.Add(l.Last)
		return 0
	}
	return v
}

// hasMore is More, but leaves the tabs of any empty cells unread.
func (l *linkReader) hasMore() bool {
	ahead := *l.Scanner
	return ahead.More()
}

// orZero returns a toll or a length, or 0 if the link has none.
func (l *linkReader) orZero(amount, weight float64) float64 {
	if !math.IsNaN(amount) {
		return amount
	} else if weight != 0 {
		l.noWeighted.Add(l.Last)
	}
	return 0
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
