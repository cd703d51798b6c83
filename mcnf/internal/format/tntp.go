package format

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

	"github.com/braid/braid/mcnf/internal/model"
)

var tntpName = regexp.MustCompile(`(?i)(net|trips)(\.tntp|\.txt)$`)

func tntpFiles(path string) []string {
	stem, extension := splitExtension(path)
	if !tntpName.MatchString(stem + extension) {
		return []string{path, tntpName.ReplaceAllString(stem+"_net.tntp", "trips$2")}
	}
	return []string{locate(tntpName.ReplaceAllString(stem+extension, "net$2")), locate(tntpName.ReplaceAllString(stem+extension, "trips$2"))}
}

func readTNTP(r *reader, src *source) error {
	paths := tntpFiles(src.name)
	links, err := r.companion(src, paths[0])
	if err != nil {
		return err
	}
	trips, err := r.companion(src, paths[1])
	if err != nil {
		return err
	}
	return r.parseTNTP(links, trips)
}

// tntp reads a pair of files. Until finish, nodes go by the files' own numbers.
type tntp struct {
	*model.Network
	nodes    map[int32]int32
	declared float64 // the nodes that the metadata count
}

func (r *reader) parseTNTP(links, trips *source) error {
	t := tntp{Network: r.newNetwork(), nodes: map[int32]int32{}}
	s, metadata := tntpBody(links)
	t.declared = metadata["NUMBER OF NODES"]
	s.lines(func() { t.readLink(s) })
	if count, given := metadata["NUMBER OF LINKS"]; given && float64(len(t.Arcs)) < count {
		s.fail("the file ends after %d of its %.0f links", len(t.Arcs), count)
	}
	if s.err != nil {
		return s.err
	}
	s, tripData := tntpBody(trips)
	total := t.readTrips(s)
	if s.err != nil {
		return s.err
	}
	const roundedTotal = 1e-3 // public files round their trips after adding them up
	if claimed, given := tripData["TOTAL OD FLOW"]; given && math.Abs(total-claimed) > roundedTotal*claimed {
		r.warn("the trips in %s add up to %g, not to the %g in its metadata: is the file cut short?", trips.name, total, claimed)
	}
	t.finish(metadata["FIRST THRU NODE"])
	return nil
}

// tntpBody reads the numbers among the metadata, and returns a scanner on what
// follows, with comments and colons blanked.
func tntpBody(src *source) (*scanner, map[string]float64) {
	s, metadata := newScanner(&source{src.name, bytes.Clone(src.text)}), map[string]float64{}
	for at := 0; at < len(s.text); at = lineEnd(s.text, at) + 1 {
		line := s.text[at:lineEnd(s.text, at)]
		if comment := bytes.IndexByte(line, '~'); comment >= 0 {
			copy(line[comment:], bytes.Repeat([]byte{' '}, len(line)-comment))
		}
	}
	for ; s.more(); s.at = lineEnd(s.text, s.at) {
		s.last = s.at
		key, value, found := strings.Cut(string(s.text[s.at:lineEnd(s.text, s.at)]), ">")
		if !found || key == "" || key[0] != '<' {
			continue
		}
		if key = strings.ToUpper(strings.Join(strings.Fields(key[1:]), " ")); key == "END OF METADATA" {
			s.at = lineEnd(s.text, s.at)
			s.text = bytes.ReplaceAll(s.text, []byte{':'}, []byte{' '})
			return s, metadata
		}
		if v, err := parseNumber([]byte(strings.Trim(value, " \t\r;"))); err == nil {
			metadata[key] = v
		}
	}
	s.fail("the file ends before <END OF METADATA>")
	return s, metadata
}

func (t *tntp) readLink(s *scanner) {
	from, to := int32(s.integer("the tail node", 0, math.MaxInt32)), int32(s.integer("the head node", 0, math.MaxInt32))
	t.nodes[from], t.nodes[to] = 0, 0
	// An empty cell between tabs holds its column, if other cells follow.
	cell := func(what string, d domain, empty float64) float64 {
		if rest := bytes.TrimLeft(s.text[s.at:s.end], " "); bytes.HasPrefix(rest, []byte{'\t'}) {
			if next := bytes.TrimLeft(rest[1:], " "); bytes.HasPrefix(next, []byte{'\t'}) {
				s.at = s.end - len(next)
				return empty
			}
		}
		return s.number(what, d)
	}
	limit := cell("the capacity", capacity, math.Inf(1))
	cell("the length", anyBound, 0)
	time := cell("the free-flow time", capacity, 0)
	if math.IsInf(time, 1) { // a link that takes for ever is closed
		time, limit = 0, 0
	}
	t.Arcs = append(t.Arcs, model.Arc{From: from, To: to, Cost: time, Capacity: limit})
}

func (t *tntp) readTrips(s *scanner) (total float64) {
	zone := func(what string) int32 {
		id := int32(s.integer(what, 0, math.MaxInt32))
		if _, linked := t.nodes[id]; !linked && float64(id) > t.declared {
			s.fail("%s is node %d, which the network does not have", what, id)
		}
		return id
	}
	origin := int32(-1)
	for s.more() {
		if rest := s.text[s.at:]; len(rest) >= len("origin") && strings.EqualFold(string(rest[:len("origin")]), "origin") {
			s.at += len("origin")
			origin = zone("the origin")
			continue
		}
		destination, amount := zone("the destination"), s.number("the number of trips", nonNegative)
		if origin < 0 {
			s.fail("a trip comes before the first Origin line")
		}
		if total += amount; amount > 0 && destination != origin {
			t.nodes[origin], t.nodes[destination] = 0, 0
			t.Commodities = append(t.Commodities, model.Demand(fmt.Sprintf("%d>%d", origin, destination), origin, destination, amount))
		}
	}
	return total
}

// finish numbers the nodes densely, in the order of their own numbers.
func (t *tntp) finish(firstThrough float64) {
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
