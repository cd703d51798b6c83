package mps

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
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
	lines          int // in the body, but for those too short to hold data
}

var (
	sectionWords = []string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	foreignWords = []string{"QUADOBJ", "QUADS", "QDATA", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "SCENARIOS"}
	// argumentWords are the headers that may have more on their line. Any other must stand
	// alone, since a column may be called RHS.
	argumentWords = []string{"NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX"}
	// rowWords head the sections that declare rows. Lazy constraints and cuts are rows like
	// the others, which a branch-and-cut solver may bring in late.
	rowWords = []string{"ROWS", "LAZYCONS", "LAZYCONS 1", "LAZYCONS 2", "LAZYCONS 3", "USERCUTS"}
)

// findSections returns the sections up to ENDATA, by their word.
func (m *parser) findSections() (map[string]section, error) {
	pieces := stretch{0, len(m.Text)}.pieces(m.Text, nil)
	found, lines := make([][]section, len(pieces)), make([]int, len(pieces))
	m.Runner.Run(len(pieces), func(_, i int) { found[i], lines[i] = headersIn(m.Text, pieces[i]) })
	before := 0
	for i, headers := range found {
		for h := range headers {
			headers[h].lines += before
		}
		before += lines[i]
	}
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
		open.body.to, open.lines = s.offset, s.lines-open.lines // s ends the open section
		s.body.to = len(m.Text)
		sections[open.word], sections[s.word], open = open, s, s
	}
	if open.word != "ENDATA" {
		return nil, mpsError{len(m.Text), errors.New("the file ends without ENDATA: is it cut short?")}
	}
	return sections, nil
}

// headersIn returns the section headers in a stretch, each with the number of lines before it,
// and the number of lines in all. It stops once it has so many headers that some must be
// repeats.
func headersIn(data []byte, s stretch) (headers []section, lines int) {
	const shortest, longest = len("RHS"), len("INDICATORS")
	named := false
	for at := s.from; at < s.to && len(headers) <= 2*len(sectionWords); {
		offset, end := at, text.LineEnd(data, at)
		if end-at >= shortest {
			lines++
		}
		if end-at < shortest || surelyData(data[at:]) {
			at = end + 1
			continue
		}
		for at < end && data[at] <= ' ' {
			at++
		}
		from := at
		for at < end && (data[at]|0x20)-'a' < 26 {
			at++
		}
		word, rest := data[from:at], data[at:end]
		at = end + 1
		if len(word) < shortest || len(word) > longest || len(rest) > 0 && rest[0] > ' ' {
			continue
		}
		rest = bytes.TrimSpace(rest)
		if len(rest) == 1 && rest[0] == '$' || bytes.HasPrefix(rest, []byte("$ ")) {
			rest = nil
		}
		known := among(argumentWords, word)
		if known == "" && len(rest) == 0 {
			known = cmp.Or(among(sectionWords, word), among(foreignWords, word))
		} else if known == "" && len(rest) == 1 { // Gurobi has a section for each level of laziness
			known = among(rowWords, slices.Concat(word, []byte{' '}, rest))
		}
		if known != "NAME" {
			rest, _, _ = bytes.Cut(rest, []byte(" $"))
			rest = bytes.TrimSpace(rest)
		}
		if known == "" || known == "NAME" && named && len(rest) > 0 || known != "NAME" && bytes.ContainsAny(rest, " \t") {
			continue
		}
		named = named || known == "NAME"
		headers = append(headers, section{known, string(rest), offset, stretch{min(at, len(data)), 0}, lines})
	}
	return headers, lines
}

// surelyData is a quick test that a line is no header: its first word starts within eight
// bytes, and has fewer than three letters or goes on with something that is no letter.
func surelyData(text []byte) bool {
	if len(text) < 16 {
		return false
	}
	first := binary.LittleEndian.Uint64(text)
	indent := bits.TrailingZeros64((first|(first&^tops+ones*(0x7f-' ')))&tops) >> 3
	word := binary.LittleEndian.Uint64(text[indent:])
	letters := bits.TrailingZeros64(^word&(ones*0x40)) >> 3 // at most: digits and blanks lack that bit
	return indent < 8 && letters < 8 && (letters < 3 || byte(word>>(8*letters)) > ' ')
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
