package tntp

import (
	"bytes"
	"math"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/sparse"
)

// A trip is a demand between two nodes, known by their ids.
type trip struct {
	from, to int32
	amount   float64
}

const tripBytes = 16

// A piece is the trips of some consecutive origins, which one task reads.
type piece struct {
	start, end int // of its text
	mostTrips  int // that its words could make
	trips      []trip
	total      float64 // with the trips that stay in their zone
	err        error
}

// colon is the control character that replaces each ':' in the trips. The scanner takes it for
// a separator, yet it can still be told from a blank.
const colon = 1

// markComma makes a colon of the comma that may stand after the next destination. No other
// comma is one, since it may be an amount's decimal mark. It reports whether an amount is
// missing after such a comma.
func markComma(s *text.Scanner) (missing bool) {
	rest := bytes.TrimLeft(bytes.TrimLeft(s.Text[s.At:], "0123456789"), " \t")
	if len(rest) == 0 || rest[0] != ',' {
		return false
	}
	rest[0] = colon
	return bytes.HasPrefix(bytes.TrimLeft(rest[1:], " \t"), []byte{';'})
}

const originWord = "origin"

func startsOrigin(rest []byte) bool {
	return len(rest) >= len(originWord) && rest[0] > '9' && strings.EqualFold(string(rest[:len(originWord)]), originWord)
}

// cut divides the rest of a scanner's text, before lines that start an origin.
func cut(s *text.Scanner) (pieces []piece) {
	const smallest, most = 128 << 10, 256
	size := max(smallest, (s.End-s.At)/most)
	for start := s.At; start < s.End; {
		end := text.LineEnd(s.Text, min(start+size, s.End))
		for end < s.End && !startsOrigin(bytes.TrimLeft(s.Text[end+1:text.LineEnd(s.Text, end+1)], " \t")) {
			end = text.LineEnd(s.Text, end+1)
		}
		pieces = append(pieces, piece{start: start, end: end})
		start = end
	}
	return pieces
}

// markColons replaces those in a text.
func markColons(data []byte) {
	for at := bytes.IndexByte(data, ':'); at >= 0; at = bytes.IndexByte(data, ':') {
		data[at] = colon
		data = data[at+1:]
	}
}

// readTrips reads them side by side, and adds any nodes that no link has.
func (t *parser) readTrips(s *text.Scanner, declaredNodes float64) (pieces []piece, total float64) {
	pieces = []piece{{start: s.At, end: s.End}}
	commas := bytes.IndexByte(s.Text[s.At:], ',') >= 0
	if !commas { // markComma writes to the text, which other tasks would be reading
		pieces = cut(s)
	}
	t.Runner.Run(len(pieces), func(_, i int) {
		p, own := &pieces[i], *s
		markColons(s.Text[p.start:p.end])
		own.At, own.End = p.start, p.end
		p.mostTrips = own.Words(sparse.NewRunner(1)).Count() / 2
	})
	for _, p := range pieces {
		if !t.Affords(s, int64(p.mostTrips)*tripBytes) {
			return nil, 0
		}
	}
	t.Runner.Run(len(pieces), func(_, i int) { t.readPiece(*s, &pieces[i], declaredNodes, commas) })
	for _, p := range pieces {
		const nameBytes = 16
		if s.Err == nil {
			s.Err, s.Last = p.err, p.start
		}
		if !t.Affords(s, int64(len(p.trips))*(input.DemandBytes+nameBytes)) {
			return nil, 0
		}
		for _, trip := range p.trips {
			t.addNode(s, trip.from)
			t.addNode(s, trip.to)
		}
		total += p.total
	}
	return pieces, total
}

func (t *parser) readPiece(s text.Scanner, p *piece, declaredNodes float64, commas bool) {
	zone := func(what string) int32 {
		id := int32(s.Integer(what, 0, math.MaxInt32))
		if float64(id) > declaredNodes && t.nodes.place(id) < 0 {
			s.Fail("%s is node %d, which the network does not have", what, id)
		}
		return id
	}
	origin, total, trips := int32(-1), 0.0, make([]trip, 0, p.mostTrips)
	for s.At = p.start; s.More() && s.At < p.end; {
		if startsOrigin(s.Text[s.At:]) {
			s.At += len(originWord)
			origin = zone("the origin")
			continue
		}
		missing := commas && markComma(&s)
		destination := zone("the destination")
		if missing {
			s.Fail("destination %d has no number of trips", destination)
		}
		amount := s.Number("the number of trips", text.NonNegative)
		next := s.At
		for next < s.End && (s.Text[next] == ' ' || s.Text[next] == '\t') {
			next++
		}
		if origin < 0 {
			s.Fail("a trip comes before the first Origin line")
		} else if next < s.End && s.Text[next] == colon {
			s.Fail("destination %d has no number of trips", destination)
		}
		total += amount
		if amount > 0 && destination != origin {
			trips = append(trips, trip{origin, destination, amount})
		}
	}
	p.trips, p.total, p.err = trips, total, s.Err
}

// addDemands makes a commodity of each trip, once the nodes have their places.
func (t *parser) addDemands(pieces []piece) {
	first := make([]int, len(pieces)+1) // the commodity of each piece's first trip
	for i, p := range pieces {
		first[i+1] = first[i] + len(p.trips)
	}
	demands := input.NewDemands(first[len(pieces)])
	t.Runner.Run(len(pieces), func(_, i int) {
		letters := 0
		for _, trip := range pieces[i].trips {
			letters += len(t.NodeNames[t.nodes.place(trip.from)]) + 1 + len(t.NodeNames[t.nodes.place(trip.to)])
		}
		var names strings.Builder
		names.Grow(letters)
		for j, trip := range pieces[i].trips {
			from, to, start := t.nodes.place(trip.from), t.nodes.place(trip.to), names.Len()
			names.WriteString(t.NodeNames[from])
			names.WriteByte('>')
			names.WriteString(t.NodeNames[to])
			demands.Set(first[i]+j, from, to, trip.amount)
			demands.Commodities[first[i]+j].Name = names.String()[start:]
		}
	})
	t.Commodities = demands.Commodities
}
