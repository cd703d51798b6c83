package csvmodel

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// plainName leaves out the differences that are usually slips of typing.
func plainName(name string) string {
	plain := strings.TrimRight(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), " "), ".,;")
	if whole, cut := strings.CutSuffix(plain, ".0"); cut && strings.Trim(whole, "0123456789") == "" {
		return whole // as pandas writes a number in a column with gaps
	}
	return plain
}

// spellings holds names by their plainName.
type spellings map[string]string

// add records a new name, and returns an earlier one that looks like it, or "".
func (s spellings) add(name string) string {
	plain := plainName(name)
	earlier := s[plain]
	s[plain] = name
	return earlier
}

// similarNode returns an earlier node that looks like a new one, or "". Names that are plain
// already are in the index of nodes, so spelt holds only the others.
func (p *builder) similarNode(name string) string {
	if numberOf(name) >= 0 {
		return p.spelt[name]
	}
	plain := plainName(name)
	if plain == name {
		return p.spelt[name]
	} else if p.nodes.has(plain) && plainName(plain) == plain {
		return plain
	}
	return p.spelt.add(name)
}

// warnOfSimilarCommodities looks for a second spelling of a commodity's name, which would
// separate it from some of its supplies or costs.
func (p *builder) warnOfSimilarCommodities(file string) error {
	spelt := spellings{}
	for _, c := range p.Commodities {
		pair := strings.TrimSuffix(c.Name, classSuffix(p.ClassName(c.Class)))
		if strings.Trim(pair, "0123456789>") == "" { // a number has one spelling, and there may be millions
			continue
		}
		if err := p.Reserve(input.NameBytes); err != nil {
			return text.FileError(file, err)
		}
		if similar := spelt.add(c.Name); similar != "" {
			p.Warn("%s: commodity %s looks like commodity %s, but they are kept apart", file, text.Quote(c.Name), text.Quote(similar))
			break
		}
	}
	return nil
}
