package tntp

import (
	"bytes"
	"cmp"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A role is what one file of a problem holds.
type role int

const (
	unknown role = iota
	links
	trips
	places
	flows // an equilibrium that someone found, which is not read
)

// roleWords are the words by which names tell of roles, the usual one first.
var roleWords = [...][]string{
	links:  {"net", "network", "links", "link"},
	trips:  {"trips", "trip", "demand", "demands", "od"},
	places: {"node", "nodes"},
	flows:  {"flow", "flows"},
}

var (
	roleName = text.NewPattern(`(?i)^(.*)(` + strings.Join(slices.Concat(roleWords[:]...), "|") + `)([^a-z].*)?$`)
	// roleSigns are tried in order on the start of a file.
	roleSigns = []struct {
		role    role
		pattern text.Pattern
	}{
		{trips, text.NewPattern(`(?im)<\s*TOTAL\s+OD\s+FLOW|^\s*Origin\s*\d`)},
		{flows, text.NewPattern(`(?im)^[~\s]*(from|tail)\s+(to|head)[\s:]+(volume|flow)\b`)},
		{links, text.NewPattern(`(?i)<\s*(NUMBER\s+OF\s+(LINKS|NODES)|FIRST\s+THRU)|<END OF METADATA>\s*(~.*\s*)*\d`)},
		{places, text.NewPattern(`(?i)\A[~\s]*node\w*\s+(x|lon)\w*\s+(y|lat)`)},
	}
	record    = text.NewPattern(`(?m)^\s*\d`)
	zoneCount = text.NewPattern(`(?i)<NUMBER OF ZONES>\s*(\d+)`)
)

// A name is a file's path, split around the word for its role.
type name struct {
	folder, before, after, extension string
	role                             role
}

func nameOf(path string) name {
	stem, extension := input.SplitExtension(path)
	folder, base := filepath.Split(stem)
	parts := roleName().FindStringSubmatch(base)
	if parts == nil {
		return name{folder, base + "_", "", extension, unknown}
	}
	named := slices.IndexFunc(roleWords[:], func(words []string) bool { return slices.Contains(words, strings.ToLower(parts[2])) })
	return name{folder, parts[1], parts[3], extension, role(max(named, 0))}
}

func (n name) place() string { return strings.ToLower(strings.TrimRight(n.before, "_-. ")) }

func roleIn(head []byte) role {
	for _, sign := range roleSigns {
		if sign.pattern().Match(head) {
			return sign.role
		}
	}
	return unknown
}

// roleOf goes by content, and where that says nothing by name.
func roleOf(r *input.Reader, path string) role {
	named, found := nameOf(path).role, roleIn(r.Head(path))
	if named == flows && found == links && !bytes.Contains(bytes.ToLower(r.Head(path)), []byte("capacity")) {
		return flows // some have the metadata of the links
	}
	return cmp.Or(found, named)
}

// Claims reports whether a file with another extension than .tntp is in this format.
func Claims(r *input.Reader, path string) bool {
	n := nameOf(path)
	if n.role == unknown || !strings.EqualFold(n.extension, ".txt") {
		return false
	}
	if n.role == places || n.role == flows {
		path = sibling(r, path, links)
	}
	return bytes.Contains(bytes.ToUpper(r.Head(path)), []byte("<END OF METADATA>"))
}

// sibling returns the file whose name differs only in the word for its role, or "".
func sibling(r *input.Reader, path string, want role) string {
	n := nameOf(path)
	for _, word := range roleWords[want] {
		for _, found := range r.Spellings(n.folder+n.before+word+n.after, n.extension, ".tntp", ".txt") {
			if found != path && roleOf(r, found) == want {
				return found
			}
		}
	}
	return ""
}

// candidates returns the files that could go with one that has no sibling: those whose content
// has the wanted role and the same number of zones. Files that are named for the same place
// come before all others.
func candidates(r *input.Reader, path string, want role) []string {
	zones := func(path string) string {
		if found := zoneCount().FindSubmatch(r.Head(path)); found != nil {
			return string(found[1])
		}
		return ""
	}
	own, ownZones := nameOf(path), zones(path)
	var related, free []string
	for _, other := range r.Siblings(path) {
		n := nameOf(other)
		if other == path || !strings.EqualFold(n.extension, own.extension) && !strings.EqualFold(n.extension, ".tntp") && !Claims(r, other) {
			continue
		}
		if n.role == own.role && n.role != unknown && n.role != want || roleIn(r.Head(other)) != want || roleOf(r, other) != want || ownZones != "" && cmp.Or(zones(other), ownZones) != ownZones {
			continue
		}
		// A network may have several files of trips, but trips have one network.
		taken := sibling(r, other, links+trips-want) != ""
		if n.place() == own.place() && (!taken || want == links) {
			related = append(related, other)
		} else if !taken {
			free = append(free, other)
		}
	}
	if related != nil {
		return related
	}
	return free
}

// isSideFile reports whether a file is a bare table that is named for a network, as
// Town_toll.tntp is for Town_net.tntp. With no metadata it can be neither links nor trips.
func isSideFile(r *input.Reader, path, network string) bool {
	if _, extension := input.SplitExtension(path); !strings.EqualFold(extension, ".tntp") || path == network {
		return false
	}
	return strings.HasPrefix(filepath.Base(path), nameOf(network).before) && isBareTable(r, path)
}

func isBareTable(r *input.Reader, path string) bool {
	head := r.Head(path)
	return !bytes.ContainsRune(head, '<') && record().Match(head) && roleOf(r, path) == unknown
}

// networkBeside returns the network of which a file is a side file, or "".
func networkBeside(r *input.Reader, path string) (network string) {
	if !isBareTable(r, path) {
		return ""
	}
	for _, other := range r.Siblings(path) {
		if isSideFile(r, path, other) && roleIn(r.Head(other)) == links && roleOf(r, other) == links && (network == "" || len(nameOf(other).before) > len(nameOf(network).before)) {
			network = other
		}
	}
	return network
}

// A fileSet holds the paths of one problem.
type fileSet struct {
	links, trips, places string
	guessed              string // the one that was found by its content alone
}

// partner finds the links or the trips that go with a file.
func (s *fileSet) partner(r *input.Reader, path string, want role) (string, error) {
	if found := sibling(r, path, want); found != "" {
		return found, nil
	}
	what, advice := "trips", "name the file with --trips"
	if want == links {
		what, advice = "links", "read the network's file, and name the trips with --trips"
	}
	switch found := candidates(r, path, want); len(found) {
	case 0:
		n := nameOf(path)
		return "", text.FileErrorf(path, "found no %s beside it, such as %s (%w): %s", what, n.before+roleWords[want][0]+n.after+n.extension, fs.ErrNotExist, advice)
	case 1:
		s.guessed = found[0]
		return found[0], nil
	default:
		return "", text.FileErrorf(path, "its %s could be %s or %s%s: %s", what, found[0], found[1], text.Likewise(len(found)-2), advice)
	}
}

// locate finds the files of the problem that a file of some role is part of.
func locate(r *input.Reader, path string, own role) (s fileSet, err error) {
	s.links, s.trips = path, r.Trips
	if own == trips && r.Trips != "" && r.Trips != path {
		return s, text.FileErrorf(path, "this holds trips, and --trips goes with the network's file")
	} else if own == trips {
		s.trips = path
	}
	if network := networkBeside(r, path); own == unknown && network != "" {
		s.links = network
	} else if own != links && own != unknown {
		if s.links, err = s.partner(r, path, links); err != nil {
			return s, err
		}
	}
	if s.trips == "" {
		s.trips, err = s.partner(r, s.links, trips)
	}
	if r.Exists(s.links) {
		s.places = sibling(r, s.links, places)
	}
	return s, err
}

// Files returns the files of links, of trips and of any coordinates, or nil if they
// cannot be told.
func Files(r *input.Reader, path string) []string {
	s, err := locate(r, path, roleOf(r, path))
	if err != nil {
		return nil
	} else if s.places == "" {
		return []string{s.links, s.trips}
	}
	return []string{s.links, s.trips, s.places}
}

// Leads reports whether a file is the one by which a batch lists its problem. A network with
// its usual trips is listed by the network's file, and with any other trips by theirs.
func Leads(r *input.Reader, path string) bool {
	own := roleOf(r, path)
	if own == places || own == flows || own == trips && r.Trips != "" || networkBeside(r, path) != "" {
		return false
	}
	s, err := locate(r, path, own)
	switch {
	case own == trips && err == nil:
		usual, err := locate(r, s.links, links)
		return err != nil || usual.trips != path
	case own == trips || err == nil:
		return true
	}
	return !slices.ContainsFunc(candidates(r, path, trips), func(other string) bool {
		s, err := locate(r, other, trips)
		return err == nil && s.links == path
	})
}

// otherTrips returns the files of trips beside a network that are named for it and
// have no network of their own.
func otherTrips(r *input.Reader, s fileSet) (others []string) {
	place := nameOf(s.links).place()
	for _, other := range r.Siblings(s.links) {
		if n := nameOf(other); other != s.trips && n.role == trips && n.place() == place && roleIn(r.Head(other)) == trips && cmp.Or(sibling(r, other, links), s.links) == s.links {
			others = append(others, other)
		}
	}
	return others
}
