// Package tntp reads road networks and their trips in the TNTP format.
package tntp

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/internal/machine"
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

// A parser reads the links and the trips. Until numberNodes, they know their nodes by the files' ids.
type parser struct {
	*input.Reader
	*model.Network
	nodes numbering
}

// Parse reads a file of links and one of trips. It writes over their text.
func Parse(r *input.Reader, linkText, tripText *text.Source) error {
	t := parser{Reader: r, Network: r.NewNetwork(), nodes: numbering{large: map[int32]int32{}}}
	linkScanner, network := t.readMetadata(linkText)
	tripScanner, demand := t.readMetadata(tripText)
	tollWeighed := t.setWeights(network, demand, tripText.Name)
	t.readLinks(linkScanner, network, tollWeighed)
	if linkScanner.Err != nil {
		return linkScanner.Err
	}
	pieces, total := t.readTrips(tripScanner, network.values["NUMBER OF NODES"])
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
	machine.Discard(tripText.Text) // before the demands take their memory
	t.numberNodes(cmp.Or(network.values[firstThrough], demand.values[firstThrough]))
	t.addDemands(pieces)
	return nil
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
