package mps

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A section is a header line and the lines under it. What comes before the first
// header is the section with no word.
type section struct {
	word, argument string
	offset         int
	body           stretch
}

var (
	sectionWords = []string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	foreignWords = []string{"QUADOBJ", "QUADS", "QDATA", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "LAZYCONS", "USERCUTS", "GENCONS", "PWLOBJ", "SCENARIOS"}
	// The headers that may have more on their line. Otherwise a column may be called RHS.
	argumentWords = []string{"NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX"}
)

// findSections returns the sections up to ENDATA, by their word.
func (m *parser) findSections() (map[string]section, error) {
	pieces := stretch{0, len(m.Text)}.pieces(m.Text)
	found := make([][]section, len(pieces))
	m.Runner.Run(len(pieces), func(_, i int) { found[i] = headersIn(m.Text, pieces[i]) })
	sections := map[string]section{}
	open := section{}
	for _, s := range slices.Concat(found...) {
		_, begun := sections["ROWS"]
		_, repeated := sections[s.word]
		switch {
		case slices.Contains(foreignWords, s.word):
			return nil, mpsError{s.offset, fmt.Errorf("the section %s is not supported: only linear programs are", s.word)}
		case open.word == "ENDATA", begun && s.word == "NAME" && s.argument != "": // a column's name
			continue
		case repeated:
			return nil, mpsError{s.offset, fmt.Errorf("this is a second %s section", s.word)}
		}
		open.body.to, s.body.to = s.offset, len(m.Text)
		sections[open.word], sections[s.word], open = open, s, s
	}
	if open.word != "ENDATA" {
		return nil, mpsError{len(m.Text), errors.New("the file ends without ENDATA: is it cut short?")}
	}
	return sections, nil
}

// headersIn gives up once it has so many that some must be repeats.
func headersIn(data []byte, s stretch) (headers []section) {
	const longest = len("INDICATORS")
	named := false
	for at := s.from; at < s.to && len(headers) <= 2*len(sectionWords); {
		offset, end := at, text.LineEnd(data, at)
		for at < end && data[at] <= ' ' {
			at++
		}
		from := at
		for at < end && (data[at]|0x20)-'a' < 26 {
			at++
		}
		word, rest := data[from:at], data[at:end]
		if at = end + 1; len(word) < len("RHS") || len(word) > longest || len(rest) > 0 && rest[0] > ' ' {
			continue
		}
		if rest = bytes.TrimSpace(rest); len(rest) == 1 && rest[0] == '$' || bytes.HasPrefix(rest, []byte("$ ")) {
			rest = nil
		}
		known := among(argumentWords, word)
		if known == "" && len(rest) == 0 {
			known = cmp.Or(among(sectionWords, word), among(foreignWords, word))
		}
		if known != "NAME" {
			rest, _, _ = bytes.Cut(rest, []byte(" $"))
			rest = bytes.TrimSpace(rest)
		}
		if known == "" || known == "NAME" && named && len(rest) > 0 || known != "NAME" && bytes.ContainsAny(rest, " \t") {
			continue
		}
		named = named || known == "NAME"
		headers = append(headers, section{known, string(rest), offset, stretch{min(at, len(data)), 0}})
	}
	return headers
}

// among returns the word of a list that is spelt alike in any case, or "".
func among(words []string, word []byte) string {
	for _, w := range words {
		if len(w) == len(word) && strings.EqualFold(w, string(word)) {
			return w
		}
	}
	return ""
}
