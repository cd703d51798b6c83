package tntp

import (
	"bytes"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

const firstThrough, tollFactor, distanceFactor = "FIRST THRU NODE", "TOLL FACTOR", "DISTANCE FACTOR"

var (
	// modelKeys are the metadata that are part of the problem, countKeys those that only check
	// the records, and noteKeys those that mean nothing to a solve.
	modelKeys = []string{firstThrough, tollFactor, distanceFactor}
	countKeys = []string{"NUMBER OF ZONES", "NUMBER OF NODES", "NUMBER OF LINKS", "TOTAL OD FLOW"}
	noteKeys  = []string{"ORIGINAL HEADER", "LOCATION", "NAME", "SOURCE", "COMMENT"}
)

// metadata is what stands before a file's records.
type metadata struct {
	values map[string]float64
	header string // the last comment, which names the columns
}

// readMetadata reads a file's metadata. It returns a scanner on the records that follow, whose
// comments it overwrites with blanks.
func (t *parser) readMetadata(src *text.Source) (*text.Scanner, metadata) {
	s, m := text.NewScanner(src), metadata{values: map[string]float64{}}
	unknownKeys, ended := text.Tally[string]{}, false
	for ; s.More() && (!ended || s.Text[s.At] == '~'); s.At = text.LineEnd(s.Text, s.At) {
		s.Last = s.At
		line, comment, _ := strings.Cut(string(s.Text[s.At:min(text.LineEnd(s.Text, s.At), s.At+4<<10)]), "~")
		key, value, found := strings.Cut(line, ">")
		if line == "" && ended && strings.TrimSpace(comment) != "" {
			m.header = comment
		}
		if !found || line[0] != '<' {
			if words := strings.Fields(line); len(words) > 1 && (strings.EqualFold(words[0], "origin") || strings.Trim(words[0]+words[1], "0123456789:") == "") {
				s.Fail("this record comes before <END OF METADATA>")
			}
			continue
		}
		key = strings.Replace(strings.Join(strings.Fields(strings.ToUpper(strings.ReplaceAll(key[1:], "_", " "))), " "), "THROUGH", "THRU", 1)
		v, err := text.ParseNumber([]byte(strings.Trim(value, " \t\r;:=")))
		if err == nil && (key == tollFactor || key == distanceFactor) {
			v, err = text.NonNegative.Check(v)
		}
		earlier, repeated := m.values[key]
		inModel := slices.Contains(modelKeys, key)
		switch {
		case key == "END OF METADATA":
			ended = true
			if strings.Trim(value, " \t\r;") != "" {
				s.Fail("%s is on the line of <END OF METADATA>", text.Quote(strings.TrimSpace(value)))
			}
		case slices.Contains(noteKeys, key), !inModel && strings.HasSuffix(key, " FACTOR") && err == nil && v == 0:
		case !inModel && !slices.Contains(countKeys, key):
			unknownKeys.Add(key)
		case err != nil && inModel:
			s.Fail("<%s>: %w", key, err)
		case err != nil: // a count that cannot be read checks nothing
		case repeated && v != earlier:
			s.Fail("<%s> is %g, but was %g on an earlier line", key, v, earlier)
		default:
			m.values[key] = v
		}
	}
	if !ended {
		s.Fail("the file ends before <END OF METADATA>")
	} else if unknownKeys.Count > 0 {
		t.Warn("%s: the metadata %s are not used%s", src.Name, text.Quote(unknownKeys.First), unknownKeys.Others())
	}
	blankComments(s.Text[s.At:])
	return s, m
}

// setWeights takes each factor from the trips, since it belongs to a class of travellers, or
// else from the network. It reports whether either has one for tolls.
func (t *parser) setWeights(network, demand metadata, tripFile string) (tollWeighed bool) {
	factor := func(key string) (float64, bool) {
		common, inNetwork := network.values[key]
		own, inTrips := demand.values[key]
		if !inTrips {
			return common, inNetwork
		} else if inNetwork && own != common {
			t.Warn("%s: its <%s> of %g is used, and not the network's %g", tripFile, key, own, common)
		}
		return own, true
	}
	t.Weights.Toll, tollWeighed = factor(tollFactor)
	t.Weights.Distance, _ = factor(distanceFactor)
	return tollWeighed
}

func blankComments(data []byte) {
	for at := bytes.IndexByte(data, '~'); at >= 0; at = bytes.IndexByte(data, '~') {
		for data = data[at:]; len(data) > 0 && data[0] != '\n'; data = data[1:] {
			data[0] = ' '
		}
	}
}
