package format

import (
	"bytes"
	"regexp"
)

// sniffSize is how much of a file's start is searched for a signature.
const sniffSize = 64 << 10

var signatures = []struct {
	format  string
	pattern *regexp.Regexp
}{
	{"json", regexp.MustCompile(`\A\s*\{`)},
	{"mps", regexp.MustCompile(`(?i)\A(\s*\*.*\n)*\s*(NAME([ \t].*)?|OBJSENSE.*|ROWS)\s*\n(?s:.*?)(^|\n)\s*[NELG][ \t]+\S`)},
	{"dimacs", regexp.MustCompile(`(?i)\A(\s*c.*\n)*\s*p[ \t]+[a-z]+[ \t]+\d`)},
	{"tntp", regexp.MustCompile(`(?i)\A(\s*~.*\n)*\s*<[a-z ]+>`)},
}

// recognise goes by content where that is telling, and otherwise by name.
func recognise(src *source) string {
	named, head := ByExtension(src.name), src.text[:min(len(src.text), sniffSize)]
	if named == "mnetgen" {
		return named
	}
	for _, s := range signatures {
		if s.pattern.Match(head) {
			return s.format
		}
	}
	if named != "" && named != "canad" && named != "od" {
		return named
	}
	if format := numericFormat(src, named); format != "" {
		return format
	}
	if newReader(Options{}).readTable(&source{src.name, head[:bytes.LastIndexByte(head, '\n')+1]}, []string{"from", "to"}) != nil {
		return "csv"
	}
	return named
}

// numericFormat tells apart the two formats that start with three counts: only in
// one do those counts fix the number of words.
func numericFormat(src *source, named string) string {
	s := newScanner(src)
	s.skipTitle()
	s.number("", nonNegative)
	arcs, demands := s.number("", nonNegative), s.number("", nonNegative)
	if s.err != nil {
		return ""
	}
	firstArc, words := s.wordsAhead(), 0.0
	for ; s.more(); words++ {
		s.word("")
	}
	switch {
	case words == 4*arcs+3*demands && firstArc != 5:
		return "od"
	case named != "":
		return named
	case firstArc == 5:
		return "canad"
	}
	return "od"
}
