package format

import (
	"bytes"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/tntp"
	"github.com/braid/braid/mcnf/internal/model"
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
	if r.FromFile && isGMNS(r, src.Name) {
		return "gmns"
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
// counts fix the number of words in the file. Neither has a signature, so a file that is not
// named for one must also go on as they do.
func numericFormat(src *text.Source, named string) string {
	s := text.NewScanner(src)
	s.SkipTitle()
	nodes, arcs, demands := s.Number("", text.NonNegative), s.Number("", text.NonNegative), s.Number("", text.NonNegative)
	if s.Err != nil {
		return ""
	}
	countsFit := func() bool { return float64(s.Words(sparse.NewRunner(1)).Count()) == 4*arcs+3*demands }
	switch firstLine := s.WordsAhead(); {
	case named == "od":
		return named
	case named == "canad" && (firstLine == 5 || !countsFit()):
		return named
	case named == "canad":
		return "od"
	case firstLine == 5 && startsWithArcs(*s, nodes, min(arcs, 1)):
		return "canad"
	case firstLine != 2 && firstLine != 3 && startsWithArcs(*s, nodes, arcs), arcs > 0 && countsFit():
		return "od"
	}
	return ""
}

// startsWithArcs reports whether there are arcs, and the first few are two of the nodes and
// two more numbers. The text may break off after the first.
func startsWithArcs(s text.Scanner, nodes, arcs float64) bool {
	const few = 3
	for a := 0; a < int(min(arcs, few)) && (a == 0 || s.More()); a++ {
		s.Index("", int(min(nodes, model.MaxCount)))
		s.Index("", int(min(nodes, model.MaxCount)))
		s.Number("", text.AnyBound)
		s.Number("", text.AnyBound)
	}
	return arcs >= 1 && s.Err == nil
}
