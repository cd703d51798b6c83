package tntp

import (
	"bytes"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

const firstThrough = "FIRST THRU NODE"

var (
	// countKeys are the metadata that are used, and noteKeys those that mean nothing to a solve.
	countKeys = []string{"NUMBER OF ZONES", "NUMBER OF NODES", "NUMBER OF LINKS", "TOTAL OD FLOW", firstThrough}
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
		earlier, repeated := m.values[key]
		switch {
		case key == "END OF METADATA":
			ended = true
			if strings.Trim(value, " \t\r;") != "" {
				s.Fail("%s is on the line of <END OF METADATA>", text.Quote(strings.TrimSpace(value)))
			}
		case slices.Contains(noteKeys, key), strings.HasSuffix(key, " FACTOR") && err == nil && v == 0:
		case !slices.Contains(countKeys, key):
			unknownKeys.Add(key)
		case err != nil && key == firstThrough:
			s.Fail("<%s>: %w", key, err)
		case err != nil: // the others only check the records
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

func blankComments(data []byte) {
	for at := bytes.IndexByte(data, '~'); at >= 0; at = bytes.IndexByte(data, '~') {
		for data = data[at:]; len(data) > 0 && data[0] != '\n'; data = data[1:] {
			data[0] = ' '
		}
	}
}
