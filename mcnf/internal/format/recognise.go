package format

import (
	"bytes"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
	"github.com/braid/braid/sparse"
)

// sniffSize is how much of a file's start is searched for a signature.
const sniffSize = 64 << 10

var signatures = []struct {
	format  string
	pattern text.Pattern
}{
	{"json", text.NewPattern(`\A\s*\{`)},
	{"mps", text.NewPattern(`(?i)\A(\s*\*.*\n)*\s*(NAME([ \t].*)?|OBJSENSE.*|OBJNAME.*|ROWS)\s*\n((?s:.*?)\n)??\s*[NELG][ \t]+\S`)},
	{"dimacs", text.NewPattern(`(?i)\A(\s*c.*\n)*\s*p[ \t]+[a-z]+[ \t]+\d`)},
	{"tntp", text.NewPattern(`(?i)\A(\s*~.*\n)*\s*<[a-z ]+>`)},
}

func bySignature(head []byte) string {
	for _, s := range signatures {
		if s.pattern().Match(head) {
			return s.format
		}
	}
	return ""
}

// recognise goes by content where that is telling, and otherwise by name.
func recognise(r *input.Reader, src *text.Source) string {
	named, head := ByExtension(src.Name), src.Text[:min(len(src.Text), sniffSize)]
	if named == "mnetgen" {
		return named
	}
	if format := bySignature(head); format != "" {
		return format
	}
	if named == "" && r.FromFile && tntp.Claims(r, src.Name) {
		return "tntp"
	}
	if named != "" && named != "canad" && named != "od" {
		return named
	}
	if format := numericFormat(src, named); format != "" {
		return format
	}
	if table.Read(input.NewReader(Options{}), &text.Source{Name: src.Name, Text: head[:bytes.LastIndexByte(head, '\n')+1]}, []string{"from", "to"}) != nil {
		return "csv"
	}
	return named
}

// numericFormat tells od from canad, which both start with three counts. Only in od do those
// counts fix the number of words in the file.
func numericFormat(src *text.Source, named string) string {
	s := text.NewScanner(src)
	s.SkipTitle()
	s.Number("", text.NonNegative)
	arcs, demands := s.Number("", text.NonNegative), s.Number("", text.NonNegative)
	if s.Err != nil {
		return ""
	}
	switch firstArc := s.WordsAhead(); {
	case named == "od":
		return named
	case firstArc == 5, named != "" && float64(s.Words(sparse.NewRunner(1)).Count()) != 4*arcs+3*demands:
		return "canad"
	}
	return "od"
}
