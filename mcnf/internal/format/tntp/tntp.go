// Package tntp reads road networks and their trips in the TNTP format.
package tntp

import (
	"bytes"
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads the problem that a file is part of.
func Read(r *input.Reader, src *text.Source) error {
	own := roleIn(src.Text[:min(len(src.Text), 4<<10)])
	if r.FromFile && r.Head(src.Name) != nil {
		own = roleOf(r, src.Name)
	}
	s, err := locate(r, src.Name, own)
	if err != nil {
		return err
	}
	if s.guessed != "" {
		r.Warn("%s was taken to go with %s, by its content; --trips names a network's trips", s.guessed, src.Name)
	}
	if r.Trips == "" && own != trips {
		if others := otherTrips(r, s); others != nil {
			r.Warn("the trips are those of %s, and %s is not read%s; --trips chooses", s.trips, others[0], text.Likewise(len(others)-1))
		}
	}
	for _, other := range r.Siblings(s.links) {
		if isSideFile(r, other, s.links) {
			r.Warn("%s is not read: a link's cost and capacity come from %s alone", other, s.links)
		}
	}
	linkText, err := r.Companion(src, s.links)
	if err != nil {
		return err
	}
	tripText, err := r.Companion(src, s.trips)
	if err != nil {
		return err
	}
	if err := Parse(r, linkText, tripText); err != nil || s.places == "" {
		return err
	}
	placeText, err := r.Companion(src, s.places)
	if err == nil {
		err = ParsePlaces(r, placeText)
	}
	if err != nil { // only the map needs them
		r.Warn("the coordinates are not used: %v", err)
	}
	return nil
}

// A parser reads the links and the trips. Until finish, nodes are numbered in the order in
// which they appear.
type parser struct {
	*input.Reader
	*model.Network
	nodes map[int32]int32 // by the files' own numbers
	trips []trip
}

type trip struct {
	from, to int32
	amount   float64
}

// Parse reads a file of links and one of trips. It writes over their text.
func Parse(r *input.Reader, linkText, tripText *text.Source) error {
	t := parser{Reader: r, Network: r.NewNetwork(), nodes: map[int32]int32{}}
	linkScanner, network := t.readMetadata(linkText)
	tripScanner, demand := t.readMetadata(tripText)
	tollWeighed := t.setWeights(network, demand, tripText.Name)
	t.readLinks(linkScanner, network, tollWeighed)
	if linkScanner.Err != nil {
		return linkScanner.Err
	}
	total := t.readTrips(tripScanner, network.values["NUMBER OF NODES"])
	if tripScanner.Err != nil {
		return tripScanner.Err
	}
	const roundedTotal = 1e-3 // public files round their trips after adding them up
	if claimed, given := demand.values["TOTAL OD FLOW"]; given && math.Abs(total-claimed) > roundedTotal*claimed {
		r.Warn("the trips in %s add up to %g, not to the %g in its metadata: is the file cut short?", tripText.Name, total, claimed)
	}
	if a, b := network.values["NUMBER OF ZONES"], demand.values["NUMBER OF ZONES"]; a != b && a > 0 && b > 0 {
		r.Warn("%s has %g zones, but %s has %g: do they go together?", linkText.Name, a, tripText.Name, b)
	}
	t.finish(cmp.Or(network.values[firstThrough], demand.values[firstThrough]))
	return nil
}

// node returns the place of a node, given its number in the files.
func (t *parser) node(s *text.Scanner, id int32) int32 {
	v, known := t.nodes[id]
	if !known && t.Affords(s, input.NameBytes) {
		v = int32(len(t.nodes))
		t.nodes[id] = v
	}
	return v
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

func (t *parser) readTrips(s *text.Scanner, declaredNodes float64) (total float64) {
	const tripBytes = input.Growth*16 + input.DemandBytes + 16
	for i, c := range s.Text[s.At:] {
		if c == ':' {
			s.Text[s.At+i] = colon
		}
	}
	zone := func(what string) int32 {
		id := int32(s.Integer(what, 0, math.MaxInt32))
		if float64(id) > declaredNodes {
			if _, linked := t.nodes[id]; !linked {
				s.Fail("%s is node %d, which the network does not have", what, id)
			}
		}
		return id
	}
	origin, from := int32(-1), int32(-1)
	commas := bytes.IndexByte(s.Text[s.At:], ',') >= 0
	for s.More() {
		if rest := s.Text[s.At:]; rest[0] > '9' && len(rest) >= len("origin") && strings.EqualFold(string(rest[:len("origin")]), "origin") {
			s.At += len("origin")
			origin, from = zone("the origin"), -1
			continue
		}
		missing := commas && markComma(s)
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
		if amount > 0 && destination != origin && t.Affords(s, tripBytes) {
			if from < 0 {
				from = t.node(s, origin)
			}
			t.trips = append(t.trips, trip{from, t.node(s, destination), amount})
		}
	}
	return total
}

// finish numbers the nodes densely, in the order of their own numbers.
func (t *parser) finish(firstThrough float64) {
	t.Nodes = len(t.nodes)
	final := make([]int32, t.Nodes)
	for v, id := range slices.Sorted(maps.Keys(t.nodes)) {
		final[t.nodes[id]] = int32(v)
		t.NodeNames = append(t.NodeNames, strconv.Itoa(int(id)))
		if float64(id) < firstThrough {
			t.Centroids = append(t.Centroids, int32(v))
		}
	}
	for a := range t.Arcs {
		t.Arcs[a].From, t.Arcs[a].To = final[t.Arcs[a].From], final[t.Arcs[a].To]
	}
	demands, letters := input.NewDemands(len(t.trips)), 0
	for _, trip := range t.trips {
		letters += len(t.NodeNames[final[trip.from]]) + 1 + len(t.NodeNames[final[trip.to]])
	}
	var names strings.Builder
	names.Grow(letters)
	for k, trip := range t.trips {
		from, to, start := final[trip.from], final[trip.to], names.Len()
		names.WriteString(t.NodeNames[from])
		names.WriteByte('>')
		names.WriteString(t.NodeNames[to])
		demands.Set(k, from, to, trip.amount)
		demands.Commodities[k].Name = names.String()[start:]
	}
	t.Commodities = demands.Commodities
}

// ParsePlaces gives the network that has been read its coordinates, from lines of a
// node, its x and its y. Those in the range of longitudes and latitudes are taken
// for them, unless all are whole numbers, as on a sketch's grid.
func ParsePlaces(r *input.Reader, src *text.Source) error {
	n, s := r.Problem.Network, text.NewScanner(src)
	index := make(map[string]int, n.Nodes)
	for v, name := range n.NodeNames {
		index[name] = v
	}
	all := slices.Repeat([]model.Place{{X: math.NaN(), Y: math.NaN()}}, n.Nodes)
	onEarth, whole, found := true, true, false
	blankComments(s.Text)
	s.SkipTitle()
	s.Lines(func() {
		id := s.Integer("the node", 0, math.MaxInt32)
		at := model.Place{X: s.Number("its x", text.AnyFinite), Y: s.Number("its y", text.AnyFinite)}
		if v, used := index[strconv.Itoa(id)]; used {
			all[v], found = at, true
			onEarth = onEarth && math.Abs(at.X) <= 180 && math.Abs(at.Y) <= 90
			whole = whole && at.X == math.Trunc(at.X) && at.Y == math.Trunc(at.Y)
		}
	})
	if !found {
		s.Fail("it has none of the network's nodes")
	}
	if s.Err == nil {
		n.Places, n.Geographic = all, onEarth && !whole
	}
	return s.Err
}
