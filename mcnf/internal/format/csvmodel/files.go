package csvmodel

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// Kinds are a model's tables, in the order in which they are read.
var Kinds = []string{"nodes", "arcs", "groups", "classes", "demands", "supplies", "costs", "weights"}

// commonWords are the kinds whose names often stand for something else. A file with such a name
// is one of a model's tables only if it has that table's header.
var commonWords = []string{"classes", "weights"}

// otherWords are the synonyms of each kind in the names of files.
var otherWords = map[string][]string{
	"nodes":    {"node"},
	"arcs":     {"arc", "links", "edges"},
	"groups":   {"group"},
	"classes":  {"class"},
	"demands":  {"demand", "od_matrix", "demand_matrix", "od", "trips"},
	"supplies": {"supply"},
	"costs":    {"cost"},
}

var (
	// tableExtensions may be mixed in one model.
	tableExtensions = []string{".csv", ".tsv"}
	// sheetExtensions are those of files that may hold a table.
	sheetExtensions = []string{".csv", ".tsv", ".tab", ".xlsx", ".xls", ".ods", ".numbers", ".parquet"}
)

// A pattern is what the names of one model's tables have in common.
type pattern struct {
	folder, before, after, extension string
	dotted                           bool // the arcs are X.csv, and the others X.demands.csv and so on
}

// patternOf splits a table's path around the word that gives its kind, as "arcs" does in
// east_arcs_2024.csv. A name with no such word has the kind "", and could be the arcs of a
// dotted pattern. The synonyms in otherWords count only if loose is set.
func patternOf(path string, loose bool) (p pattern, kind string) {
	if input.IsFolder(path) {
		return pattern{folder: strings.TrimSuffix(filepath.Join(path, "x"), "x"), extension: ".csv"}, "arcs"
	}
	return patternOfFile(path, loose)
}

// patternOfFile is patternOf for a path that is known not to be a folder.
func patternOfFile(path string, loose bool) (p pattern, kind string) {
	stem, extension := input.SplitExtension(path)
	folder, base := filepath.Split(stem)
	letters := strings.TrimRightFunc(base, func(r rune) bool { return r|0x20 < 'a' || r|0x20 > 'z' })
	for _, kind := range Kinds {
		for i, word := range append([]string{kind}, otherWords[kind]...) {
			at := len(letters) - len(word)
			if at < 0 || !strings.EqualFold(letters[at:], word) {
				continue
			}
			// A synonym must start a word, since "od" also ends "food".
			if i == 0 || loose && (at == 0 || !unicode.IsLetter(rune(letters[at-1])) || unicode.IsUpper(rune(letters[at])) && unicode.IsLower(rune(letters[at-1]))) {
				return pattern{folder, base[:at], base[len(letters):], extension, false}, kind
			}
		}
	}
	return dottedPattern(path), ""
}

func dottedPattern(arcs string) pattern {
	stem, extension := input.SplitExtension(arcs)
	folder, base := filepath.Split(stem)
	return pattern{folder, base + ".", "", extension, true}
}

// stem returns the path of a table without its extension.
func (p pattern) stem(word string) string {
	if p.dotted && word == "arcs" {
		return p.folder + strings.TrimSuffix(p.before, ".")
	}
	return p.folder + p.before + word + p.after
}

// find returns the file of a kind, or "". Its own name outranks the others.
func (p pattern) find(r *input.Reader, kind string) string {
	for _, word := range append([]string{kind}, otherWords[kind]...) {
		found := r.Spellings(p.stem(word), append([]string{p.extension}, tableExtensions...)...)
		if found != nil && (word == kind || !ownOutput().Match(r.Head(found[0]))) {
			return found[0]
		}
	}
	return ""
}

// A fileSet holds the paths of one model's tables, by kind.
type fileSet map[string]string

func (p pattern) tables(r *input.Reader) fileSet {
	s := fileSet{}
	for _, kind := range Kinds {
		if path := p.find(r, kind); path != "" {
			s[kind] = path
		}
	}
	return s
}

func (s fileSet) whole() bool { return s["arcs"] != "" && (s["demands"] != "" || s["supplies"] != "") }

// locate finds the model that a table is part of.
func locate(r *input.Reader, path string) (pattern, fileSet) {
	p, kind := patternOf(path, true)
	if _, strict := patternOf(path, false); strict == "" || slices.Contains(commonWords, strict) {
		if dotted := dottedPattern(path); kind == "" || dotted.tables(r).whole() {
			p, kind = dotted, "arcs"
		}
	}
	if strings.HasSuffix(p.before, ".") && p.after == "" && p.find(r, "arcs") == "" {
		p.dotted = true
	}
	s := p.tables(r)
	if !input.IsFolder(path) && r.Exists(path) { // the file that was asked for outranks any other
		s[kind] = path
	}
	return p, s
}

// Arcs returns the table of arcs in a folder, or where it should be.
func Arcs(r *input.Reader, folder string) string {
	p, _ := patternOf(folder, true)
	return cmp.Or(p.find(r, "arcs"), p.stem("arcs")+p.extension)
}

// Claims reports whether a file with the extension .txt is one of a model's tables.
func Claims(r *input.Reader, path string) bool {
	if p, kind := patternOfFile(path, false); kind == "" || !strings.EqualFold(p.extension, ".txt") {
		return false
	}
	_, s := locate(r, path)
	return s.whole()
}

// Files returns the tables that exist of the model that path is part of.
func Files(r *input.Reader, path string) (paths []string) {
	_, s := locate(r, path)
	for _, kind := range Kinds {
		if s[kind] != "" {
			paths = append(paths, s[kind])
		}
	}
	return paths
}

// Leads reports whether a file is the one by which a batch lists its model. That is the table
// of arcs. An incomplete model is listed by its first table, so that its fault is reported,
// unless that table is a stray beside a complete model.
func Leads(r *input.Reader, path string) bool {
	p, s := locate(r, path)
	_, kind := patternOfFile(path, false)
	switch {
	case s.whole():
		return p.find(r, "arcs") == path
	case kind == "arcs":
		return true
	case (pattern{folder: p.folder, extension: p.extension}).tables(r).whole(), strings.EqualFold(p.extension, ".tsv"):
		return false
	}
	return cmp.Or(s["arcs"], append(Files(r, path), path)[0]) == path
}

// ownOutput matches the headers of the tables that a solve writes.
var ownOutput = text.NewPattern(`\A(status,)?(commodity,arc,from,to,flow|commodity,from,to,nodes,arcs,amount|name,value\s|arc,from,to,flow,capacity,share|commodity,node,unserved|` +
	`commodity,node,kind,amount|kind,name,load,limit|row,activity,|column,value,lower|rank,scenario,status)`)

// changesHeader matches the start of a table of scenarios, which is no part of the model beside it.
var changesHeader = text.NewPattern(`(?i)\A\W*scenario\W+change\W`)

// skimStart matches the header of a skim, and the two zones of its first row.
var skimStart = text.NewPattern(`\A(?:status,)?(?:class,)?from,to,cost\n(?:.*,)?([^,]+),([^,]+),0\n`)

// isSkim tells a skim that a solve wrote from a table of arcs: its first row is from a zone to itself.
func isSkim(head []byte) bool {
	found := skimStart().FindSubmatch(head)
	return found != nil && bytes.Equal(found[1], found[2])
}

// unread returns the files beside a model that look like tables meant for it.
func unread(r *input.Reader, p pattern, s fileSet) (paths []string) {
	used := slices.Collect(maps.Values(s))
	for _, path := range r.Siblings(s["arcs"]) {
		other, kind := patternOfFile(path, true)
		stem, _ := input.SplitExtension(filepath.Base(path))
		alike := len(stem) >= len(p.before) && strings.EqualFold(stem[:len(p.before)], p.before) && (strings.HasSuffix(stem, p.after) || kind != "")
		named := kind != "" && (other.before == "" || strings.EqualFold(other.before, p.before))
		sheet := slices.Contains(sheetExtensions, strings.ToLower(other.extension))
		if slices.Contains(used, path) || !(sheet && (alike || named) || named && !slices.Contains(otherFormats, strings.ToLower(other.extension))) {
			continue
		}
		if _, own := locate(r, path); own.whole() && own["arcs"] != s["arcs"] && !strings.EqualFold(other.before+"/"+other.after, p.before+"/"+p.after) {
			continue // it is another model's
		}
		if head := r.Head(path); !ownOutput().Match(head) && !isSkim(head) && !changesHeader().Match(head) {
			paths = append(paths, path)
		}
	}
	return paths
}

// otherFormats are the extensions of files that are no tables, whatever their names.
var otherFormats = []string{".tntp", ".mps", ".sol", ".html", ".md", ".png", ".pdf", ".py"}
