// Package tntp reads road networks and their trips in the TNTP format.
package tntp

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

var tntpName = regexp.MustCompile(`(?i)(net|trips)(\.tntp|\.txt)$`)

// Files returns the files of links and of trips.
func Files(path string) []string {
	stem, extension := input.SplitExtension(path)
	if !tntpName.MatchString(stem + extension) {
		return []string{path, tntpName.ReplaceAllString(stem+"_net.tntp", "trips$2")}
	}
	return []string{input.Locate(tntpName.ReplaceAllString(stem+extension, "net$2")), input.Locate(tntpName.ReplaceAllString(stem+extension, "trips$2"))}
}

// Read reads the problem that a file is part of.
func Read(r *input.Reader, src *text.Source) error {
	paths := Files(src.Name)
	links, err := r.Companion(src, paths[0])
	if err != nil {
		return err
	}
	trips, err := r.Companion(src, paths[1])
	if err != nil {
		return err
	}
	return Parse(r, links, trips)
}

// A parser reads a pair of files. Until finish, nodes go by the files' own numbers.
type parser struct {
	*model.Network
	nodes    map[int32]int32
	declared float64 // the nodes that the metadata count
}

// Parse reads a file of links and one of trips.
func Parse(r *input.Reader, links, trips *text.Source) error {
	t := parser{Network: r.NewNetwork(), nodes: map[int32]int32{}}
	s, metadata := tntpBody(links)
	t.declared = metadata["NUMBER OF NODES"]
	s.Lines(func() { t.readLink(s) })
	if count, given := metadata["NUMBER OF LINKS"]; given && float64(len(t.Arcs)) < count {
		s.Fail("the file ends after %d of its %.0f links", len(t.Arcs), count)
	}
	if s.Err != nil {
		return s.Err
	}
	s, tripData := tntpBody(trips)
	total := t.readTrips(s)
	if s.Err != nil {
		return s.Err
	}
	const roundedTotal = 1e-3 // public files round their trips after adding them up
	if claimed, given := tripData["TOTAL OD FLOW"]; given && math.Abs(total-claimed) > roundedTotal*claimed {
		r.Warn("the trips in %s add up to %g, not to the %g in its metadata: is the file cut short?", trips.Name, total, claimed)
	}
	t.finish(metadata["FIRST THRU NODE"])
	return nil
}

// tntpBody reads the numbers among the metadata, and returns a scanner on what
// follows, with comments and colons blanked.
func tntpBody(src *text.Source) (*text.Scanner, map[string]float64) {
	s, metadata := text.NewScanner(&text.Source{Name: src.Name, Text: bytes.Clone(src.Text)}), map[string]float64{}
	for at := 0; at < len(s.Text); at = text.LineEnd(s.Text, at) + 1 {
		line := s.Text[at:text.LineEnd(s.Text, at)]
		if comment := bytes.IndexByte(line, '~'); comment >= 0 {
			copy(line[comment:], bytes.Repeat([]byte{' '}, len(line)-comment))
		}
	}
	for ; s.More(); s.At = text.LineEnd(s.Text, s.At) {
		s.Last = s.At
		key, value, found := strings.Cut(string(s.Text[s.At:text.LineEnd(s.Text, s.At)]), ">")
		if !found || key == "" || key[0] != '<' {
			continue
		}
		if key = strings.ToUpper(strings.Join(strings.Fields(key[1:]), " ")); key == "END OF METADATA" {
			s.At = text.LineEnd(s.Text, s.At)
			s.Text = bytes.ReplaceAll(s.Text, []byte{':'}, []byte{' '})
			return s, metadata
		}
		if v, err := text.ParseNumber([]byte(strings.Trim(value, " \t\r;"))); err == nil {
			metadata[key] = v
		}
	}
	s.Fail("the file ends before <END OF METADATA>")
	return s, metadata
}

func (t *parser) readLink(s *text.Scanner) {
	from, to := int32(s.Integer("the tail node", 0, math.MaxInt32)), int32(s.Integer("the head node", 0, math.MaxInt32))
	t.nodes[from], t.nodes[to] = 0, 0
	// An empty cell between tabs holds its column, if other cells follow.
	cell := func(what string, d text.Domain, empty float64) float64 {
		if rest := bytes.TrimLeft(s.Text[s.At:s.End], " "); bytes.HasPrefix(rest, []byte{'\t'}) {
			if next := bytes.TrimLeft(rest[1:], " "); bytes.HasPrefix(next, []byte{'\t'}) {
				s.At = s.End - len(next)
				return empty
			}
		}
		return s.Number(what, d)
	}
	limit := cell("the capacity", text.Capacity, math.Inf(1))
	cell("the length", text.AnyBound, 0)
	time := cell("the free-flow time", text.Capacity, 0)
	t.Arcs = append(t.Arcs, model.Arc{From: from, To: to, Cost: time, Capacity: limit})
}

func (t *parser) readTrips(s *text.Scanner) (total float64) {
	zone := func(what string) int32 {
		id := int32(s.Integer(what, 0, math.MaxInt32))
		if _, linked := t.nodes[id]; !linked && float64(id) > t.declared {
			s.Fail("%s is node %d, which the network does not have", what, id)
		}
		return id
	}
	origin := int32(-1)
	for s.More() {
		if rest := s.Text[s.At:]; len(rest) >= len("origin") && strings.EqualFold(string(rest[:len("origin")]), "origin") {
			s.At += len("origin")
			origin = zone("the origin")
			continue
		}
		destination, amount := zone("the destination"), s.Number("the number of trips", text.NonNegative)
		if origin < 0 {
			s.Fail("a trip comes before the first Origin line")
		}
		if total += amount; amount > 0 && destination != origin {
			t.nodes[origin], t.nodes[destination] = 0, 0
			t.Commodities = append(t.Commodities, model.Demand(fmt.Sprintf("%d>%d", origin, destination), origin, destination, amount))
		}
	}
	return total
}

// finish numbers the nodes densely, in the order of their own numbers.
func (t *parser) finish(firstThrough float64) {
	for v, id := range slices.SortedFunc(maps.Keys(t.nodes), cmp.Compare) {
		t.nodes[id], t.NodeNames = int32(v), append(t.NodeNames, strconv.Itoa(int(id)))
		if float64(id) < firstThrough {
			t.Terminals = append(t.Terminals, int32(v))
		}
	}
	t.Nodes = len(t.nodes)
	for a := range t.Arcs {
		t.Arcs[a].From, t.Arcs[a].To = t.nodes[t.Arcs[a].From], t.nodes[t.Arcs[a].To]
	}
	for _, c := range t.Commodities {
		for i := range c.Supplies {
			c.Supplies[i].Node = t.nodes[c.Supplies[i].Node]
		}
	}
}
